package dev.tickhouse.agent.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.langchain4j.http.client.HttpClientBuilder;
import dev.langchain4j.http.client.SuccessfulHttpResponse;
import dev.langchain4j.http.client.sse.ServerSentEventListener;
import dev.langchain4j.http.client.sse.ServerSentEventParser;
import dev.tickhouse.route.Reason;
import dev.tickhouse.route.RouteFailure;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * The HTTP under LangChain4j. It is our own because the library's errors drop {@code Retry-After} and quote the body,
 * which may echo the key. A wait holds no platform thread, and a timeout or an interrupt closes the connection.
 */
final class Transport implements dev.langchain4j.http.client.HttpClient, HttpClientBuilder {
    private static final int TRIES = 3;
    private static final int MAX_BODY = 8 << 20;
    private static final Duration CONNECT = Duration.ofSeconds(20);
    private static final Duration FIRST_PAUSE = Duration.ofMillis(500);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);

    /** A shorter key is a placeholder such as "ollama", and hiding it would garble answers. */
    private static final int SHORTEST_SECRET = 8;

    private final ModelSpec spec;
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(CONNECT)
            .executor(Thread::startVirtualThread)
            .build();

    Transport(ModelSpec spec) {
        this.spec = spec;
    }

    @Override
    public SuccessfulHttpResponse execute(dev.langchain4j.http.client.HttpRequest call) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(call.url())).POST(HttpRequest.BodyPublishers.ofString(call.body()));
        call.headers().forEach((name, values) -> values.forEach(value -> request.header(name, value)));
        for (int tries = 1; ; tries++) {
            Duration pause = FIRST_PAUSE
                    .multipliedBy(tries)
                    .plusMillis(ThreadLocalRandom.current().nextInt(250));
            RouteFailure failure;
            try {
                HttpResponse<String> response = send(request.build());
                if (response.statusCode() / 100 == 2) {
                    return SuccessfulHttpResponse.builder()
                            .statusCode(response.statusCode())
                            .body(redact(response.body()))
                            .build();
                }
                Optional<Duration> asked =
                        response.headers().firstValue("Retry-After").flatMap(Transport::retryAfter);
                pause = asked.orElse(pause);
                failure = failure(response, asked);
            } catch (ExecutionException e) {
                Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
                failure = failure(
                        Reason.MODEL_ERROR,
                        cause instanceof ConnectException
                                ? "cannot be reached"
                                : "broke off: " + redact(Text.describe(cause)));
            }
            if (tries == TRIES || failure.reason() == Reason.MODEL_REFUSED || pause.compareTo(LONGEST_PAUSE) > 0) {
                throw failure;
            }
            Threads.pause(pause);
        }
    }

    RouteFailure failure(Reason reason, String what) {
        return new RouteFailure(reason, "the model " + spec.name() + " " + what);
    }

    void close() {
        http.shutdownNow();
    }

    private HttpResponse<String> send(HttpRequest request) throws ExecutionException {
        Future<HttpResponse<String>> response = http.sendAsync(
                request, HttpResponse.BodyHandlers.limiting(HttpResponse.BodyHandlers.ofString(UTF_8), MAX_BODY));
        try {
            // The request's own timeout would not cover a body that stalls.
            return response.get(spec.timeout().toMillis(), TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            throw failure(Reason.TIMEOUT, "gave no answer within " + Durations.format(spec.timeout()));
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        } finally {
            response.cancel(true);
        }
    }

    private RouteFailure failure(HttpResponse<String> response, Optional<Duration> wait) {
        int status = response.statusCode();
        Reason reason = status == 429
                ? Reason.RATE_LIMITED
                : status >= 500 || status == 408 ? Reason.MODEL_ERROR : Reason.MODEL_REFUSED;
        // What is said about a wrong key quotes parts of it, which cannot be recognised and hidden.
        String detail =
                status == 401 ? "its key was not accepted" : Text.abbreviate(redact(message(response.body())), 500);
        String advice = wait.map(time -> " and asked for a wait of " + time.toSeconds() + "s")
                .orElse("");
        return failure(reason, "answered " + status + advice + (detail.isEmpty() ? "" : ": " + detail));
    }

    private static String message(String body) {
        try {
            JsonNode error = Json.parse(body).path("error");
            return error.isTextual() ? error.asText() : error.path("message").asText(body);
        } catch (Refusal notJson) {
            return body.strip();
        }
    }

    private String redact(String text) {
        return spec.key().length() < SHORTEST_SECRET ? text : text.replace(spec.key(), "[key]");
    }

    /** Seconds, or an HTTP date. */
    private static Optional<Duration> retryAfter(String header) {
        if (header.matches("\\d{1,9}(\\.\\d+)?")) {
            return Optional.of(Duration.ofSeconds((long) Math.ceil(Double.parseDouble(header))));
        }
        try {
            Duration wait = Duration.between(
                    Instant.now(),
                    ZonedDateTime.parse(header, DateTimeFormatter.RFC_1123_DATE_TIME)
                            .toInstant());
            return Optional.of(wait.isNegative() ? Duration.ZERO : wait);
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    @Override
    public void execute(
            dev.langchain4j.http.client.HttpRequest call,
            ServerSentEventParser parser,
            ServerSentEventListener listener) {
        throw new UnsupportedOperationException("answers are not streamed");
    }

    // As a builder it has nothing to build, and its timeouts are the model's.

    @Override
    public Transport build() {
        return this;
    }

    @Override
    public Duration connectTimeout() {
        return CONNECT;
    }

    @Override
    public Transport connectTimeout(Duration ignored) {
        return this;
    }

    @Override
    public Duration readTimeout() {
        return spec.timeout();
    }

    @Override
    public Transport readTimeout(Duration ignored) {
        return this;
    }
}
