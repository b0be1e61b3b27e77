package dev.tickhouse.schedule;

import java.time.LocalTime;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A plain phrase, split into its times of day and the words that are left, which name the days.
 *
 * @param days in lower case, with a bare comma between the items of a list
 */
record TimedPhrase(String typed, List<LocalTime> times, String days) {
    private static final String NAMED = "(?:12 )?(?:noon|midday|midnight)";
    private static final String ANY = NAMED + "|\\d\\d?(?:[:.]\\d\\d){0,2}(?: ?[ap]m)?";
    private static final String UNMISTAKABLE = NAMED + "|\\d\\d?(?:[:.]\\d\\d){0,2} ?[ap]m|\\d\\d?(?::\\d\\d){1,2}";
    private static final Pattern AFTER_AT = list("at ", ANY);
    private static final Pattern WITHOUT_AT = list("", UNMISTAKABLE);
    private static final Pattern CLOCK = Pattern.compile("(\\d+)(?:[:.](\\d+))?(?:[:.](\\d+))? ?([ap]m)?");
    private static final Pattern PART_OF_DAY =
            Pattern.compile("\\b(?:in the |at )?(morning|afternoon|evening|night)s?\\b");

    /** The phrase, if the text has a time of day in it. */
    static Optional<TimedPhrase> find(String typed) {
        String text = normalize(typed);
        Matcher found = AFTER_AT.matcher(text);
        if (!found.find() && !found.usePattern(WITHOUT_AT).find(0)) {
            return Optional.empty();
        }
        String rest = text.substring(0, found.start()) + " " + text.substring(found.end());
        Matcher part = PART_OF_DAY.matcher(rest);
        String partOfDay = part.find() ? part.group(1) : "";
        List<String> clocks = List.of(found.group(1).split(",", -1));
        // In "at 9 and 5pm" or "at 5 and 9pm" nothing says which half of the day the bare hour is in.
        boolean twelveHour = found.group(1).matches(".*[ap]m.*");
        List<LocalTime> times = clocks.stream()
                .map(clock -> time(typed, clock, partOfDay, twelveHour))
                .distinct()
                .toList();
        return Optional.of(new TimedPhrase(typed, times, withoutPartOfDay(rest)));
    }

    /** The words of a phrase that has no time in it, in the form of {@link #days}. */
    static String daysOf(String typed) {
        return withoutPartOfDay(normalize(typed));
    }

    /** The second, minute and hour fields that match these times and no others. */
    String cronTimes() {
        List<List<String>> fields =
                List.of(values(LocalTime::getSecond), values(LocalTime::getMinute), values(LocalTime::getHour));
        if (fields.stream().mapToInt(List::size).reduce(1, Math::multiplyExact) != times.size()) {
            throw new ScheduleException("the times in '" + typed + "' do not fit one schedule; give them the same"
                    + " minutes, as in 'every day at 9:30 and 17:30', or make a task for each");
        }
        return String.join(
                " ", fields.stream().map(field -> String.join(",", field)).toList());
    }

    private List<String> values(ToIntFunction<LocalTime> field) {
        return times.stream()
                .mapToInt(field)
                .distinct()
                .mapToObj(Integer::toString)
                .toList();
    }

    private static String normalize(String typed) {
        return typed.toLowerCase(Locale.ROOT)
                .replace("nightly", "every night")
                .replaceAll("([ap])\\.m\\.?", "$1m")
                .replaceAll(" o['’]?clock|\\.$", "")
                .replaceAll(",? (?:and|&) | ?, ?", ",");
    }

    private static String withoutPartOfDay(String text) {
        // "Every evening" names its days too, and "Monday mornings" recurs as "Mondays" does.
        String days = text.replaceFirst("\\b(every|each) (morning|afternoon|evening|night)\\b", "every day")
                .replaceFirst("day (morning|afternoon|evening|night)s\\b", "days");
        return PART_OF_DAY
                .matcher(days)
                .replaceFirst("")
                .replaceAll(",? [ ,]*", " ")
                .replaceAll("^[ ,]+|[ ,]+$", "");
    }

    private static LocalTime time(String typed, String clock, String partOfDay, boolean twelveHour) {
        Matcher parts = CLOCK.matcher(clock);
        if (!parts.matches()) {
            return clock.endsWith("midnight") ? LocalTime.MIDNIGHT : LocalTime.NOON;
        }
        int[] numbers = IntStream.rangeClosed(1, 3)
                .map(group -> parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group)))
                .toArray();
        int hour = numbers[0];
        String half = parts.group(4);
        boolean fitsHalfDay = hour >= 1 && hour <= 12;
        if (hour > 23 || numbers[1] > 59 || numbers[2] > 59 || (half != null && !fitsHalfDay)) {
            throw refuse(typed, "has '" + clock + "', which is not a time of day");
        }
        boolean late = partOfDay.equals("afternoon") || partOfDay.equals("evening");
        if (half != null) {
            hour = hour % 12 + (half.equals("pm") ? 12 : 0);
        } else if (fitsHalfDay && !clock.startsWith("0")) {
            if (twelveHour || partOfDay.equals("night") || (hour == 12 && partOfDay.equals("evening"))) {
                throw refuse(typed, "does not say whether '" + clock + "' is am or pm");
            }
            hour = late ? hour % 12 + 12 : hour;
        }
        if (hour < 12 ? late : partOfDay.equals("morning")) {
            throw refuse(typed, "has '" + clock + "', which is not in the " + partOfDay);
        }
        return LocalTime.of(hour, numbers[1], numbers[2]);
    }

    private static Pattern list(String prefix, String time) {
        return Pattern.compile("(?<![^ ,])" + prefix + "((?:" + time + ")(?:,(?:" + time + "))*)(?![^ ,])");
    }

    private static ScheduleException refuse(String typed, String cause) {
        return new ScheduleException(
                "'" + typed + "' " + cause + "; write something like 'every day at 8:30pm' or 'weekdays at 20:30'");
    }
}
