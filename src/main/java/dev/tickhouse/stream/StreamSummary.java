package dev.tickhouse.stream;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A stream as a reader sees it. The built-in stream has no time of creation.
 *
 * @param writable whether the reader may post to it and change it
 * @param hook what its hook checks; null if it has none, or if the reader may not change it
 */
public record StreamSummary(
        StreamKey key,
        boolean shared,
        boolean writable,
        StreamHook.@Nullable Verification hook,
        @Nullable Instant createdAt,
        long rows,
        @Nullable Instant lastRowAt) {
    public ObjectNode toJson() {
        ObjectNode json = Json.object()
                .put("name", key.name())
                .put("owner", key.owner())
                .put("shared", shared)
                .put("built_in", key.builtIn())
                .put("writable", writable);
        json.set("hook", hook == null ? json.nullNode() : Json.object().put("verify", Text.wire(hook)));
        return json.put("rows", rows)
                .put("last_row_at", Json.instant(lastRowAt))
                .put("created_at", Json.instant(createdAt));
    }
}
