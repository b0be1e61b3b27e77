package dev.tickhouse.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Console;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import dev.tickhouse.testing.Waiting;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class TaskFilesTest {
    private static final String TWO = """
            tasks:
              - name: First One
                schedule: 900h
                prompt: Grüße
                retries: 2
              - name: Second
                schedule: "0 8 1 1 *"
                prompt: Hello
            """;

    private final TestServer server = TestServer.shared();
    private final ApiClient user = server.user("member", "files");

    @TempDir
    private Path directory;

    @Test
    void applyingAgainChangesNothing() throws IOException {
        assertThat(apply(TWO).ok()).contains("+ user_first_one", "2 created, 0 updated, 0 unchanged");
        JsonNode before = tasks();

        assertThat(apply(TWO).ok()).isEqualTo("0 created, 0 updated, 2 unchanged\n");
        assertThat(tasks()).isEqualTo(before);
    }

    @Test
    void aTaskThatRowsWakeNeedsNoScheduleAndIsExportedAsItWasApplied() throws IOException {
        apply("""
                - name: Big
                  on: {stream: orders, where: data.total > 100, debounce: 30s}
                  prompt: Look
                """).ok();
        assertThat(tasks().get(0).path("on"))
                .isEqualTo(ApiClient.json("{'stream': 'orders', 'where': 'data.total > 100', 'debounce': '30s'}"));

        String exported = server.cli("task", "export", "--owner", user.name()).ok();
        assertThat(exported).doesNotContain("schedule");
        assertThat(apply(exported).ok()).contains("0 updated, 1 unchanged");
    }

    @Test
    void aDryRunShowsTheFieldsThatDifferAndAFieldLeftOutMeansItsDefault() throws IOException {
        apply(TWO).ok();
        user.post("/api/v1/tasks/second/pause").expect(200);
        JsonNode before = tasks();
        String changed = TWO.replace("    retries: 2\n", "").replace("Grüße", "Hi")
                + "  - {name: Third, schedule: 800h, prompt: p}\n";

        assertThat(apply(changed, "--dry-run").ok())
                .contains(
                        "~ user_first_one\n    prompt: \"Grüße\" -> \"Hi\"\n    retries: 2 -> 0\n",
                        "enabled: false -> true",
                        "+ user_third",
                        "1 to create, 2 to update");
        assertThat(tasks()).isEqualTo(before);

        apply(changed).ok();
        assertThat(tasks().findValuesAsText("retries")).containsExactly("0", "0", "0");
        assertThat(tasks().findValuesAsText("state")).containsOnly("active");
        assertThat(tasks().get(0).path("next_run_at")).isEqualTo(before.get(0).path("next_run_at"));
        assertThat(server.count("(SELECT DISTINCT _block_number FROM task_definitions FINAL WHERE owner = '%s')"
                        .formatted(user.name())))
                .isOne();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {name: Third, schedule: never ever, prompt: p}   | line 9: schedule:
            {name: Third, schedule: 1h, promt: p}            | line 9: promt: unknown field
            {name: second!, schedule: 1h, prompt: p}         | line 9: name: an earlier task
            {name: Third, prompt: p}                         | line 9: schedule: is required
            {name: "sys:heartbeat", schedule: 1h}            | line 9: name: is that of a system task
            {name: T, schedule: 1h, prompt: p, owner: other} | line 9: owner:
            """)
    void oneWrongTaskStoresNoneAndNamesItsLine(String wrong, String message) throws IOException {
        apply(TWO).ok();
        JsonNode before = tasks();

        assertThat(apply(TWO.replace("Grüße", "Hi") + "  - " + wrong).failure()).contains(message);
        assertThat(tasks()).isEqualTo(before);
    }

    @Test
    void theOwnersLimitCountsOnlyNewTasks() throws IOException {
        server.api()
                .patch("/api/v1/users/" + user.name(), ApiClient.json("{'max_tasks': 2}"))
                .expect(200);
        apply(TWO).ok();

        assertThat(apply(TWO.replace("Hello", "Hi")).ok()).contains("1 updated");
        assertThat(apply(TWO + "  - {name: Third, schedule: 1h, prompt: p}", "--dry-run")
                        .failure())
                .contains("the limit is 2");
    }

    @Test
    void oneShotsKeepTheirSlotsEvenWhenRelativeOrFinished() throws IOException {
        String file = """
                - {name: soon, schedule: in 1 second, prompt: p}
                - {name: later, schedule: in 20 hours, prompt: p}
                - {name: held, schedule: in 20 hours, prompt: p, enabled: false}
                """;
        apply(file).ok();
        new TestTask(user, tasks().get(0)).awaitState("completed");
        assertThat(apply(file).ok()).contains("3 unchanged");

        String moved = file.replace("20 hours", "30 hours");
        assertThat(apply(moved).ok()).contains("2 updated");
        Instant movedAt = Instant.now();
        Waiting.await().until(() -> Instant.now().getEpochSecond() > movedAt.getEpochSecond());
        assertThat(apply(moved.replace("prompt: p", "prompt: q")).ok())
                .contains("3 updated")
                .doesNotContain("schedule");
        assertThat(apply(moved.replace("prompt: p", "prompt: q")).ok()).contains("3 unchanged");
        assertThat(apply(cli("task", "export").ok()).ok()).contains("3 unchanged");
        assertThat(cli("task", "export", "--unfinished").ok()).contains("later").doesNotContain("soon");
        assertThat(new TestTask(user, tasks().get(0)).runs()).hasSize(1);
    }

    @Test
    void anExportChangesNothingHereAndMakesTheSameTasksElsewhere() throws IOException {
        cli("task", "apply", "examples/tasks.yaml").ok();
        user.create(
                "{'name': '天气', 'display_name': 'no', 'prompt': ' a\\r\\nb ', 'jitter': '90s', 'end_at': '2199-01-01T00:00:00+02:00', 'max_runs': 3}");
        user.create("{'name': '2024', 'description': '*bold*', 'executor': 'external', 'reply_to': 'silent'}");
        JsonNode before = tasks();
        String yaml = cli("task", "export").ok();

        assertThat(yaml).contains("- name: Weather Report").doesNotContain("owner", "overlap");
        assertThat(apply(yaml).ok()).contains("4 unchanged");
        assertThat(apply(cli("task", "export", "--json").ok()).ok()).contains("4 unchanged");
        assertThat(tasks()).isEqualTo(before);

        String other = server.user("member", "files").token();
        server.cli("task", "apply", write(yaml.getBytes(UTF_8)), "--token", other)
                .ok();
        assertThat(server.cli("task", "export", "--token", other).ok()).isEqualTo(yaml);
    }

    @Test
    void anOperatorsExportKeepsOwnersAndAgentsNamesApart() throws IOException {
        user.create("{'name': 'Same'}");
        String agent = user.post("/api/v1/users/me/tokens", ApiClient.json("{'agent': 'bot'}"))
                .expect(201)
                .path("token")
                .asText();
        server.api(agent).create("{'name': 'Same'}");
        String yaml = server.cli("task", "export", "--owner", user.name()).ok();

        assertThat(yaml).contains("owner: " + user.name(), "agent:bot:same");
        assertThat(server.cli("task", "apply", write(yaml.getBytes(UTF_8))).ok())
                .contains("0 created, 0 updated, 2 unchanged");
        assertThat(server.cli("task", "export", "--search", "sys:").ok()).doesNotContain("sys:");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileFromWindowsWithCapitalsReadsTheSame(String charset) throws IOException {
        apply(TWO).ok();
        String typed =
                "\uFEFF" + TWO.replace("tasks", "Tasks").replace("name", "NAME").replace("\n", "\r\n");

        assertThat(cli("task", "apply", write(typed.getBytes(Charset.forName(charset))))
                        .ok())
                .contains("2 unchanged");
    }

    @Test
    void valuesAsPeopleTypeThemAreStoredAsMeant() throws IOException {
        String file = write("""
                # Für später
                - name: 2035
                  schedule: 900h
                  prompt: no
                  enabled: no
                  retries: "3"
                  start_at: 2035-02-15 14:00:00 +0100
                """.getBytes(ISO_8859_1));
        cli("task", "apply", file).ok();

        assertThat(Stream.of("display_name", "prompt", "state", "retries", "start_at")
                        .map(field -> tasks().get(0).path(field).asText()))
                .containsExactly("2035", "no", "paused", "3", "2035-02-15T13:00:00Z");
        assertThat(cli("task", "apply", file).ok()).contains("1 unchanged");
    }

    @Test
    void importingACrontabTwiceMakesItsTasksOnceAndSaysWhatCommandsBecome() throws IOException {
        String crontab = "CRON_TZ=Asia/Tokyo\n# New year\n@yearly greet --all\n0 0 1 7 * greet --all\n";
        Console first = cli("task", "import-crontab", write(crontab.getBytes(UTF_8)));

        assertThat(first.ok()).contains("2 created");
        assertThat(first.err()).contains("no shell command will be run");
        assertThat(tasks().findValuesAsText("timezone")).containsOnly("Asia/Tokyo");
        assertThat(cli("task", "import-crontab", write(crontab.getBytes(UTF_8))).ok())
                .contains("2 unchanged");
        assertThat(cli("task", "import-crontab", write((crontab + "@yearly more\n61 * * * * late").getBytes(UTF_8)))
                        .failure())
                .contains("line 6: schedule", "61");
        assertThat(tasks()).hasSize(2);
    }

    private JsonNode tasks() {
        return user.get("/api/v1/tasks").expect(200).path("tasks");
    }

    private Console apply(String text, String... flags) throws IOException {
        return cli(Stream.concat(Stream.of("task", "apply", write(text.getBytes(UTF_8))), Stream.of(flags))
                .toArray(String[]::new));
    }

    private String write(byte[] content) throws IOException {
        return Files.write(directory.resolve("tasks"), content).toString();
    }

    private Console cli(String... args) {
        return Console.run(Map.of("TICKHOUSE_URL", server.url(), "TICKHOUSE_TOKEN", user.token()), args);
    }
}
