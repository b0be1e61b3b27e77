package dev.tickhouse.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/**
 * A model's server that speaks OpenAI's chat completions and Anthropic's messages, and refuses the requests that they
 * refuse. It reads its sockets itself, so that it can tell when a client hangs up.
 */
public final class FakeModel implements AutoCloseable {
    public static final String KEY = "sk-fake-0123456789abcdef";

    /** What each answer is said to cost: 70 in and 30 out. */
    public static final int TOKENS = 100;

    public sealed interface Answer {}

    public record Say(String text) implements Answer {}

    /** {@code arguments} go out as they are, but for single quotes becoming double ones. */
    public record Use(String tool, String arguments) implements Answer {}

    /** Any response at all. {@code headers} are whole lines. */
    public record Raw(int status, String body, List<String> headers) implements Answer {}

    /** No response, until the client closes the connection. */
    public record Hang() implements Answer {}

    private final ServerSocket socket;
    private final Queue<ModelRequest> requests = new ConcurrentLinkedQueue<>();
    private final AtomicInteger hanging = new AtomicInteger();
    private volatile Function<ModelRequest, Answer> script;

    public FakeModel() {
        try {
            socket = new ServerSocket(0, 2_048, InetAddress.getLoopbackAddress());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        reset();
        Thread.startVirtualThread(this::accept);
    }

    /** An error in the shape that both protocols share. */
    public static Answer error(int status, String message, String... headers) {
        ObjectNode body = Json.object().put("type", "error");
        body.putObject("error").put("type", "api_error").put("message", message);
        return new Raw(status, body.toString(), List.of(headers));
    }

    public String url() {
        return "http://127.0.0.1:" + socket.getLocalPort() + "/v1";
    }

    /** A server's settings for the default model {@code gpt}, and {@code claude} on the other protocol. */
    public Map<String, String> settings() {
        return new HashMap<>(Map.of(
                "TICKHOUSE_MODEL_URL",
                url(),
                "TICKHOUSE_MODEL",
                "gpt",
                "TICKHOUSE_MODEL_KEY",
                KEY,
                "TICKHOUSE_MODELS",
                ApiClient.json("{'claude': %s}", spec("anthropic")).toString()));
    }

    /** An entry for the setting {@code models}. */
    public ObjectNode spec(String provider) {
        return Json.object()
                .put("provider", provider)
                .put("url", url())
                .put("model", "fake-1")
                .put("key", KEY);
    }

    /** Forgets the requests, and goes back to answering "Re: " and the prompt. */
    public void reset() {
        answer(request -> new Say("Re: " + request.prompt()));
    }

    /** Forgets the requests, and answers each later one on its own thread. */
    public void answer(Function<ModelRequest, Answer> next) {
        requests.clear();
        script = next;
    }

    /** Gives these answers in turn, and the last one for ever. */
    public void answerInTurn(Answer... answers) {
        AtomicInteger turn = new AtomicInteger();
        answer(_ -> answers[Math.min(turn.getAndIncrement(), answers.length - 1)]);
    }

    public List<ModelRequest> requests() {
        return List.copyOf(requests);
    }

    public ModelRequest last() {
        return requests().getLast();
    }

    /** Waits until exactly this many clients are kept waiting by {@link Hang}. */
    public void awaitHanging(int count) {
        Waiting.patiently().until(hanging::get, now -> now == count);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private void accept() {
        try {
            while (true) {
                Socket client = socket.accept();
                Thread.startVirtualThread(() -> serve(client));
            }
        } catch (IOException closed) {
            // The test is over.
        }
    }

    private void serve(Socket client) {
        try (client) {
            InputStream in = new BufferedInputStream(client.getInputStream());
            String start = line(in);
            Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
            for (String line = line(in); !line.isEmpty(); line = line(in)) {
                headers.put(
                        line.substring(0, line.indexOf(':')),
                        line.substring(line.indexOf(':') + 1).strip());
            }
            JsonNode body = Json.parse(in.readNBytes(Integer.parseInt(headers.getOrDefault("Content-Length", "0"))));
            ModelRequest request = new ModelRequest(start.startsWith("POST /v1/messages "), headers, body);
            switch (decide(start, request)) {
                case Raw raw -> send(client, raw);
                case Hang _ -> hang(in);
                case Answer answer ->
                    send(
                            client,
                            new Raw(
                                    200,
                                    (request.anthropic() ? message(answer) : completion(answer)).toString(),
                                    List.of()));
            }
        } catch (IOException gone) {
            // A client may hang up at any time.
        }
    }

    private Answer decide(String start, ModelRequest request) {
        if (!request.anthropic() && !start.startsWith("POST /v1/chat/completions ")) {
            return error(404, "no such route");
        }
        if (!(request.anthropic() ? KEY : "Bearer " + KEY)
                .equals(request.headers().get(request.anthropic() ? "x-api-key" : "Authorization"))) {
            return error(401, "invalid key");
        }
        requests.add(request);
        return request.fault().map(fault -> error(400, fault)).orElseGet(() -> script.apply(request));
    }

    private void hang(InputStream in) throws IOException {
        hanging.incrementAndGet();
        try {
            in.transferTo(OutputStream.nullOutputStream());
        } finally {
            hanging.decrementAndGet();
        }
    }

    private static ObjectNode completion(Answer answer) {
        ObjectNode json = ApiClient.json("""
                {'id': 'chatcmpl-1', 'object': 'chat.completion', 'created': 1, 'model': 'fake-1',
                 'usage': {'prompt_tokens': 70, 'completion_tokens': 30, 'total_tokens': 100}}""");
        ObjectNode choice = json.putArray("choices")
                .addObject()
                .put("index", 0)
                .put("finish_reason", answer instanceof Use ? "tool_calls" : "stop");
        ObjectNode message = choice.putObject("message")
                .put("role", "assistant")
                .put("content", answer instanceof Say say ? say.text() : null);
        if (answer instanceof Use use) {
            message.putArray("tool_calls")
                    .addObject()
                    .put("id", "call_" + UUID.randomUUID())
                    .put("type", "function")
                    .putObject("function")
                    .put("name", use.tool())
                    .put("arguments", use.arguments().replace('\'', '"'));
        }
        return json;
    }

    private static ObjectNode message(Answer answer) {
        ObjectNode json = ApiClient.json("""
                {'id': 'msg_1', 'type': 'message', 'role': 'assistant', 'model': 'fake-1', 'stop_sequence': null,
                 'usage': {'input_tokens': 70, 'output_tokens': 30}}""");
        ObjectNode block = json.put("stop_reason", answer instanceof Use ? "tool_use" : "end_turn")
                .putArray("content")
                .addObject();
        if (answer instanceof Use use) {
            block.put("type", "tool_use")
                    .put("id", "toolu_" + UUID.randomUUID())
                    .put("name", use.tool())
                    .set("input", Json.parse(use.arguments().replace('\'', '"')));
        } else if (answer instanceof Say say) {
            block.put("type", "text").put("text", say.text());
        }
        return json;
    }

    private static void send(Socket client, Raw raw) throws IOException {
        List<String> lines = new ArrayList<>(
                List.of("HTTP/1.1 " + raw.status() + " Fake", "Connection: close", "Content-Type: application/json"));
        lines.addAll(raw.headers());
        lines.addAll(List.of("Content-Length: " + raw.body().getBytes(UTF_8).length, "", raw.body()));
        client.getOutputStream().write(String.join("\r\n", lines).getBytes(UTF_8));
    }

    private static String line(InputStream in) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n' && next >= 0; next = in.read()) {
            line.append((char) next);
        }
        return line.toString().strip();
    }
}
