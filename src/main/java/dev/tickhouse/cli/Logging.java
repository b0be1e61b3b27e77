package dev.tickhouse.cli;

import dev.tickhouse.server.LogFormat;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.logging.ConsoleHandler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.Logger;

/** Logs one line for each entry to standard error. {@code TICKHOUSE_DEBUG=true} adds detail and library logs. */
public final class Logging {
    /** The log manager keeps only weak references, and would forget a level. */
    private static final List<Logger> CONFIGURED = new ArrayList<>();

    /** The JDK's own manager drops its handlers as soon as a shutdown begins, while the server is still logging. */
    public static final class Manager extends LogManager {
        @Override
        public void reset() {}
    }

    private Logging() {}

    static void configure() {
        System.setProperty("java.util.logging.manager", Manager.class.getName());
        boolean debug = Boolean.parseBoolean(System.getenv("TICKHOUSE_DEBUG"));
        ConsoleHandler handler = new ConsoleHandler();
        handler.setLevel(Level.ALL);
        handler.setFormatter(LogFormat.TEXT.formatter());
        Logger root = Logger.getLogger("");
        Arrays.stream(root.getHandlers()).forEach(root::removeHandler);
        root.addHandler(handler);
        level("", debug ? Level.INFO : Level.OFF);
        level("dev.tickhouse", debug ? Level.FINE : Level.INFO);
    }

    /** Changes the format, once the settings are known. */
    static void use(LogFormat format) {
        Arrays.stream(Logger.getLogger("").getHandlers()).forEach(handler -> handler.setFormatter(format.formatter()));
    }

    private static void level(String name, Level level) {
        Logger logger = Logger.getLogger(name);
        logger.setLevel(level);
        CONFIGURED.add(logger);
    }
}
