package dev.tickhouse.stream;

import dev.tickhouse.support.Json;
import dev.tickhouse.testing.ApiClient;
import dev.tickhouse.testing.Instance;
import java.net.URI;
import java.util.List;
import java.util.UUID;

/** A stream through the HTTP API, as one user. {@code owner} is empty for their own. */
public record TestStream(ApiClient api, String name, String owner) {
    /** A stream of a new member, which does not exist yet. */
    public static TestStream of(Instance server, String name) {
        return new TestStream(server.user("member", "org-" + UUID.randomUUID()), name, "");
    }

    /** The same stream as another user sees it. */
    public TestStream as(ApiClient other) {
        return new TestStream(other, name, owner.isEmpty() ? api.name() : owner);
    }

    /** The path, which ends in a query. */
    public String path(String suffix) {
        return "/api/v1/streams/" + name + suffix + "?owner=" + owner;
    }

    public ApiClient.Response post(String body, String... headers) {
        return api.send("POST", path(""), body, headers);
    }

    public ApiClient.Response share(boolean shared) {
        return api.patch(path(""), Json.object().put("shared", shared));
    }

    public ApiClient.Response read(String query) {
        return api.get(path("/rows") + "&" + query);
    }

    /** The data of the first 1,000 rows, oldest first. */
    public List<String> rows() {
        return read("cursor=0&limit=1000")
                .expect(200)
                .path("rows")
                .valueStream()
                .map(row -> row.path("data").toString())
                .toList();
    }

    /** Makes a hook, and gives its path. */
    public String hook(String singleQuoted, Object... values) {
        return URI.create(api.post(path("/hook"), ApiClient.json(singleQuoted, values))
                        .expect(201)
                        .path("url")
                        .asText())
                .getPath();
    }
}
