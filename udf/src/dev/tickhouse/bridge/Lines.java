package dev.tickhouse.bridge;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;

/** Takes lines from a stream as bytes. Decoding them would only cost time, since they are passed on as they are. */
final class Lines {
    private final InputStream in;
    private final byte[] buffer = new byte[1 << 16];
    private int position;
    private int limit;

    Lines(InputStream in) {
        this.in = in;
    }

    /** The next {@code count} lines with their ends; nothing if the stream ends before the first. */
    byte[] take(int count) throws IOException {
        ByteArrayOutputStream lines = new ByteArrayOutputStream();
        int left = count;
        while (left > 0) {
            if (position == limit && !fill()) {
                if (lines.size() > 0) {
                    throw new IOException("ClickHouse closed the pipe in the middle of a block");
                }
                break;
            }
            int end = position;
            while (end < limit && left > 0) {
                if (buffer[end++] == '\n') {
                    left--;
                }
            }
            lines.write(buffer, position, end - position);
            position = end;
        }
        return lines.toByteArray();
    }

    private boolean fill() throws IOException {
        position = 0;
        limit = Math.max(0, in.read(buffer));
        return limit > 0;
    }
}
