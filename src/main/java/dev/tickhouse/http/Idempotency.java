package dev.tickhouse.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.tickhouse.access.Caller;
import dev.tickhouse.http.IdempotencyStore.KeyedRequest;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Secrets;
import dev.tickhouse.support.Threads;
import dev.tickhouse.support.Ulid;
import io.helidon.http.HeaderNames;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;

/**
 * Gives a repeat of a request with the same {@code Idempotency-Key} the first answer. The key is stored before the work
 * begins and the answer after it, so a repeat can tell that a crash came between. Repeats that come together take turns.
 */
public final class Idempotency {
    public static final Duration KEPT = Duration.ofDays(1);
    static final String HEADER = "Idempotency-Key";

    /**
     * One try at a request.
     *
     * @param key the same for each try, and for no other request
     * @param startedAt that of the first try
     * @param resumed whether an earlier try may have done the work and got no further
     */
    public record KeyedTry(String key, Instant startedAt, boolean resumed) {}

    /** A JSON answer, and the tasks that it tells of, so that a purge of one finds it. */
    public record KeyedAnswer(int status, JsonNode body, List<String> taskIds) {}

    @FunctionalInterface
    public interface KeyedWork {
        KeyedAnswer run(KeyedTry attempt) throws IOException;
    }

    private final IdempotencyStore store;
    private final InstantSource clock;
    private final LoadingCache<String, ReentrantLock> locks =
            Caffeine.newBuilder().weakValues().build(_ -> new ReentrantLock());

    public Idempotency(IdempotencyStore store, InstantSource clock) {
        this.store = store;
        this.clock = clock;
    }

    /** Does the work, unless it was done under the call's key. {@code reply} makes the response of either answer. */
    public Reply once(Call call, KeyedWork work, Function<KeyedAnswer, Reply> reply) throws IOException {
        Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
        Optional<String> key = call.headers().first(HeaderNames.create(HEADER)).map(String::strip);
        if (key.isEmpty()) {
            return reply.apply(work.run(new KeyedTry(Ulid.next(now), now, false)));
        }
        if (key.get().isEmpty() || key.get().length() > 255) {
            throw Refusal.invalid(HEADER, "must have 1 to 255 characters, such as a UUID");
        }
        Caller caller = call.caller();
        String id = digest(Json.array()
                .add(caller.name())
                .add(caller.agent())
                .add(key.get())
                .toString());
        String request = digest(call.target() + " " + canonical(call));
        ReentrantLock lock = locks.get(id);
        Threads.block(lock::lockInterruptibly);
        try {
            Optional<KeyedRequest> stored = store.find(id);
            KeyedRequest earlier = stored.filter(found -> !found.request().isEmpty()
                            && found.startedAt().plus(KEPT).isAfter(now))
                    .orElse(null);
            if (earlier != null && !earlier.request().equals(request)) {
                throw Refusal.invalid(HEADER, "was used for another request; send a new key with a new request");
            }
            if (earlier != null && !earlier.answer().isEmpty()) {
                String[] answer = new String(store.open(earlier.answer()), UTF_8).split(" ", 2);
                return reply.apply(
                                new KeyedAnswer(Integer.parseInt(answer[0]), Json.parse(answer[1]), earlier.taskIds()))
                        .with("Idempotent-Replayed", "true");
            }
            KeyedRequest begun = earlier;
            if (begun == null) {
                begun = new KeyedRequest(
                        id,
                        stored.map(KeyedRequest::version).orElse(0L) + 1,
                        caller.name(),
                        request,
                        now,
                        "",
                        List.of());
                store.write(begun);
            }
            return reply.apply(finish(begun, earlier != null, work));
        } finally {
            lock.unlock();
        }
    }

    private KeyedAnswer finish(KeyedRequest begun, boolean resumed, KeyedWork work) throws IOException {
        KeyedAnswer answer;
        try {
            answer = work.run(new KeyedTry(begun.id(), begun.startedAt(), resumed));
        } catch (Refusal refusal) {
            // Nothing was done, so the key is free for a corrected request.
            if (!resumed) {
                store.write(begun.ended("", "", List.of()));
            }
            throw refusal;
        }
        store.write(begun.ended(
                begun.request(),
                store.seal((answer.status() + " " + Json.text(answer.body())).getBytes(UTF_8)),
                answer.taskIds()));
        return answer;
    }

    /** The same for a body that a client has encoded again, with other spaces or another order of fields. */
    private static String canonical(Call call) throws IOException {
        try {
            return Json.MAPPER
                    .writer()
                    .with(JsonNodeFeature.WRITE_PROPERTIES_SORTED)
                    .writeValueAsString(call.json());
        } catch (Refusal notJson) {
            return new String(call.body(), UTF_8);
        }
    }

    private static String digest(String text) {
        return HexFormat.of().formatHex(Secrets.sha256(text));
    }
}
