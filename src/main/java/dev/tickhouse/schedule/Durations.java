package dev.tickhouse.schedule;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes lengths of time, in whole seconds. A day is always 24 hours. */
public final class Durations {
    static final Duration LONGEST = Duration.ofDays(36_525);

    private static final String EXAMPLE = "write something like '90s', '15m', '1h30m' or '2d'";
    private static final String NUMBER = "\\d+(?:\\.\\d+)?";
    private static final Pattern PART = Pattern.compile("(" + NUMBER + ") ?([a-z]*)(?:,? and |, | )?");
    private static final Pattern ISO = Pattern.compile("p(?=.)(#w)?(#d)?(t(?=.)(#h)?(#m)?(#s)?)?".replace("#", NUMBER));
    private static final Pattern CALENDAR_UNITS =
            Pattern.compile("p[^t]*\\d[ym].*|.*\\d ?(mos?|months?|y|yrs?|years?)(?![a-z]).*");
    private static final Pattern CAPITAL_M = Pattern.compile("\\d+ ?M");

    private enum Unit {
        WEEK(604_800, "w|wks?|weeks?"),
        DAY(86_400, "d|days?"),
        HOUR(3_600, "h|hrs?|hours?"),
        MINUTE(60, "m|mins?|minutes?"),
        SECOND(1, "s|secs?|seconds?");

        private final long length;
        private final Pattern spellings;

        Unit(long length, String spellings) {
            this.length = length;
            this.spellings = Pattern.compile(spellings);
        }
    }

    private Durations() {}

    /** Reads {@code 90s}, {@code 1h30m}, {@code 5 minutes} or {@code PT5M}: from zero to 100 years. */
    public static Duration parse(String text) {
        String typed = Input.tidy(text, "15m");
        String lower = typed.toLowerCase(Locale.ROOT);
        if (lower.startsWith("-")) {
            throw refuse(typed, "is negative");
        }
        if (CAPITAL_M.matcher(typed).matches()) {
            throw refuse(typed, "could mean minutes or months");
        }
        if (CALENDAR_UNITS.matcher(lower).matches()) {
            throw new ScheduleException(
                    "'" + typed + "' counts months or years, which vary in length; count days instead, such as '30d'");
        }
        BigDecimal seconds = sum(typed, ISO.matcher(lower).matches() ? lower.replaceAll("[pt]", "") : lower);
        if (seconds.compareTo(BigDecimal.valueOf(LONGEST.toSeconds())) > 0) {
            throw refuse(typed, "is longer than 100 years");
        }
        if (seconds.stripTrailingZeros().scale() > 0) {
            throw refuse(typed, "is not a whole number of seconds");
        }
        return Duration.ofSeconds(seconds.longValue());
    }

    /** Writes {@code 1m30s}, {@code 1h}, {@code 30d} or {@code 0s}, dropping any fraction of a second. */
    public static String format(Duration duration) {
        List<String> parts = parts(duration.abs(), (count, unit) -> count + unit.substring(0, 1));
        return parts.isEmpty() ? "0s" : (duration.isNegative() ? "-" : "") + String.join("", parts);
    }

    static String inWords(Duration duration) {
        return English.all(parts(duration, (count, unit) -> count + " " + unit + (count == 1 ? "" : "s")));
    }

    static void requireInterval(Duration interval) {
        if (interval.toSeconds() < 1 || interval.toNanosPart() != 0 || interval.compareTo(LONGEST) > 0) {
            throw new ScheduleException(
                    "an interval must be whole seconds, at least 1s and at most 100 years; " + EXAMPLE);
        }
    }

    private static BigDecimal sum(String typed, String parts) {
        BigDecimal seconds = BigDecimal.ZERO;
        long previous = Long.MAX_VALUE;
        Matcher part = PART.matcher(parts);
        for (int at = 0; at < parts.length(); at = part.end()) {
            if (!part.region(at, parts.length()).lookingAt()) {
                throw refuse(typed, "is not a duration");
            }
            Unit unit = unit(typed, part.group(1), part.group(2));
            if (unit.length >= previous) {
                throw refuse(typed, "must give each unit once, the largest first");
            }
            previous = unit.length;
            seconds = seconds.add(new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unit.length)));
        }
        return seconds;
    }

    private static Unit unit(String typed, String number, String spelling) {
        if (spelling.isEmpty()) {
            throw refuse(typed, "needs a unit (s, m, h or d) after " + number);
        }
        for (Unit unit : Unit.values()) {
            if (unit.spellings.matcher(spelling).matches()) {
                return unit;
            }
        }
        throw refuse(typed, "has the unit '" + spelling + "', but the units are s, m, h, d and w");
    }

    private static List<String> parts(Duration duration, BiFunction<Long, String, String> writer) {
        List<String> parts = new ArrayList<>();
        long rest = duration.toSeconds();
        for (Unit unit : List.of(Unit.DAY, Unit.HOUR, Unit.MINUTE, Unit.SECOND)) {
            if (rest >= unit.length) {
                parts.add(writer.apply(rest / unit.length, unit.name().toLowerCase(Locale.ROOT)));
                rest %= unit.length;
            }
        }
        return parts;
    }

    private static ScheduleException refuse(String typed, String cause) {
        return new ScheduleException("'" + typed + "' " + cause + "; " + EXAMPLE);
    }
}
