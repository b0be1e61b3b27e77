package dev.tickhouse.purge;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Ulid;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A request to erase a user or a task, and how far it has come.
 *
 * @param subject the user's name, or the task's id
 * @param watched whether the server still looks for rows of it
 */
public record Purge(
        String id,
        PurgeKind kind,
        String subject,
        String owner,
        String org,
        PurgeState state,
        boolean watched,
        Instant requestedAt,
        @Nullable Instant finishedAt) {
    public enum PurgeKind {
        USER,
        TASK
    }

    public enum PurgeState {
        /** Queries may still find rows. */
        ERASING,
        /** No query finds a row, but files may still hold some. */
        ERASED,
        /** The files are gone too. */
        DONE
    }

    static Purge requested(PurgeKind kind, String subject, String owner, String org, Instant now) {
        return new Purge(Ulid.next(now), kind, subject, owner, org, PurgeState.ERASING, true, now, null);
    }

    public ObjectNode toJson() {
        return Json.object()
                .put("id", id)
                .put("kind", Text.wire(kind))
                .put("subject", subject)
                .put("state", Text.wire(state))
                .put("requested_at", requestedAt.toString())
                .put("finished_at", finishedAt == null ? null : finishedAt.toString())
                .put("url", "/api/v1/purges/" + id);
    }

    /** Its name in {@code purge_keys}, which a repeat of it shares. */
    String label() {
        return Text.wire(kind) + ":" + subject;
    }

    Purge erased() {
        return new Purge(id, kind, subject, owner, org, PurgeState.ERASED, true, requestedAt, null);
    }

    Purge done(Instant now) {
        return new Purge(id, kind, subject, owner, org, PurgeState.DONE, true, requestedAt, now);
    }

    Purge unwatched() {
        return new Purge(id, kind, subject, owner, org, state, false, requestedAt, finishedAt);
    }
}
