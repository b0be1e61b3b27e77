package dev.tickhouse.schedule;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the ISO 8601 dates and times of one-shots. */
final class Timestamps {
    static final String DATE = "\\d{4}-\\d\\d-\\d\\d";

    private static final Pattern ANY_DATE = Pattern.compile(DATE);
    private static final Pattern TIMESTAMP =
            Pattern.compile("(" + DATE + ")[T ](\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?) ?(Z|UTC|[+-][\\d:]+)?");

    private Timestamps() {}

    static boolean hasDate(String text) {
        return ANY_DATE.matcher(text).find();
    }

    /** The one-shot, if the text has the shape of a timestamp. Without an offset it is read in the zone. */
    static Optional<Once> parse(String text, ZoneId zone) {
        Matcher parts = TIMESTAMP.matcher(text.toUpperCase(Locale.ROOT));
        if (!parts.matches()) {
            return Optional.empty();
        }
        try {
            LocalDateTime time = LocalDateTime.parse(parts.group(1) + "T" + parts.group(2));
            String offset = parts.group(3);
            return Optional.of(
                    offset == null
                            ? Once.atLocal(time, zone)
                            : new Once(time.toInstant(ZoneOffset.of(offset.replace("UTC", "Z"))), zone));
        } catch (DateTimeException e) {
            throw refuse(text, "is not a real date and time");
        }
    }

    static LocalDate date(String text) {
        try {
            return LocalDate.parse(text);
        } catch (DateTimeException e) {
            throw refuse(text, "is not a real date");
        }
    }

    static ScheduleException refuse(String text, String cause) {
        return new ScheduleException("'" + text + "' " + cause
                + "; write something like '@once 2035-02-15T14:00:00', 'tomorrow at 9am' or 'in 20 minutes'");
    }
}
