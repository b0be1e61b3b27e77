package dev.tickhouse.support;

import com.fasterxml.jackson.databind.node.ObjectNode;
import org.jspecify.annotations.Nullable;

/**
 * Something that tasks rely on, and whether it is failing. Tasks go on firing either way.
 *
 * @param degraded null while it works
 */
public record Dependency(DependencyKind kind, String name, CallHealth.@Nullable Degraded degraded) {
    public enum DependencyKind {
        MODEL,
        CHANNEL,
        MCP_SERVER,
        DISK
    }

    /** A service's own words may quote any user's text or address, so only operators get them {@code inFull}. */
    public ObjectNode toJson(boolean inFull) {
        return Json.object()
                .put("kind", Text.wire(kind))
                .put("name", name)
                .put("status", degraded == null ? "ok" : "degraded")
                .put("error", degraded == null ? null : inFull ? degraded.error() : degraded.summary())
                .put("since", degraded == null ? null : Json.instant(degraded.since()));
    }
}
