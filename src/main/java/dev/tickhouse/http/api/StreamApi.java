package dev.tickhouse.http.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.tickhouse.access.Role;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.stream.StreamReader;
import dev.tickhouse.stream.StreamSummary;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Page;
import io.helidon.http.Method;
import java.math.BigInteger;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** The endpoints that list and read streams. Any server answers them. */
public record StreamApi(StreamReader reader) implements Api {
    static final String STREAM = "/api/v1/streams/{name}";
    private static final Duration MAX_WAIT = Duration.ofSeconds(60);

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(Method.GET, "/api/v1/streams", Role.MEMBER, "List streams", this::list),
                new Endpoint(
                        Method.GET,
                        STREAM,
                        Role.MEMBER,
                        "Show a stream, with the fields of its recent rows",
                        this::show),
                new Endpoint(
                        Method.GET,
                        STREAM + "/rows",
                        Role.MEMBER,
                        "Read a stream's newest rows, or those after a cursor",
                        this::rows));
    }

    /** The stream that a request names. */
    static StreamKey key(Call call) {
        return new StreamKey(owner(call), StreamKey.requireName(call.path("name")));
    }

    private static String owner(Call call) {
        return call.query("owner").isEmpty() ? call.caller().name() : call.query("owner");
    }

    private Reply list(Call call) {
        Stream<StreamKey> keys = reader.readable(call.caller(), owner(call)).stream()
                .filter(key -> call.query("owner").isEmpty() || key.owner().equals(call.query("owner")));
        if (!call.query("cursor").isEmpty()) {
            StreamKey last = listCursor(call.query("cursor"));
            keys = keys.filter(key -> StreamReader.order(call.caller()).compare(key, last) > 0);
        }
        Page<StreamKey> page = Page.of(
                keys.limit(call.limit() + 1L).toList(),
                call.limit(),
                key -> HexFormat.of().formatHex(key.toString().getBytes(UTF_8)));
        return Reply.page(
                "streams",
                new Page<>(reader.summaries(call.caller(), page.items()), page.nextCursor()),
                StreamSummary::toJson);
    }

    private static StreamKey listCursor(String text) {
        try {
            return StreamKey.parse(new String(HexFormat.of().parseHex(text), UTF_8), "");
        } catch (IllegalArgumentException | Refusal e) {
            throw Refusal.invalid(
                    "cursor", Refusal.quote(text) + " is not a cursor; send the next_cursor of the page before");
        }
    }

    private Reply show(Call call) {
        ObjectNode json = reader.summary(call.caller(), key(call)).toJson();
        ArrayNode fields = json.putArray("fields");
        reader.sample(call.caller(), key(call), 0)
                .fields()
                .forEach((path, types) ->
                        types.forEach(fields.addObject().put("path", path).putArray("types")::add));
        return Reply.ok(json);
    }

    private Reply rows(Call call) {
        String cursor = call.query("cursor");
        if (cursor.isEmpty() && !call.query("wait").isEmpty()) {
            throw Refusal.invalid(
                    "wait", "needs a cursor: the next_cursor of an earlier answer, or 0 for the oldest row");
        }
        StreamReader.RowPage page = cursor.isEmpty()
                ? reader.peek(call.caller(), key(call), call.limit())
                : reader.follow(
                        () -> call.callerNow(Role.MEMBER), key(call), position(cursor), call.limit(), waitOf(call));
        return Reply.page(
                "rows",
                new Page<>(page.rows(), String.valueOf(page.next())),
                row -> Json.object()
                        .put("cursor", String.valueOf(row.position()))
                        .put("received_at", Json.instant(row.receivedAt()))
                        .putRawValue("data", new RawValue(row.data())));
    }

    private static long position(String cursor) {
        if (!cursor.matches("\\d{1,19}") || new BigInteger(cursor).bitLength() >= Long.SIZE) {
            throw Refusal.invalid(
                    "cursor",
                    Refusal.quote(cursor)
                            + " is not a cursor; send the next_cursor of an earlier answer, or 0 for the oldest row");
        }
        return Long.parseLong(cursor);
    }

    private static Duration waitOf(Call call) {
        String text = call.query("wait");
        Duration wait = text.isEmpty() ? Duration.ZERO : Fields.parsing("wait", () -> Durations.parse(text));
        if (wait.compareTo(MAX_WAIT) > 0) {
            throw Refusal.invalid("wait", "must be at most " + MAX_WAIT.toSeconds() + "s");
        }
        return wait;
    }
}
