package dev.tickhouse.tool;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.NodeScripts;
import dev.tickhouse.testing.ServerProcess;
import dev.tickhouse.testing.TestServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class McpTest {
    private final TestServer server = TestServer.shared();
    private final ApiClient member = server.user("member", "mcp");

    @ParameterizedTest
    @ValueSource(strings = {"http", "stdio"})
    void theOfficialClientListsAndCallsTools(String transport) throws IOException {
        Map<String, String> environment = Map.of("TICKHOUSE_URL", server.url(), "TICKHOUSE_TOKEN", member.token());
        List<String> target = transport.equals("http")
                ? List.of(server.url() + "/mcp")
                : ServerProcess.command(Map.of(), "mcp").command();

        JsonNode seen = NodeScripts.run(environment, "mcp-client.mjs", target);

        assertThat(seen.path("server").asText()).isEqualTo("tickhouse");
        assertThat(seen.path("tools"))
                .map(JsonNode::asText)
                .isEqualTo(member.get("/api/v1/tools")
                        .expect(200)
                        .path("tools")
                        .valueStream()
                        .map(tool -> tool.path("name").asText())
                        .toList());
        assertThat(seen.at("/created/content/0/text").asText()).contains("Created user_天气_by_mcp", "Asia/Tokyo");
        assertThat(member.get("/api/v1/tasks").expect(200).at("/tasks/0/prompt").asText())
                .isEqualTo("line one\nline two");
        assertThat(seen.at("/created/structuredContent/data/timezone").asText()).isEqualTo("Asia/Tokyo");
        assertThat(seen.path("readOnly"))
                .map(JsonNode::asText)
                .containsExactly("list_tasks", "get_task_runs", "list_streams");
        assertThat(seen.path("destructive"))
                .map(JsonNode::asText)
                .containsExactly("update_task", "delete_task", "cron");
        assertThat(seen.at("/mistake/isError").asBoolean()).isTrue();
        assertThat(seen.at("/mistake/content/0/text").asText()).contains("nmae", "takes name");
        assertThat(seen.path("unknown").asInt()).isEqualTo(-32_602);
    }

    @Test
    void theTransportRefusesWhatTheSpecificationSaysItMust() {
        String ping = "{\"jsonrpc\": \"2.0\", \"id\": 1, \"method\": \"ping\"}";
        member.send("POST", "/mcp", ping, "MCP-Protocol-Version", "1900-01-01").problem(400);
        member.send("POST", "/mcp", ping, "Origin", "http://other.example").problem(403);
        member.get("/mcp").problem(405);
        assertThat(member.send("POST", "/mcp", ping.replace("ping", "nothing"))
                        .expect(200)
                        .at("/error/code")
                        .asInt())
                .isEqualTo(-32_601);
    }
}
