package dev.tickhouse.schedule;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells the forms of a schedule apart, and hands each to its own parser. */
record ScheduleParser(ParseContext context) {
    private static final String EXAMPLE = "0 9 * * MON-FRI";

    private static final Pattern QUOTED = Pattern.compile("([\"'`])([^\"'`]+)\\1");
    private static final Pattern CRON = Pattern.compile("(.* )?[*?].*|[-\\d,/]+ [-\\d,/]+( (?![ap]m\\b).*)?");
    private static final Pattern AWS_CALL = English.pattern("(cron|rate|at) ?\\((.*)\\)");
    private static final Pattern ONCE =
            English.pattern("(?:once|one time)(?:,| on| at| in|(?= to| next| this))(?! ?(?:every|each)) ?.*");
    private static final Pattern RECURS = English.pattern("\\b(every|each|daily|weekly|monthly)\\b");

    /** Dialects that are refused by name, because a near reading of them would be wrong. */
    private static final List<Map.Entry<Pattern, String>> FOREIGN = List.of(
            Map.entry(
                    English.pattern("^On[a-z]+ ?=|\\*-(\\*|\\d\\d?)[-~]|\\d{4}-\\*-|[a-z]{3}\\.\\.[a-z]{3}|\\*:[\\d*]"),
                    "a systemd calendar expression"),
            Map.entry(
                    Pattern.compile("^H[ (/]| H[ (/].*\\*|\\*.* H$"),
                    "a Jenkins expression (its H is a hash; use jitter to spread tasks)"),
            Map.entry(
                    Pattern.compile("^\\d*~\\d*[ /]"),
                    "an OpenBSD expression (its ~ is random; use jitter to spread tasks)"),
            Map.entry(Pattern.compile("^R\\d*/"), "an ISO 8601 repeating interval"),
            Map.entry(English.pattern("StartCalendarInterval|StartInterval"), "a launchd setting"),
            Map.entry(English.pattern("(^| )/SC "), "a schtasks command"));

    /** {@code now} is null for a stored form. */
    static ParsedSchedule parse(String typed, ZoneId zone, @Nullable Instant now) {
        String text = Input.tidy(typed, Input.MAX_PHRASE, EXAMPLE);
        Matcher quoted = QUOTED.matcher(text);
        String bare = quoted.matches() ? Input.tidy(quoted.group(2), Input.MAX_PHRASE, EXAMPLE) : text;
        List<String> warnings = new ArrayList<>();
        ZoneParser.ZonedText zoned;
        if (RuleParser.isRule(bare)) {
            zoned = RuleParser.splitZone(bare, zone);
        } else {
            // The UTC of a timestamp is its offset, and says nothing about the task's zone.
            zoned = Timestamps.endsInUtc(bare)
                    ? new ZoneParser.ZonedText(bare, zone)
                    : ZoneParser.split(bare, zone, warnings);
        }
        ParseContext context = new ParseContext(text, zoned.zone(), now, warnings);
        try {
            Schedule schedule =
                    new ScheduleParser(context).anyForm(Input.tidy(zoned.text(), Input.MAX_PHRASE, EXAMPLE));
            String stored = context.usedPresent()
                    ? fixedForm(schedule)
                    : zoned.text().equals(text) ? typed.strip() : zoned.text();
            return new ParsedSchedule(schedule, zoned.zone(), stored, List.copyOf(warnings));
        } catch (DateTimeException e) {
            throw context.refuse("is not a real date and time", "@once 2035-02-15T14:00:00");
        }
    }

    /** A time of day stays one, so that it follows a corrected zone. A delay becomes an instant. */
    private static String fixedForm(Schedule schedule) {
        return switch (schedule) {
            case Unscheduled _ -> "";
            case Cron cron -> cron.textWithoutZone();
            case Once once -> "@once " + once.timestamp();
            case Every _, After _ -> schedule.text();
        };
    }

    private Schedule anyForm(String text) {
        if (text.startsWith("@")) {
            return macro(text);
        }
        if (RuleParser.isRule(text)) {
            return new RuleParser(context).parse(text);
        }
        for (Map.Entry<Pattern, String> dialect : FOREIGN) {
            if (dialect.getKey().matcher(text).find()) {
                throw context.refuse(
                        "is " + dialect.getValue() + ", which is not supported",
                        EXAMPLE,
                        "weekdays at 9am",
                        "@every 15m");
            }
        }
        Matcher call = AWS_CALL.matcher(text);
        if (call.matches()) {
            return awsCall(call.group(1).toLowerCase(Locale.ROOT), Input.tidy(call.group(2), "cron(0 12 * * ? *)"));
        }
        if (CRON.matcher(text).matches() && !Timestamps.hasDate(text)) {
            return new CronParser(context).parse(text, false);
        }
        return ONCE.matcher(text).matches() && !RECURS.matcher(text).find()
                ? plain(text.replaceFirst("(?i)^(once|one time),? ?", ""), true)
                : plain(text, false);
    }

    private Schedule awsCall(String name, String argument) {
        return switch (name) {
            case "cron" -> new CronParser(context).parse(argument, true);
            case "rate" -> new Every(Durations.parse(argument));
            default -> once(argument);
        };
    }

    private Schedule macro(String text) {
        String[] words = text.split(" ", 2);
        String name = words[0].toLowerCase(Locale.ROOT);
        return switch (name) {
            case "@every" -> new Every(Durations.parse(argument(words, "15m")));
            case "@after" -> new After(Durations.parse(argument(words, "6h")));
            case "@once", "@at" -> once(argument(words, "2035-02-15T14:00:00"));
            default -> {
                String cron = expand(name);
                if (words.length > 1) {
                    throw new ScheduleException(name + " takes nothing after it; to choose the time, write something"
                            + " like 'every day at 8am' or '0 8 * * *'");
                }
                yield new CronParser(context).parse(cron, false);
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
        if (plain(text, true) instanceof Once once) {
            return once;
        }
        throw context.refuse(
                "names several times, but a one-shot fires once", "@once 2035-02-15T14:00:00", "tomorrow at 9am");
    }

    /** With {@code once}, a text that could be either once or recurring, such as "30m" or "Monday at 9am", is once. */
    private Schedule plain(String text, boolean once) {
        IntervalParser intervals = new IntervalParser(context);
        return Timestamps.parse(text, context.zone())
                .map(Schedule.class::cast)
                .or(() -> intervals.parse(text, once))
                .or(() -> new PhraseParser(context, once).parse(text))
                .orElseThrow(() -> intervals.refuse(text));
    }
}
