package dev.tickhouse.engine;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** ClickHouse refused or failed a statement. */
final class EngineException extends RuntimeException {
    private static final Pattern CODE = Pattern.compile("Code: (\\d+)");
    private static final String UNKNOWN_EXCEPTION = "1002";

    EngineException(String message) {
        super(message, null, false, false);
    }

    String code() {
        Matcher code = CODE.matcher(String.valueOf(getMessage()));
        return code.find() ? code.group(1) : UNKNOWN_EXCEPTION;
    }
}
