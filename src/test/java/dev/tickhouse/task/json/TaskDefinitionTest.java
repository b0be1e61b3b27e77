package dev.tickhouse.task.json;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.support.Fields;
import dev.tickhouse.task.Lifecycle;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.SampleTasks;
import dev.tickhouse.task.TaskOptions;
import dev.tickhouse.task.TaskQuery;
import dev.tickhouse.task.TaskSpec;
import dev.tickhouse.task.TaskStream;
import dev.tickhouse.testing.ApiClient;
import org.junit.jupiter.api.Test;

class TaskDefinitionTest {
    @Test
    void anExportKeepsADefaultWhoseAbsenceWouldMeanSomethingElse() {
        TaskOptions quiet = TaskOptions.DEFAULT.patch(Fields.of(
                ApiClient.json("{'output_mode': 'store_only', 'notification_targets': [{'type': 'email'}]}"), "{}"));
        TaskSpec spec = new TaskSpec(
                "user_a",
                "a",
                "",
                "1h",
                "UTC",
                "remind",
                "Hello",
                "",
                Policies.DEFAULT,
                quiet,
                TaskQuery.NONE,
                TaskStream.NONE);

        ObjectNode exported =
                TaskDefinition.brief(Lifecycle.create("ada", "", spec, true, SampleTasks.T0), Caller.SYSTEM);

        assertThat(TaskOptions.DEFAULT.patch(Fields.of(exported, "{}"))).isEqualTo(quiet);
    }
}
