package dev.tickhouse.schedule;

import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Describes a cron pattern in English. It works from the matching values, not from what was typed, so a step that
 * does not divide its field is never called "every n".
 */
final class CronText {
    private static final int MOST_TIMES_LISTED = 6;
    private static final long ONLY_ZERO = Bits.of(0);

    private CronText() {}

    static String describe(CronPattern pattern, ZoneId zone) {
        CronTimes times = pattern.times();
        boolean listed = times.perDay() <= MOST_TIMES_LISTED;
        String dates = dates(pattern, listed);
        String text = (listed ? listedTimes(times) : repeatingTimes(times)) + dates;
        // Zones differ by multiples of 15 minutes, so such a pattern fires at the same instants in all of them.
        int step = step(times.minutes(), 60);
        boolean sameEverywhere = dates.isEmpty() && step(times.hours(), 24) == 1 && step > 0 && 15 % step == 0;
        return sameEverywhere ? text : text + " (" + Zones.name(zone) + ")";
    }

    private static String listedTimes(CronTimes times) {
        return "at "
                + English.all(IntStream.iterate(times.next(0), time -> time >= 0, time -> times.next(time + 1))
                        .mapToObj(time -> LocalTime.ofSecondOfDay(time).toString())
                        .toList());
    }

    private static String repeatingTimes(CronTimes times) {
        if (times.seconds() == ONLY_ZERO) {
            return onTheMinute(times.minutes(), times.hours());
        }
        int step = step(times.seconds(), 60);
        String seconds = step > 0 ? every(step, "second") : "at " + numbered("second", times.seconds());
        if (step(times.minutes(), 60) == 1) {
            return seconds + (step > 0 ? "" : " of every minute") + during(times.hours());
        }
        return seconds + (step > 0 ? " during " : " of ") + minutesOfHours(times.minutes(), times.hours());
    }

    private static String onTheMinute(long minutes, long hours) {
        int minuteStep = step(minutes, 60);
        int hourStep = step(hours, 24);
        if (minuteStep > 0) {
            return every(minuteStep, "minute") + during(hours);
        }
        if (minutes == ONLY_ZERO && hourStep == 1) {
            return "every hour, on the hour";
        }
        if (Long.bitCount(minutes) == 1 && hourStep != 1 && (hourStep > 0 || isUnbroken(hours))) {
            int minute = Bits.first(minutes);
            return every(Math.max(hourStep, 1), "hour") + window(hours, minute, minute);
        }
        return "at " + minutesOfHours(minutes, hours);
    }

    private static String minutesOfHours(long minutes, long hours) {
        return numbered("minute", minutes) + " of " + (step(hours, 24) == 1 ? "every hour" : numbered("hour", hours));
    }

    private static String during(long hours) {
        if (step(hours, 24) == 1) {
            return "";
        }
        return isUnbroken(hours) ? window(hours, 0, 59) : " during " + numbered("hour", hours);
    }

    private static String window(long hours, int firstMinute, int lastMinute) {
        return " from " + LocalTime.of(Bits.first(hours), firstMinute) + " to "
                + LocalTime.of(Bits.last(hours), lastMinute);
    }

    private static String dates(CronPattern pattern, boolean sayEveryDay) {
        CronDays days = pattern.days();
        String months = English.all(runs(pattern.months(), month -> English.MONTHS.get(month - 1)));
        String inMonths = pattern.hasEveryMonth() ? "" : " in " + months;
        String ofMonths = " of " + (pattern.hasEveryMonth() ? "every month" : months);
        String inYears = pattern.hasEveryYear()
                ? ""
                : " in " + English.all(English.runs(pattern.years().stream().toArray(), Integer::toString));
        if (days.isAll()) {
            return (sayEveryDay ? " every day" : "") + inMonths + inYears;
        }
        List<String> weekdays = weekdays(days.ofWeek());
        if (days.ofMonth().isAll()) {
            boolean weekly = days.ofWeek().last() == 0 && days.ofWeek().nth() == 0;
            return " on " + English.all(weekdays) + (weekly ? inMonths : ofMonths) + inYears;
        }
        String onDates = " on " + English.all(daysOfMonth(days.ofMonth()));
        if (days.ofWeek().isAll()) {
            return onDates + ofMonths + inYears;
        }
        if (days.either()) {
            String limits = inMonths + inYears;
            return onDates + " of the month and also on " + English.all(weekdays) + (limits.isEmpty() ? "" : ",")
                    + limits;
        }
        return onDates + ofMonths + inYears + ", but only if that day is " + English.any(weekdays);
    }

    private static List<String> daysOfMonth(CronDays.OfMonth days) {
        List<String> items = new ArrayList<>(runs(days.days(), English::ordinal));
        if (!items.isEmpty()) {
            items.set(0, "the " + items.getFirst());
        }
        for (int day : Bits.values(days.nearest())) {
            items.add("the weekday nearest the " + English.ordinal(day));
        }
        for (int back : Bits.values(days.beforeLast())) {
            items.add(back == 0 ? "the last day" : "the " + English.ordinal(back + 1) + "-to-last day");
        }
        if (days.lastWeekday()) {
            items.add("the last weekday");
        }
        return items;
    }

    private static List<String> weekdays(CronDays.OfWeek days) {
        int[] mondayFirst = Arrays.stream(Bits.values(days.days()))
                .map(day -> day == 0 ? 7 : day)
                .sorted()
                .toArray();
        List<String> items = new ArrayList<>(English.runs(mondayFirst, CronText::weekday));
        if (days.nth() != 0 || days.last() != 0) {
            items.replaceAll(item -> "every " + item);
        }
        for (int nth : Bits.values(days.nth())) {
            items.add("the " + English.WEEKS_OF_MONTH.get(nth / 7) + " " + weekday(nth));
        }
        for (int day : Bits.values(days.last())) {
            items.add("the last " + weekday(day));
        }
        return items;
    }

    private static String weekday(int day) {
        return English.WEEKDAYS.get(day % 7);
    }

    /** The n for which the set is 0, n, 2n and so on, evenly round the cycle and more than once in it; else 0. */
    private static int step(long set, int cycle) {
        int[] values = Bits.values(set);
        int step = cycle / values.length;
        boolean even = IntStream.range(0, values.length).allMatch(i -> values[i] == i * step);
        return even && values.length > 1 && cycle % values.length == 0 ? step : 0;
    }

    private static boolean isUnbroken(long set) {
        return set == Bits.range(Bits.first(set), Bits.last(set));
    }

    private static String every(int step, String unit) {
        return step == 1 ? "every " + unit : "every " + step + " " + unit + "s";
    }

    private static String numbered(String unit, long set) {
        return unit + (Long.bitCount(set) == 1 ? " " : "s ") + English.all(runs(set, Integer::toString));
    }

    private static List<String> runs(long set, IntFunction<String> name) {
        return English.runs(Bits.values(set), name);
    }
}
