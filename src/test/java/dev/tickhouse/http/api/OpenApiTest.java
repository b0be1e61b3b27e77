package dev.tickhouse.http.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.run.RunStatus;
import dev.tickhouse.stream.StreamHook;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Policies;
import dev.tickhouse.task.Target;
import dev.tickhouse.task.TaskOptions;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.trigger.Trigger;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OpenApiTest {
    private final TestServer server = TestServer.shared();
    private final DescribedApi described = new DescribedApi(server.api());
    private final JsonNode description = described.description;

    @Test
    void everyRouteIsDescribedAndNoOther() {
        assertThat(described.routes())
                .containsExactlyInAnyOrderElementsOf(server.endpoints().stream()
                        .map(route -> route.method() + " " + route.path().replace("*", "{rest}"))
                        .toList());
        assertThat(fields(OpenApiFiles.merged().path("routes")).stream()
                        .filter(route -> described.operation(route).isMissingNode()))
                .as("Described routes that the server lacks")
                .isEmpty();
        assertThat(description.findValuesAsText("operationId"))
                .doesNotHaveDuplicates()
                .contains("get", "post_tasks", "get_tasks_by_task_runs", "delete_users_by_user_tokens_by_token");
        assertThat(description.findValuesAsText("$ref"))
                .allMatch(reference -> description.at(reference.substring(1)).isObject());
    }

    @Test
    void everyOperationHasATypedAnswer() {
        assertThat(described.routes().stream()
                        .filter(route -> fields(described.operation(route).path("responses"))
                                .equals(List.of("default"))))
                .as("Describe the answer of each route under src/main/resources/openapi")
                .isEmpty();
    }

    @Test
    void aProblemFitsItsSchema() {
        described.check(
                "Problem", server.api().post("/api/v1/tasks", Json.object()).expect(422));
        described.check("Problem", server.api(null).get("/openapi.json").expect(401));
        described.assertAllFitted();
    }

    @Test
    void aFieldThatIsUndescribedOrMissingIsFound() {
        described.check("Note", ApiClient.json("{'extra': 1}"));
        assertThatThrownBy(described::assertAllFitted).hasMessageContainingAll("'extra'", "'text'");
    }

    @Test
    void theChoicesAreThoseOfTheCode() {
        Map.<String, Enum<?>[]>of(
                        "RunStatus", RunStatus.values(),
                        "RunTrigger", Trigger.values(),
                        "Task/properties/missed", Policies.Missed.values(),
                        "Task/properties/overlap", Policies.Overlap.values(),
                        "Task/properties/output_mode", TaskOptions.OutputMode.values(),
                        "ChannelType", Target.ChannelType.values(),
                        "HookCheck", StreamHook.Verification.values(),
                        "Task/properties/executor", TaskOptions.ExecutorKind.values())
                .forEach((field, constants) -> assertThat(description
                                .at("/components/schemas/" + field + "/enum")
                                .valueStream()
                                .filter(JsonNode::isTextual)
                                .map(JsonNode::asText))
                        .containsExactlyInAnyOrderElementsOf(
                                Stream.of(constants).map(Text::wire).toList()));
    }

    private static List<String> fields(JsonNode object) {
        return object.propertyStream().map(Map.Entry::getKey).toList();
    }
}
