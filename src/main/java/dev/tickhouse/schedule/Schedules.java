package dev.tickhouse.schedule;

import java.time.Instant;
import java.time.ZoneId;

/** Turns text into a {@link Schedule}. Whatever the text, the only failure is a {@link ScheduleException}. */
public final class Schedules {
    private Schedules() {}

    /** Reads what a user typed, and refuses a schedule that has no slot after {@code now}. */
    public static Schedule parse(String text, ZoneId zone, Instant now) {
        Schedule schedule = new ScheduleParser(zone, now).parse(text);
        if (schedule.next(now, now) != null) {
            return schedule;
        }
        if (schedule instanceof Once once) {
            throw new ScheduleException(Zones.show(once.at(), zone) + " is in the past: the current time is "
                    + Zones.show(now, zone) + ", or " + Instant.ofEpochSecond(now.getEpochSecond())
                    + "; write a later time, such as 'in 20 minutes'");
        }
        throw new ScheduleException("'" + text.strip() + "' would never fire: it means " + schedule.text()
                + ", and there is no such time after " + Zones.show(now, zone)
                + "; name a date that exists and is still to come, such as '0 9 L * *' for each month's last day");
    }

    /** What a task stores: the text as typed, except that a one-shot relative to the present is pinned. */
    public static String storedForm(String text, Schedule parsed) {
        return parsed instanceof Once once && !Timestamps.hasDate(text) ? "@once " + once.at() : text.strip();
    }

    /** Reads a {@linkplain #storedForm stored form}, whether or not it has slots left. */
    public static Schedule restore(String stored, ZoneId zone) {
        return new ScheduleParser(zone, null).parse(stored);
    }

    /** The zone with this IANA name, in any letter case. Abbreviations and bare offsets are refused. */
    public static ZoneId zone(String name) {
        return Zones.parse(name);
    }
}
