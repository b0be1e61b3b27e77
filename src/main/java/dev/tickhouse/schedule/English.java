package dev.tickhouse.schedule;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** The words and lists that schedules are read from and described in. */
final class English {
    static final List<String> WEEKDAYS =
            List.of("Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday");
    static final List<String> MONTHS = List.of(
            "January",
            "February",
            "March",
            "April",
            "May",
            "June",
            "July",
            "August",
            "September",
            "October",
            "November",
            "December");
    static final List<String> WEEKS_OF_MONTH = List.of("first", "second", "third", "fourth", "fifth");

    private English() {}

    /** The position of the name that the word spells out or shortens to three letters or more; else -1. */
    static int indexOf(List<String> names, String word) {
        for (int i = 0; i < names.size(); i++) {
            if (word.length() >= 3 && names.get(i).regionMatches(true, 0, word, 0, word.length())) {
                return i;
            }
        }
        return -1;
    }

    static String all(List<String> items) {
        return join(items, " and ");
    }

    static String any(List<String> items) {
        return join(items, " or ");
    }

    /** Names ascending values, shortening three or more in a row to "first to last". */
    static List<String> runs(int[] values, IntFunction<String> name) {
        List<String> items = new ArrayList<>();
        int start = 0;
        while (start < values.length) {
            int end = start;
            while (end + 1 < values.length && values[end + 1] == values[end] + 1) {
                end++;
            }
            if (end - start >= 2) {
                items.add(name.apply(values[start]) + " to " + name.apply(values[end]));
                start = end + 1;
            } else {
                items.add(name.apply(values[start++]));
            }
        }
        return items;
    }

    static String ordinal(int number) {
        int digit = number / 10 == 1 ? 0 : number % 10;
        return switch (digit) {
            case 1 -> number + "st";
            case 2 -> number + "nd";
            case 3 -> number + "rd";
            default -> number + "th";
        };
    }

    private static String join(List<String> items, String beforeLast) {
        if (items.size() < 2) {
            return String.join("", items);
        }
        return String.join(", ", items.subList(0, items.size() - 1)) + beforeLast + items.getLast();
    }
}
