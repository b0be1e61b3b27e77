package dev.tickhouse.http.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.http.forward.Peers;
import dev.tickhouse.stream.StreamCatalog;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.stream.StreamReader;
import dev.tickhouse.stream.StreamRecord;
import dev.tickhouse.stream.StreamService;
import dev.tickhouse.stream.hook.HookRequest;
import dev.tickhouse.stream.hook.HookService;
import dev.tickhouse.stream.post.RowParser;
import dev.tickhouse.stream.post.StreamPoster;
import dev.tickhouse.stream.post.StreamPoster.PostReceipt;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import io.helidon.http.Method;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * The endpoints that post to streams and change them. Each request goes to the holder of the stream's owner.
 *
 * @param peers empty for a single server
 * @param publicUrl where senders reach this server; empty if that is wherever the caller does
 */
public record StreamWriteApi(
        StreamCatalog catalog,
        StreamService service,
        StreamReader reader,
        StreamPoster poster,
        HookService hooks,
        Optional<Peers> peers,
        String publicUrl)
        implements Api {
    private static final String HOOKS = "/hooks/";

    @Override
    public List<Endpoint> endpoints() {
        String stream = StreamApi.STREAM;
        return List.of(
                onHolder(Method.POST, stream, "Post rows to a stream; the first post makes it", this::post),
                onHolder(Method.PATCH, stream, "Share a stream with the org, or stop sharing it", this::update),
                onHolder(Method.DELETE, stream, "Delete a stream and its rows", this::delete),
                onHolder(Method.POST, stream + "/hook", "Make a stream's secret URL, or replace it", this::issueHook),
                onHolder(Method.DELETE, stream + "/hook", "Remove a stream's secret URL", this::removeHook),
                new Endpoint(
                        Method.POST,
                        HOOKS + "{secret}",
                        null,
                        "Post rows to a stream through its secret URL",
                        this::receive));
    }

    private Endpoint onHolder(Method method, String path, String summary, Endpoint.Handler handler) {
        return new Endpoint(method, path, Role.MEMBER, summary, call -> {
            Optional<Reply> passed = pass(call, StreamApi.key(call));
            return passed.isPresent() ? passed.get() : handler.handle(call);
        });
    }

    private Optional<Reply> pass(Call call, StreamKey key) throws IOException {
        return peers.isEmpty() ? Optional.empty() : peers.get().pass(call, Partitions.ofOwner(key.owner()));
    }

    private Reply post(Call call) throws IOException {
        StreamKey key = StreamApi.key(call);
        catalog.requireWriter(call.caller(), key);
        return accepted(poster.post(key, RowParser.parse(call.body()), call.header("Idempotency-Key")));
    }

    private Reply update(Call call) throws IOException {
        Boolean shared = call.fields("{\"shared\": true}", "shared").bool("shared");
        if (shared == null) {
            throw Refusal.invalid("shared", "is required, and is true or false");
        }
        service.share(call.caller(), StreamApi.key(call), shared);
        return Reply.ok(reader.summary(call.caller(), StreamApi.key(call)).toJson());
    }

    private Reply delete(Call call) {
        StreamKey key = StreamApi.key(call);
        service.delete(call.caller(), key);
        return Reply.ok(named(key).put("deleted", true));
    }

    private Reply issueHook(Call call) throws IOException {
        StreamKey key = StreamApi.key(call);
        HookService.IssuedHook hook =
                hooks.issue(call.caller(), key, call.optionalFields("{\"verify\": \"github\", \"secret\": \"...\"}"));
        return Reply.json(
                201,
                named(key)
                        .put("url", (publicUrl.isEmpty() ? call.origin() : publicUrl) + HOOKS + hook.secret())
                        .put("verify", Text.wire(hook.verify())));
    }

    private Reply removeHook(Call call) {
        service.removeHook(call.caller(), StreamApi.key(call));
        return Reply.ok(reader.summary(call.caller(), StreamApi.key(call)).toJson());
    }

    private Reply receive(Call call) throws IOException {
        String secret = call.path("secret");
        StreamRecord stream = catalog.byHook(secret)
                .or(() -> catalog.byHookAfterRefresh(secret))
                .orElseThrow(() -> new Refusal(
                        Refusal.Kind.NOT_FOUND, "there is no such hook; it may have been replaced or removed"));
        Optional<Reply> passed = pass(call, stream.key());
        if (passed.isPresent()) {
            return passed.get();
        }
        return accepted(hooks.receive(stream, new HookRequest(call::header, call.body())));
    }

    private static Reply accepted(PostReceipt receipt) {
        Reply reply = Reply.json(
                202, Json.object().put("stream", receipt.stream().name()).put("accepted", receipt.rows()));
        return receipt.repeated() ? reply.with(Peers.REPLAYED, "true") : reply;
    }

    private static ObjectNode named(StreamKey key) {
        return Json.object().put("name", key.name()).put("owner", key.owner());
    }
}
