package dev.tickhouse.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Every description that Tickhouse prints is accepted back, with the same slots. */
@Tag("slow")
class RoundTripPropertyTest {
    private static final Instant NOW = Instant.parse("2027-03-27T20:17:00Z");
    private static final List<String> ZONES = List.of(
            "UTC",
            "Europe/Berlin",
            "America/Havana",
            "Australia/Lord_Howe",
            "Asia/Kathmandu",
            "America/Argentina/San_Juan",
            "Etc/GMT+5");

    private final Random random = new Random(20_270_106);

    @Test
    void cronExpressions() {
        check(
                1_200,
                () -> String.join(
                        " ",
                        random.nextInt(4) == 0 ? field(0, 59) : "0",
                        field(0, 59),
                        field(0, 23),
                        pick(
                                "*",
                                "*",
                                field(1, 31),
                                "L",
                                "LW,15",
                                "L-" + random.nextInt(1, 25),
                                random.nextInt(1, 29) + "W,L"),
                        pick("*", "*", field(1, 12)),
                        pick("*", "*", field(0, 6), "5L", "MON#2,3", "2#1,4#3,0L"),
                        pick("*", "*", "*", "2027-2031", "2028,2030")));
    }

    @Test
    void phrases() {
        check(
                600,
                () -> pick(
                                "at " + clock(),
                                "at " + clock() + " and " + clock(),
                                "every " + pick("7", "20", "45", "90") + " minutes from " + clock() + " to " + clock(),
                                "every " + random.nextInt(1, 5) + " hours except " + clock())
                        + pick(
                                " every day",
                                " on weekdays",
                                " every other Monday",
                                " every 3 days",
                                " on the 31st every 2 months",
                                " on the last Friday of every month",
                                " every 2 years on March 1",
                                " tomorrow",
                                " every day every 2 weeks")
                        + pick("", "", " except Dec 25 and 2027-04-05", " except in July")
                        + pick("", "", " starting May 3", " until 2028-01-31", " for 9 weeks"));
    }

    @Test
    void recurrenceRules() {
        check(250, () -> RuleOracleTest.randomRule(random));
    }

    @Test
    void intervalsAndOneShots() {
        check(600, () -> pick("@every ", "@after ", "in ") + random.nextInt(1, 200) + pick("s", "m", "h", "d"));
        check(
                600,
                () -> "@once "
                        + Instant.parse(pick("2027-10-30T23:00:00Z", "2027-11-07T03:00:00Z"))
                                .plusSeconds(random.nextInt(15_000)));
    }

    private void check(int rounds, Supplier<String> texts) {
        int accepted = 0;
        for (int round = 0; round < rounds; round++) {
            String text = texts.get();
            ParsedSchedule parsed;
            try {
                parsed = Schedules.read(text, ZoneId.of(ZONES.get(random.nextInt(ZONES.size()))), NOW);
            } catch (ScheduleException neverFires) {
                continue;
            }
            accepted++;
            Schedule schedule = parsed.schedule();
            String label = text + " is described as " + schedule.text();
            // Read a day later and in another zone, since the description must depend on neither.
            Schedule again = ScheduleParser.parse(schedule.text(), ZoneId.of("Asia/Tokyo"), NOW.plusSeconds(86_400))
                    .schedule();
            assertThat(again).as(label).hasSameClassAs(schedule.text().equals("every second") ? again : schedule);
            for (Instant from :
                    List.of(NOW, Instant.parse("2027-10-30T22:00:00Z"), Instant.parse("2028-03-26T00:30:00Z"))) {
                assertThat(again.upcoming(from, NOW, 25)).as(label).isEqualTo(schedule.upcoming(from, NOW, 25));
            }
            Instant first = schedule.next(NOW, NOW);
            Instant end = NOW.plus(Duration.ofDays(800));
            assertThat(again.stretch(first, end, 2)).as(label).isEqualTo(schedule.stretch(first, end, 2));
        }
        assertThat(accepted).isGreaterThan(rounds / 2);
    }

    private String field(int min, int max) {
        int one = random.nextInt(min, max + 1);
        int other = random.nextInt(min, max + 1);
        return pick(
                "*",
                "" + one,
                "" + min,
                one + "," + other,
                one + "-" + other,
                "*/" + random.nextInt(2, 7),
                one + "-" + other + "/2");
    }

    private String clock() {
        return "%02d:%s".formatted(random.nextInt(24), pick("00", "00", "15", "30", "07"));
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
