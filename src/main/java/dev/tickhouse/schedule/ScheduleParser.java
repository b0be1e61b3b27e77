package dev.tickhouse.schedule;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells the forms of a schedule apart, and hands each to its own reader.
 *
 * @param now null for a stored form, which must not depend on the present
 */
record ScheduleParser(ZoneId zone, @Nullable Instant now) {
    private static final Pattern CRON = words("(.* )?[*?].*|[-\\d,/]+ [-\\d,/]+( .*)?");
    private static final Pattern DURATION = words("-?(\\d|pt?\\d).*");
    private static final Pattern EVERY = words("(?:every|each|once every|once per|once an?) (.+)");
    private static final Pattern PERIOD = words("(week|month|year)ly|(every|each|once a) (week|month|year)");
    private static final Pattern DELAY = words("in (.+)|(.+) from now");
    private static final Pattern MINUTE_OF_HOUR =
            words("(?:hourly|(?:every|each) hour),? (?:on the hour|at (?::|minute )([0-5]?\\d))");
    private static final Pattern DATE = words("(?:once )?(?:on )?(today|tomorrow|" + Timestamps.DATE + ")");
    private static final Pattern LENGTH = words("(\\w+ )?(second|minute|hour|day|week)s?");
    private static final List<String> NUMBERS =
            List.of("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve");

    Schedule parse(String typed) {
        String text = Input.tidy(typed, "0 9 * * MON-FRI");
        if (text.startsWith("@")) {
            return macro(text);
        }
        if (CRON.matcher(text).matches() && !Timestamps.hasDate(text)) {
            return CronParser.parse(text, zone);
        }
        return plain(text);
    }

    private Schedule macro(String text) {
        String[] words = text.split(" ", 2);
        String name = words[0].toLowerCase(Locale.ROOT);
        return switch (name) {
            case "@every" -> new Every(Durations.parse(argument(words, "15m")));
            case "@after" -> new After(Durations.parse(argument(words, "6h")));
            case "@once" -> once(argument(words, "2035-02-15T14:00:00"));
            default -> {
                String cron = expand(name);
                if (words.length > 1) {
                    throw new ScheduleException(name + " takes nothing after it; to choose the time, write something"
                            + " like 'every day at 8am' or '0 8 * * *'");
                }
                yield CronParser.parse(cron, zone);
            }
        };
    }

    private static String expand(String macro) {
        return switch (macro) {
            case "@yearly", "@annually" -> "0 0 1 1 *";
            case "@monthly" -> "0 0 1 * *";
            case "@weekly" -> "0 0 * * 0";
            case "@daily", "@midnight" -> "0 0 * * *";
            case "@hourly" -> "0 * * * *";
            case "@reboot" ->
                throw new ScheduleException("@reboot is not supported, because tasks fire at times and not when the"
                        + " server starts; write something like '@daily' or 'in 1 minute'");
            default ->
                throw new ScheduleException("'" + macro + "' is not a known macro; write '@hourly', '@daily',"
                        + " '@weekly', '@monthly', '@yearly', '@every 15m', '@after 6h' or"
                        + " '@once 2035-02-15T14:00:00'");
        };
    }

    private static String argument(String[] words, String example) {
        if (words.length < 2) {
            throw new ScheduleException(words[0] + " needs a value, as in '" + words[0] + " " + example + "'");
        }
        return words[1];
    }

    private Once once(String text) {
        return oneShot(text).orElseThrow(() -> Timestamps.refuse(text, "is not a date with a time of day"));
    }

    private Optional<Once> oneShot(String text) {
        Matcher delay = DELAY.matcher(text);
        if (delay.matches()) {
            Duration wait = Durations.parse(inDigits(delay.group(delay.group(1) == null ? 2 : 1)));
            Durations.requireInterval(wait);
            Instant present = Instant.ofEpochSecond(present(text).getEpochSecond());
            return Optional.of(new Once(present.plus(wait), zone));
        }
        return Timestamps.parse(text, zone).or(() -> TimedPhrase.find(text).flatMap(this::onDate));
    }

    private Optional<Once> onDate(TimedPhrase phrase) {
        Matcher day = DATE.matcher(phrase.days());
        if (!day.matches()) {
            return Optional.empty();
        }
        if (phrase.times().size() > 1) {
            throw Timestamps.refuse(phrase.typed(), "has several times, but a one-shot fires once");
        }
        LocalDate date = switch (day.group(1)) {
            case "today" -> LocalDate.ofInstant(present(phrase.typed()), zone);
            case "tomorrow" ->
                LocalDate.ofInstant(present(phrase.typed()), zone).plusDays(1);
            default -> Timestamps.date(day.group(1));
        };
        return Optional.of(Once.atLocal(date.atTime(phrase.times().getFirst()), zone));
    }

    private Schedule plain(String text) {
        Optional<Once> once = oneShot(text);
        if (once.isPresent()) {
            return once.get();
        }
        if (Timestamps.hasDate(text)) {
            throw Timestamps.refuse(text, "is not a date with a time of day");
        }
        Matcher hourly = MINUTE_OF_HOUR.matcher(text);
        if (hourly.matches()) {
            return CronParser.parse((hourly.group(1) == null ? "0" : hourly.group(1)) + " * * * *", zone);
        }
        Optional<TimedPhrase> timed = TimedPhrase.find(text);
        if (timed.isPresent()) {
            return CronParser.parse(timed.get().cronTimes() + " " + DayPhrase.cronDays(timed.get()), zone);
        }
        return interval(text);
    }

    private static Every interval(String text) {
        if (DayPhrase.namesDays(text) || DATE.matcher(text).matches()) {
            throw new ScheduleException("'" + text + "' does not say at what time; write something like '" + text
                    + " at 9am', or '@every 1d' for a plain interval");
        }
        if (PERIOD.matcher(text).matches()) {
            throw new ScheduleException("'" + text + "' does not say on which day or at what time; write something"
                    + " like 'every Monday at 9am', 'every month on the 1st at 9am' or '@every 7d'");
        }
        Matcher every = EVERY.matcher(text.equalsIgnoreCase("hourly") ? "every hour" : text);
        String length = every.matches() ? inDigits(every.group(1)) : text;
        if (!DURATION.matcher(length).matches()) {
            throw new ScheduleException("'" + text + "' is not a known form of schedule; write something like"
                    + " '0 9 * * MON-FRI', '@every 15m', 'every day at 8am' or 'in 20 minutes'");
        }
        return new Every(Durations.parse(length));
    }

    /** Turns "hour", "an hour" and "two hours" into what {@link Durations} reads; leaves other text alone. */
    private static String inDigits(String length) {
        String lower = length.toLowerCase(Locale.ROOT);
        if (lower.matches("half (an )?hour")) {
            return "30m";
        }
        Matcher parts = LENGTH.matcher(lower);
        if (!parts.matches()) {
            return length;
        }
        String word = parts.group(1) == null ? "a" : parts.group(1).strip();
        int count = word.matches("an?") && !lower.endsWith("s") ? 1 : NUMBERS.indexOf(word) + 1;
        return count == 0 ? length : count + " " + parts.group(2);
    }

    private Instant present(String text) {
        if (now == null) {
            throw new ScheduleException("'" + text + "' depends on the present, so it is not a stored schedule;"
                    + " write something like '@once 2035-02-15T14:00:00Z'");
        }
        return now;
    }

    private static Pattern words(String regex) {
        return Pattern.compile(regex, Pattern.CASE_INSENSITIVE);
    }
}
