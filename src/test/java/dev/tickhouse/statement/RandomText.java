package dev.tickhouse.statement;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Text made of the pieces that are most likely to upset a parser of SQL. */
final class RandomText {
    private static final List<String> PIECES = List.of(
            "'",
            "''",
            "\"",
            "`",
            "\\",
            "\\n",
            "\\x41",
            "\\x",
            "--",
            "/*",
            "*/",
            "# ",
            "$$",
            "$a$",
            ";",
            ",",
            "(",
            ")",
            "[",
            "]",
            "{",
            "}",
            "{p:String}",
            "=",
            ".",
            "-",
            "%",
            "?",
            " ",
            " ",
            "\n",
            "\r\n",
            "\t",
            "\0",
            "\033",
            "\u0085",
            "\u202E",
            "é",
            "天气",
            "😀",
            "1",
            "15m",
            "007",
            "null",
            "true",
            " PROMPT ",
            " AS ",
            " FORMAT JSON",
            " ON STREAM ",
            " WHERE ",
            " INTO ",
            " FOR ",
            " SCHEDULE ",
            " DEBOUNCE ",
            " TIME ZONE ",
            " CONFIG ",
            " PAUSED",
            " SETTINGS ",
            "IF",
            "INTERVAL",
            " hours",
            "x");

    private RandomText() {}

    static String of(Random random, int maxPieces) {
        return Stream.generate(() -> pick(random, PIECES))
                .limit(1 + random.nextInt(maxPieces))
                .collect(Collectors.joining());
    }

    static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
