package dev.tickhouse.purge;

import static dev.tickhouse.testing.ApiClient.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.db.schema.Migrations;
import dev.tickhouse.stream.TestStream;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.Waiting;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PurgeRulesTest {
    private final TestServer server = TestServer.shared();

    @Test
    void everyTableIsErasedOrKeptOnPurpose() {
        Pattern table = Pattern.compile("CREATE TABLE (?:IF NOT EXISTS )?(\\w+)");
        // Other tests add tables of their own to the shared server, so the list is that of the migrations.
        Stream<String> created = Stream.concat(Migrations.FILES.stream(), Stream.of("leases.sql"))
                .flatMap(file -> Migrations.statements(file).stream())
                .flatMap(statement -> table.matcher(statement).results())
                .map(found -> found.group(1));
        assertThat(Stream.concat(PurgeTables.changed().stream(), PurgeTables.KEPT.keySet().stream()))
                .as("the tables of PurgeTables")
                .doesNotHaveDuplicates()
                .containsAll(Stream.concat(created, Stream.of("schema_migrations"))
                        .distinct()
                        .toList());
    }

    @Test
    void onlyThoseWhoMayRemoveAUserMayPurgeThem() {
        String org = "org-" + UUID.randomUUID();
        ApiClient admin = server.user("admin", org);
        ApiClient member = server.user("member", org);
        ApiClient stranger = server.user("admin", "org-" + UUID.randomUUID());
        String name = member.name();
        String analyst = server.user("analyst", org).name();
        String agent = admin.post("/api/v1/users/me/tokens", json("{'agent': 'planner'}"))
                .expect(201)
                .path("token")
                .asText();

        member.delete(purgeOf("me")).problem(403);
        server.api(agent).delete(purgeOf(name)).problem(403);
        stranger.delete(purgeOf(name)).problem(404);
        admin.delete(purgeOf(analyst)).problem(403);
        admin.delete(purgeOf("nobody-" + UUID.randomUUID())).problem(404);
        server.api().delete(purgeOf("operator")).problem(409);
        admin.delete("/api/v1/users/" + name + "?purge=maybe").problem(422);
        server.api().delete("/api/v1/users/" + analyst).expect(200);
        admin.delete(purgeOf(analyst)).problem(403);
        stranger.delete(purgeOf(analyst)).problem(404);

        assertThat(member.name()).isEqualTo(name);
        assertThat(server.count("purges WHERE org = '" + org + "' OR kind = 'user' AND subject = 'operator'"))
                .isZero();
        admin.get("/api/v1/purges/nothing").problem(404);
    }

    /** On the shared server, so that it also runs with no more than the grants of the service user. */
    @Test
    void anAdminPurgesAMemberAndFollowsThePurge() {
        String org = "org-" + UUID.randomUUID();
        ApiClient admin = server.user("admin", org);
        ApiClient member = server.user("member", org);
        String name = member.name();
        member.create("{}").runToEnd();
        TestStream stream = new TestStream(member, "orders", "");
        stream.post("{}").expect(202);
        member.delete(stream.path("")).expect(200);

        JsonNode purge = admin.delete(purgeOf(name)).expect(200).path("purge");
        assertThat(server.count("run_log WHERE owner = '" + name + "'")).isZero();
        assertThat(admin.get(purge.path("url").asText())
                        .expect(200)
                        .path("subject")
                        .asText())
                .isEqualTo(name);
        Waiting.await()
                .until(() ->
                        server.count("stream_rows WHERE owner = '" + name + "' SETTINGS apply_deleted_mask = 0") == 0);
    }

    private static String purgeOf(String user) {
        return "/api/v1/users/" + user + "?purge=true";
    }
}
