package dev.tickhouse.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.access.TokenScope;
import dev.tickhouse.stream.TestStream;
import dev.tickhouse.support.Resources;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.TestServer;
import dev.tickhouse.testing.TestTask;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/**
 * Every route against every role. The table is {@code access.txt}; a route that is not in it fails this test, so none
 * can be added without a decision on who may call it.
 */
@Tag("slow")
class AccessTest {
    private static final List<String> CALLERS =
            List.of("nobody", "analyst", "owner", "colleague", "admin", "outsider", "operator");

    private final TestServer server = TestServer.shared();

    private static Stream<List<String>> table() {
        return Resources.text("access.txt")
                .lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .map(line -> List.of(line.split("\\s+", 10)));
    }

    /** A stream's name means the caller's own, unless the query names an owner. */
    private static String path(List<String> row) {
        return row.get(1) + (row.get(1).startsWith("/api/v1/streams/") ? "?owner={user}" : "");
    }

    @Test
    void theTableHasEveryRoute() {
        assertThat(table().map(row -> row.get(0) + " " + row.get(1)))
                .containsExactlyInAnyOrderElementsOf(server.endpoints().stream()
                        .map(endpoint -> endpoint.method().text() + " " + endpoint.path())
                        .toList());
    }

    @TestFactory
    Stream<DynamicTest> eachCallerGetsWhatTheTableSays() {
        String org = "org-" + UUID.randomUUID();
        Map<String, ApiClient> callers = new HashMap<>(Map.of(
                "nobody", server.api(null),
                "analyst", server.user("analyst", org),
                "colleague", server.user("member", org),
                "admin", server.user("admin", org),
                "outsider", server.user("admin", org + "x"),
                "operator", server.api()));
        Belongings things = new Belongings(server, org);
        return table().map(row -> DynamicTest.dynamicTest(row.get(0) + " " + row.get(1), () -> {
            List<String> statuses = new ArrayList<>();
            for (String caller : CALLERS) {
                callers.put("owner", things.owner());
                String body = row.size() > 9 ? things.fill(row.get(9)) : null;
                int status = callers.get(caller)
                        .send(row.get(0), things.fill(path(row)), body)
                        .status();
                statuses.add(String.valueOf(status));
                if (row.get(0).equals("DELETE") && status / 100 == 2) {
                    things.renew();
                }
            }
            assertThat(statuses).as(String.join(" ", CALLERS)).isEqualTo(row.subList(2, 9));
        }));
    }

    /** A token with one scope is let in exactly where {@code access-scopes.txt} says. Its user's role would allow all. */
    @TestFactory
    Stream<DynamicTest> eachScopeOpensOnlyItsRoutes() {
        Map<String, List<String>> opened = new HashMap<>();
        List<String> scopes = List.of();
        for (String line : Resources.text("access-scopes.txt").lines().toList()) {
            if (line.startsWith("[")) {
                scopes = List.of(line.substring(1, line.length() - 1).split(" ", -1));
            } else if (!line.isBlank() && !line.startsWith("#")) {
                opened.put(line, scopes);
            }
        }
        assertThat(table().map(row -> row.get(0) + " " + row.get(1))).containsAll(opened.keySet());
        ApiClient operator = server.user("operator", "org-" + UUID.randomUUID());
        return Stream.of(TokenScope.values())
                .map(TokenScope::wire)
                .map(scope -> DynamicTest.dynamicTest(scope, () -> {
                    ApiClient scoped = server.api(
                            operator.post("/api/v1/users/me/tokens", ApiClient.json("{'scopes': ['%s']}", scope))
                                    .expect(201)
                                    .path("token")
                                    .asText());
                    // The paths name nothing that exists and the body is no request, so a call that is let in changes
                    // nothing.
                    Stream<String> letIn = table().filter(row -> scoped.send(
                                                    row.get(0),
                                                    row.get(1).replaceAll("\\{\\w+}", "me"),
                                                    row.get(0).equals("GET") ? null : "[]")
                                            .status()
                                    != 403)
                            .map(row -> row.get(0) + " " + row.get(1));

                    assertThat(letIn)
                            .containsExactlyInAnyOrderElementsOf(opened.keySet().stream()
                                    .filter(route -> opened.get(route).contains(scope)
                                            || opened.get(route).contains("any"))
                                    .toList());
                }));
    }

    /** A member with one of each thing that a path can name, made when first asked for. */
    private static final class Belongings {
        private final TestServer server;
        private final String org;
        private final Map<String, String> made = new HashMap<>();
        private ApiClient owner;
        private TestTask task;

        Belongings(TestServer server, String org) {
            this.server = server;
            this.org = org;
            renew();
        }

        void renew() {
            owner = server.user("member", org);
            task = owner.create("{}");
            made.clear();
        }

        ApiClient owner() {
            return owner;
        }

        String fill(String template) {
            return Pattern.compile("\\{(\\w+)}")
                    .matcher(template)
                    .replaceAll(found -> found.group(1).equals("new")
                            ? UUID.randomUUID().toString()
                            : made.computeIfAbsent(found.group(1), this::make));
        }

        /** This server has no model that could start one. */
        private String thread() {
            String id = Ulid.next(Instant.now());
            server.sql("INSERT INTO thread_records (id, owner, org, updated_at) VALUES ('%s', '%s', '%s', now())"
                    .formatted(id, owner.name(), org));
            return id;
        }

        /** The shared server has no channel that could make one. */
        private String sentDelivery() {
            String id = UUID.randomUUID().toString();
            server.sql(
                    "INSERT INTO delivery_log (id, channel, owner, org, status, created_at) VALUES ('%s', 'email', '%s', '%s', 'sent', now())"
                            .formatted(id, owner.name(), org));
            return id;
        }

        private String stream() {
            new TestStream(owner, "orders", "").post("{}").expect(202);
            return "orders";
        }

        private String make(String kind) {
            return switch (kind) {
                case "task" -> task.id();
                case "run" -> task.runToEnd().path("id").asText();
                case "user" -> owner.name();
                case "token" ->
                    owner.post("/api/v1/users/me/tokens").expect(201).path("id").asText();
                case "name" -> stream();
                case "secret" -> new TestStream(owner, "hooked", "").hook("{}").substring("/hooks/".length());
                case "route" -> "remind";
                case "thread" -> thread();
                case "delivery" -> sentDelivery();
                case "tool" -> "list_tasks";
                case "file" -> "app.js";
                case "org" -> org;
                case "purge" ->
                    owner.delete(owner.create("{}").path() + "?purge=true")
                            .json()
                            .at("/purge/id")
                            .asText();
                default -> throw new IllegalArgumentException("say here how to make a " + kind);
            };
        }
    }
}
