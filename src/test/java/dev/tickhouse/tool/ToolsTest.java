package dev.tickhouse.tool;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import org.junit.jupiter.api.Test;

class ToolsTest {
    private final ApiClient api = TestServer.shared().api();

    @Test
    void aTaskIsCreatedListedPausedResumedAndDeletedByTools() {
        JsonNode created =
                call("create_cron_task", "{'name': 'By Tool', 'prompt': 'p', 'cron': '0 8 1 1 *', 'timezone': 'UTC'}");
        TestTask task = new TestTask(api, created.path("data"));
        assertThat(created.path("text").asText())
                .contains("user_by_tool", task.show().path("next_run_at").asText());
        assertThat(call("list_tasks", "{}").path("ok").asBoolean()).isTrue();

        call("pause_task", "{'name': 'By Tool'}");
        assertThat(task.show().path("state").asText()).isEqualTo("paused");
        call("resume_task", "{'name': 'user_by_tool'}");
        assertThat(task.show().path("state").asText()).isEqualTo("active");
        call("delete_task", "{'name': 'By Tool'}");
        api.get(task.path()).problem(404);
    }

    @Test
    void aMistakeIsAnAnswerThatSaysWhatToSend() {
        JsonNode answer = call("create_interval_task", "{'name': 'n', 'prompt': 'p', 'interval': 'often'}");
        assertThat(answer.path("ok").asBoolean()).isFalse();
        assertThat(answer.path("text").asText()).startsWith("interval: ");
        assertThat(call("pause_task", "{}").path("text").asText()).contains("name", "required");
    }

    @CanIgnoreReturnValue
    private JsonNode call(String tool, String arguments) {
        return api.post("/api/v1/tools/" + tool, json(arguments)).expect(200);
    }
}
