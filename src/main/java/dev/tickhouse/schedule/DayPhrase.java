package dev.tickhouse.schedule;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the words that name recurring days into cron's day-of-month, month and day-of-week fields. */
final class DayPhrase {
    private static final Pattern DAILY = Pattern.compile("daily|everyday|(every|each|once a) day");
    private static final Pattern WEEKLY = Pattern.compile(
            "(?<recurs>(?:weekly|(?:every|each) (?:week|day)|daily) (?:on |from )?|(?:on )?(?:every|each) )?"
                    + "(?:on |from )?(?<days>.+)");
    private static final Pattern MONTHLY = Pattern.compile("(?:monthly|(?:every|each) month) on (?<after>.+)"
            + "|(?:on |every )?(?<before>.+) of (?:every|each|the) month");
    private static final Pattern YEARLY = Pattern.compile("(?:yearly on|annually on|(?:every|each) year on|every)"
            + " (?:the )?(?:(?<month>[a-z]+) (?<day>\\d\\w*)|(?<dayFirst>\\d\\w*) (?:of )?(?<monthLast>[a-z]+))");
    private static final Pattern RANGE = Pattern.compile("([a-z]+)(?: ?[-–] ?| to | through | thru )([a-z]+)");
    private static final Pattern DATE = Pattern.compile("(?:day )?(\\d\\d?)(?:st|nd|rd|th)?(?: day)?");
    private static final Pattern WORKDAY = Pattern.compile("(week|work|working |business )days?");
    private static final Pattern RECURRING = Pattern.compile(".*(days|ends|-|–| to | through | thru ).*");

    private DayPhrase() {}

    static String cronDays(TimedPhrase phrase) {
        String days = phrase.days();
        return fields(days).orElseThrow(() -> {
            String cause;
            if (days.isEmpty()) {
                cause = "does not say on which days; write something like 'every day at 8am' or 'tomorrow at 8am'";
            } else if (weekly("every " + days.replaceFirst("^(on|next|this) ", ""))
                    .isPresent()) {
                cause = "does not say clearly whether or when it repeats; write something like"
                        + " 'every Monday at 9am' or '@once 2035-02-15T09:00:00'";
            } else {
                cause = "has '" + days + "', which is not a known way to name days; write something like"
                        + " 'weekdays at 18:00', 'every month on the 1st at 9am' or '0 9 * * MON-FRI',"
                        + " and give any time zone separately";
            }
            return new ScheduleException("'" + phrase.typed() + "' " + cause);
        });
    }

    /** Whether the text names recurring days and lacks only a time. */
    static boolean namesDays(String typed) {
        return fields(TimedPhrase.daysOf(typed)).isPresent();
    }

    private static Optional<String> fields(String days) {
        if (DAILY.matcher(days).matches()) {
            return Optional.of("* * *");
        }
        return weekly(days).or(() -> monthly(days)).or(() -> yearly(days));
    }

    private static Optional<String> weekly(String days) {
        Matcher parts = WEEKLY.matcher(days);
        // A lone "Monday" could be the coming one or every one.
        if (!parts.matches()
                || (parts.group("recurs") == null && !RECURRING.matcher(days).matches())) {
            return Optional.empty();
        }
        return each(parts.group("days"), DayPhrase::weekdays).map(list -> "* * " + list);
    }

    private static Optional<String> monthly(String days) {
        Matcher parts = MONTHLY.matcher(days);
        if (!parts.matches()) {
            return Optional.empty();
        }
        String list = parts.group(parts.group("after") == null ? "before" : "after");
        return each(list, DayPhrase::dayOfMonth)
                .map(dates -> dates + " * *")
                .or(() -> each(list, DayPhrase::weekdayOfMonth).map(weekdays -> "* * " + weekdays));
    }

    private static Optional<String> yearly(String days) {
        Matcher parts = YEARLY.matcher(days);
        if (!parts.matches()) {
            return Optional.empty();
        }
        boolean monthFirst = parts.group("month") != null;
        int month = English.indexOf(English.MONTHS, parts.group(monthFirst ? "month" : "monthLast"));
        return dayOfMonth(parts.group(monthFirst ? "day" : "dayFirst"))
                .filter(_ -> month >= 0)
                .map(day -> day + " " + (month + 1) + " *");
    }

    private static Optional<String> weekdays(String item) {
        if (WORKDAY.matcher(item).matches()) {
            return Optional.of("1-5");
        }
        if (item.matches("weekends?|weekend days?")) {
            return Optional.of("6,0");
        }
        Matcher range = RANGE.matcher(item);
        if (range.matches()) {
            return weekday(range.group(1))
                    .flatMap(first -> weekday(range.group(2)).map(last -> first + "-" + last));
        }
        return weekday(item);
    }

    private static Optional<String> weekday(String word) {
        int day = English.indexOf(English.WEEKDAYS, word.replaceFirst("s$", ""));
        return day < 0 ? Optional.empty() : Optional.of(Integer.toString(day));
    }

    private static Optional<String> dayOfMonth(String item) {
        Matcher date = DATE.matcher(item);
        if (date.matches()) {
            return Optional.of(date.group(1));
        }
        return switch (WORKDAY.matcher(item).replaceFirst("weekday")) {
            case "first", "first day" -> Optional.of("1");
            case "last", "last day" -> Optional.of("L");
            case "first weekday" -> Optional.of("1W");
            case "last weekday" -> Optional.of("LW");
            default -> Optional.empty();
        };
    }

    private static Optional<String> weekdayOfMonth(String item) {
        String[] words = item.split(" ", 2);
        Optional<String> weekday = words.length == 2 ? weekday(words[1]) : Optional.empty();
        for (int week = 1; week <= English.WEEKS_OF_MONTH.size(); week++) {
            if (words[0].equals(English.WEEKS_OF_MONTH.get(week - 1)) || words[0].equals(English.ordinal(week))) {
                String suffix = "#" + week;
                return weekday.map(day -> day + suffix);
            }
        }
        return weekday.filter(_ -> words[0].equals("last")).map(day -> day + "L");
    }

    /** A cron list, if the reader understands every item. */
    private static Optional<String> each(String list, Function<String, Optional<String>> reader) {
        List<String> values = new ArrayList<>();
        for (String item : CronField.items(list)) {
            Optional<String> value = reader.apply(item.replaceFirst("^(the|every) ", ""));
            if (value.isEmpty()) {
                return Optional.empty();
            }
            values.add(value.get());
        }
        return Optional.of(String.join(",", values));
    }
}
