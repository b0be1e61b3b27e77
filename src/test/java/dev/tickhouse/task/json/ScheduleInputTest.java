package dev.tickhouse.task.json;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.schedule.ParsedSchedule;
import dev.tickhouse.schedule.Schedules;
import dev.tickhouse.support.Fields;
import dev.tickhouse.task.Lifecycle;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskOptions;
import dev.tickhouse.task.TaskQuery;
import dev.tickhouse.task.TaskSpec;
import dev.tickhouse.task.TaskStream;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScheduleInputTest {
    private final ApiClient api = TestServer.shared().user("member", "schedules");

    @Test
    void aZoneInTheTextBecomesTheTasksAndAClashIsWarnedOf() {
        JsonNode task = api.create("{'schedule': 'CRON_TZ=Asia/Tehran 0 0 1 1 *', 'timezone': 'UTC'}")
                .created();

        assertThat(task.path("schedule").asText()).isEqualTo("0 0 1 1 *");
        assertThat(task.path("timezone").asText()).isEqualTo("Asia/Tehran");
        assertThat(task.at("/warnings/0").asText()).contains("Asia/Tehran", "instead of");
    }

    @Test
    void eachWriteWarnsOfTheScheduleThatItGave() {
        JsonNode batch = api.post(
                        "/api/v1/tasks/batch",
                        json(
                                "{'tasks': [{'name': 'a', 'prompt': 'p', 'schedule': '900h'}, {'name': 'b', 'prompt': 'p', 'schedule': '0 9 1 1 1-5 *'}]}"))
                .expect(201);
        TestTask task = new TestTask(api, batch.at("/tasks/0"));

        assertThat(batch.at("/tasks/0/warnings")).isEmpty();
        assertThat(batch.at("/tasks/1/warnings/0").asText()).contains("if the last is a year");
        assertThat(task.patch("{'schedule': 'every January 1 at 3'}")
                        .at("/warnings/0")
                        .asText())
                .contains("3pm");
        assertThat(task.pause().path("warnings")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "every other Monday at 9am Berlin time",
                "daily at 9am for 5 days",
                "tomorrow at 9am",
                "in 3 days"
            })
    void aFileThatIsAppliedAgainWeeksLaterMovesNothing(String text) {
        Instant created = Instant.parse("2027-01-06T10:17:00.500Z");
        ParsedSchedule parsed = Schedules.read(text, ZoneId.of("UTC"), created);
        TaskSpec spec = new TaskSpec(
                "user_a",
                "a",
                "",
                parsed.stored(),
                parsed.zone().getId(),
                "remind",
                "Hello",
                "",
                Policies.DEFAULT,
                TaskOptions.DEFAULT,
                TaskQuery.NONE,
                TaskStream.NONE);
        Task paused = TaskDefinition.anchored(Lifecycle.create("ada", "", spec, false, created), created);

        Fields patch =
                TaskDefinition.replacing(paused, json("{'name': 'a', 'schedule': '%s'}", text), ZoneId.of("UTC"));

        assertThat(patch.text("schedule", "")).isEqualTo(spec.schedule()).isNotEqualTo(text);
        assertThat(patch.text("timezone", "")).isEqualTo(spec.timezone());
    }
}
