package dev.tickhouse.http.forward;

import dev.tickhouse.cluster.Membership;
import dev.tickhouse.cluster.OwnedPartitions;
import dev.tickhouse.cluster.Roster;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Reply;
import dev.tickhouse.http.Warnings;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Threads;
import io.helidon.http.HeaderName;
import io.helidon.http.HeaderNames;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Forwards requests to the servers that hold other partitions. Thread-safe. */
public final class Peers {
    /** Marks a request that has been forwarded, and must not be forwarded again. */
    public static final HeaderName FORWARDED = HeaderNames.create("X-Tickhouse-Forwarded");

    /** Marks the answer to a post that an earlier one with its idempotency key had stored. */
    public static final String REPLAYED = "Idempotent-Replayed";

    static final int MISDIRECTED = 421;

    private static final Duration TAKEOVER_TIMEOUT = Duration.ofSeconds(20);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(200);
    private static final List<HeaderName> PASSED = Stream.of(
                    "Authorization",
                    "Cookie",
                    "Content-Type",
                    "MCP-Protocol-Version",
                    "Idempotency-Key",
                    "If-Match",
                    "X-ClickHouse-Key",
                    "X-ClickHouse-Format",
                    "X-ClickHouse-Database",
                    // What the senders of webhooks sign and name their deliveries with.
                    "X-Hub-Signature-256",
                    "X-GitHub-Delivery",
                    "X-GitHub-Event",
                    "Stripe-Signature",
                    "webhook-id",
                    "webhook-timestamp",
                    "webhook-signature",
                    "svix-id",
                    "svix-timestamp",
                    "svix-signature")
            .map(HeaderNames::create)
            .toList();
    private static final List<String> PASSED_BACK = List.of(
            "Location",
            Warnings.HEADER,
            "Retry-After",
            REPLAYED,
            "ETag",
            "X-ClickHouse-Format",
            "X-ClickHouse-Timezone",
            "X-ClickHouse-Summary",
            "X-ClickHouse-Exception-Code");

    private final Membership membership;
    private final OwnedPartitions owned;
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .connectTimeout(Duration.ofSeconds(2))
            .build();

    public Peers(Membership membership, OwnedPartitions owned) {
        this.membership = membership;
        this.owned = owned;
    }

    /** Forwards to the partition's holder, waiting through a takeover. Empty if this server is the holder. */
    public Optional<Reply> pass(Call call, int partition) throws IOException {
        long began = System.nanoTime();
        while (!owned.held().has(partition)) {
            if (call.headers().contains(FORWARDED)) {
                return Optional.of(Reply.problem(
                        MISDIRECTED, null, OwnedPartitions.elsewhere().getMessage()));
            }
            Optional<HttpResponse<byte[]>> answer = Optional.empty();
            Optional<Roster.Member> holder = holderOf(partition);
            if (holder.isPresent()) {
                answer = send(
                        call,
                        holder.get(),
                        call.body(),
                        () -> membership.roster().living().stream()
                                .anyMatch(member ->
                                        member.id().equals(holder.get().id())));
            }
            if (answer.isPresent() && answer.get().statusCode() != MISDIRECTED) {
                call.passedOn();
                return answer.map(Peers::reply);
            }
            if (System.nanoTime() - began > TAKEOVER_TIMEOUT.toNanos()) {
                throw new Refusal(
                        Refusal.Kind.UNAVAILABLE, "no server holds that owner's tasks at the moment; try again");
            }
            Threads.pause(POLL_INTERVAL);
        }
        return Optional.empty();
    }

    /** The partition's holder, if it is renewing its lease on time. */
    public Optional<Roster.Member> holderOf(int partition) {
        return membership.roster().holderOf(partition).filter(membership::responsive);
    }

    public boolean holds(int partition) {
        return owned.held().has(partition);
    }

    /** Passes on part of a block of triggers. It gives up early, since the rows stay due and the others wait. */
    public Optional<HttpResponse<byte[]>> relay(Call call, Roster.Member holder, byte[] lines) {
        try {
            return send(call, holder, lines, () -> membership.responsive(holder));
        } catch (Refusal unanswered) {
            return Optional.empty();
        }
    }

    /** Empty if the request did not reach the holder, and so can be sent again. */
    private Optional<HttpResponse<byte[]>> send(
            Call call, Roster.Member holder, byte[] body, BooleanSupplier keepWaiting) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(holder.url() + call.target()))
                .method(call.method(), HttpRequest.BodyPublishers.ofByteArray(body))
                .header(FORWARDED.defaultCase(), "1")
                .header(Call.ORIGIN, call.origin());
        PASSED.forEach(
                name -> call.headers().first(name).ifPresent(value -> request.header(name.defaultCase(), value)));
        CompletableFuture<HttpResponse<byte[]>> answer =
                http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        try {
            while (keepWaiting.getAsBoolean()) {
                try {
                    return Optional.of(answer.get(POLL_INTERVAL.toMillis(), TimeUnit.MILLISECONDS));
                } catch (TimeoutException notYet) {
                    // The holder's lease says how long to wait.
                }
            }
        } catch (ExecutionException e) {
            if (e.getCause() instanceof ConnectException || e.getCause() instanceof HttpConnectTimeoutException) {
                return Optional.empty();
            }
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        } finally {
            answer.cancel(true);
        }
        throw new Refusal(
                Refusal.Kind.UNAVAILABLE,
                "the server that holds these tasks went quiet; try again, and look first whether a change was stored");
    }

    private static Reply reply(HttpResponse<byte[]> answer) {
        Reply reply = answer.body().length == 0
                ? Reply.empty(answer.statusCode())
                : Reply.bytes(
                        answer.statusCode(),
                        answer.headers().firstValue("Content-Type").orElse("application/json"),
                        answer.body());
        for (String name : PASSED_BACK) {
            Optional<String> value = answer.headers().firstValue(name);
            reply = value.isPresent() ? reply.with(name, value.get()) : reply;
        }
        return reply;
    }
}
