package dev.tickhouse.server;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.config.Setting;
import dev.tickhouse.support.ControlCharacters;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.LogContext;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogRecord;

/** How a log entry is written. */
public enum LogFormat {
    /** One line for people, and a stack trace below it if there is one. */
    TEXT,

    /** One JSON object on one line. */
    JSON;

    public static final Setting<LogFormat> SETTING = new Setting<>(
            "log.format", TEXT, value -> switch (value.asText().strip().toLowerCase(Locale.ROOT)) {
                case "text" -> TEXT;
                case "json" -> JSON;
                default -> throw new IllegalArgumentException("must be text or json");
            });

    /** It must be called on the thread that logs, which is the one that knows the run. */
    public Formatter formatter() {
        return new Formatter() {
            @Override
            public String format(LogRecord entry) {
                return switch (LogFormat.this) {
                    case TEXT -> text(entry, formatMessage(entry));
                    case JSON -> json(entry, formatMessage(entry));
                };
            }
        };
    }

    private static String text(LogRecord entry, String message) {
        return ControlCharacters.replaced(
                time(entry) + " " + entry.getLevel() + " " + message.replaceAll("\\p{Cc}+", " ") + "\n" + trace(entry));
    }

    private static String json(LogRecord entry, String message) {
        ObjectNode line = Json.object()
                .put("time", time(entry))
                .put("level", level(entry.getLevel().intValue()))
                .put("logger", entry.getLoggerName())
                .put("message", message);
        LogContext.runId().ifPresent(id -> line.put("run_id", id));
        if (entry.getThrown() != null) {
            line.put("exception", trace(entry));
        }
        return ControlCharacters.escaped(line.toString()) + "\n";
    }

    private static String level(int value) {
        if (value >= Level.WARNING.intValue()) {
            return value >= Level.SEVERE.intValue() ? "error" : "warn";
        }
        return value >= Level.INFO.intValue() ? "info" : "debug";
    }

    private static String time(LogRecord entry) {
        return entry.getInstant().truncatedTo(ChronoUnit.MILLIS).toString();
    }

    private static String trace(LogRecord entry) {
        StringWriter trace = new StringWriter();
        if (entry.getThrown() != null) {
            entry.getThrown().printStackTrace(new PrintWriter(trace));
        }
        return trace.toString();
    }
}
