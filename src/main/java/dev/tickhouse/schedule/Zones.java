package dev.tickhouse.schedule;

import static java.util.stream.Collectors.toUnmodifiableMap;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads and shows time zone names. */
final class Zones {
    private static final String EXAMPLE = "use an IANA name such as 'America/New_York', 'Europe/Berlin' or 'UTC'";
    private static final DateTimeFormatter CLOCK = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT);
    private static final Pattern ABBREVIATION = Pattern.compile("(?!gmt|uct)[a-z]{2,3}t|[ecmp]t");
    private static final Pattern OFFSET = Pattern.compile("(utc|gmt)? ?[+-][\\d:]+");
    private static final Map<String, String> NAMES = ZoneId.getAvailableZoneIds().stream()
            .filter(id -> !id.startsWith("SystemV/"))
            .collect(toUnmodifiableMap(id -> id.toLowerCase(Locale.ROOT), id -> id));

    private Zones() {}

    static ZoneId parse(String text) {
        String name = Input.tidy(text, "Europe/Berlin");
        String key = name.toLowerCase(Locale.ROOT);
        if (ABBREVIATION.matcher(key).matches()) {
            throw new ScheduleException("'" + name
                    + "' is an abbreviation, which can mean several places or only half of the year; " + EXAMPLE);
        }
        String id = key.equals("z") ? "UTC" : NAMES.get(key);
        if (id != null) {
            return ZoneId.of(id);
        }
        String cause = OFFSET.matcher(key).matches()
                ? "is an offset, which does not follow clock changes"
                : "is not a known time zone";
        throw new ScheduleException("'" + name + "' " + cause + "; " + EXAMPLE);
    }

    static String name(ZoneId zone) {
        return zone.equals(ZoneOffset.UTC) ? "UTC" : zone.getId();
    }

    /** The wall-clock time and the zone, with the offset if the clock shows that time twice. */
    static String show(Instant instant, ZoneId zone) {
        ZonedDateTime time = instant.atZone(zone);
        boolean repeated =
                zone.getRules().getValidOffsets(time.toLocalDateTime()).size() > 1;
        String offset = repeated ? ", " + ZoneId.ofOffset("UTC", time.getOffset()) : "";
        return CLOCK.format(time) + " (" + name(zone) + offset + ")";
    }
}
