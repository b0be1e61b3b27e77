package dev.tickhouse.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads text as people's editors save it. */
public final class TextFiles {
    private TextFiles() {}

    public static String read(Path file) {
        try {
            return decode(file.toString(), Files.readAllBytes(file));
        } catch (IOException e) {
            throw Refusal.invalid(
                    file.toString(), e instanceof NoSuchFileException ? "no such file" : "cannot be read");
        }
    }

    /** UTF-8, or the UTF-16 that a byte-order mark announces. {@code source} is what to call it in a refusal. */
    public static String decode(String source, byte[] bytes) {
        boolean wide = bytes.length >= 2 && (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE;
        Charset charset = wide ? StandardCharsets.UTF_16 : UTF_8;
        ByteBuffer input = ByteBuffer.wrap(bytes);
        try {
            return charset.newDecoder().decode(input).toString().replaceFirst("^\uFEFF", "");
        } catch (CharacterCodingException e) {
            long line = new String(bytes, 0, input.position(), charset)
                            .chars()
                            .filter(c -> c == '\n')
                            .count()
                    + 1;
            throw Refusal.invalid(source + ", line " + line, "is not UTF-8 text; save it as UTF-8");
        }
    }
}
