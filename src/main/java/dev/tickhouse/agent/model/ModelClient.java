package dev.tickhouse.agent.model;

import dev.tickhouse.agent.message.Completion;
import dev.tickhouse.agent.message.Prompt;
import dev.tickhouse.agent.protocol.ModelException;
import dev.tickhouse.agent.protocol.ModelException.Cause;
import dev.tickhouse.agent.protocol.Workaround;
import dev.tickhouse.net.CallPacer;
import dev.tickhouse.support.Dependency;
import dev.tickhouse.support.Threads;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Calls one model: waits for a permit from its queue, retries transient failures, and adapts a request whose form the
 * provider refuses. A rate limit does not count as a try. Thread-safe.
 */
final class ModelClient {
    private static final Logger LOG = LoggerFactory.getLogger(ModelClient.class);
    private static final int TRIES = 3;
    private static final Duration RETRY_PAUSE = Duration.ofMillis(500);
    private static final Duration LONGEST_RETRY_PAUSE = Duration.ofMinutes(1);

    /** For a call that is refused again and again while others get through. */
    private static final int MAX_REFUSALS = 30;

    private static final Set<Cause> FIXABLE =
            Set.of(Cause.BAD_REQUEST, Cause.NOT_FOUND, Cause.SERVER_ERROR, Cause.FAILED);

    private final ModelSpec spec;
    private final ModelHttp http;
    private final ModelQueue queue;
    private final CallPacer pacer = new CallPacer();
    private final ModelHealth health = new ModelHealth();
    private final Set<Workaround> known;
    private final Set<Workaround> learned = ConcurrentHashMap.newKeySet();

    ModelClient(ModelSpec spec, ModelHttp http) {
        this.spec = spec;
        this.http = http;
        this.known = spec.endpoint().knownWorkarounds();
        this.queue = new ModelQueue(spec.limits());
    }

    Completion complete(Prompt prompt, Requester requester, CallListener listener) {
        try {
            Completion completion = paceAndSend(prompt, requester, listener);
            health.answered(completion.usage().total());
            return completion;
        } catch (ModelException e) {
            health.failed(e, prompt.estimatedTokens());
            throw e;
        }
    }

    Dependency status() {
        return new Dependency(Dependency.DependencyKind.MODEL, spec.name(), health.degraded());
    }

    private Completion paceAndSend(Prompt prompt, Requester requester, CallListener listener) {
        if (requester.interactive()) {
            return queueAndSend(prompt, requester, listener);
        }
        try (CallPacer.PacedCall _ = pacer.begin(requester.owner())) {
            return queueAndSend(prompt, requester, listener);
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        }
    }

    private Completion queueAndSend(Prompt prompt, Requester requester, CallListener listener) {
        long tokens = spec.limits().countsTokens() ? prompt.estimatedTokens() + prompt.maxTokens() : 0;
        ModelQueue.Ticket ticket = queue.newTicket(requester, tokens);
        Set<Workaround> workarounds = EnumSet.noneOf(Workaround.class);
        workarounds.addAll(known);
        Duration delay = Duration.ZERO;
        for (int faults = 0, refusals = 0; ; ) {
            acquirePermit(ticket, delay, listener);
            try {
                Completion completion = send(prompt, workarounds, listener);
                queue.release(ticket, completion.usage().total());
                return completion;
            } catch (ModelException e) {
                boolean queues = e.kind() == Cause.RATE_LIMITED
                        && e.retryAfter().compareTo(spec.limits().maxWait()) <= 0
                        && ++refusals < MAX_REFUSALS;
                if (queues) {
                    delay = queue.refused(ticket, e);
                } else {
                    queue.abandon(ticket);
                    Threads.pause(pauseBeforeRetry(e, ++faults));
                    delay = Duration.ZERO;
                }
            } finally {
                queue.abandon(ticket);
            }
        }
    }

    ModelQueue queue() {
        return queue;
    }

    Set<Workaround> workarounds() {
        return Set.copyOf(learned);
    }

    private void acquirePermit(ModelQueue.Ticket ticket, Duration delay, CallListener listener) {
        if (delay.isZero() && queue.tryAcquire(ticket)) {
            return;
        }
        long began = System.nanoTime();
        listener.waitBegan();
        try {
            queue.acquire(ticket, delay);
        } finally {
            listener.waitEnded(Duration.ofNanos(System.nanoTime() - began));
        }
    }

    /** Throws {@code fault} if it is not to be retried. */
    private static Duration pauseBeforeRetry(ModelException fault, int faults) {
        boolean retryable = fault.kind() == Cause.SERVER_ERROR || fault.kind() == Cause.UNREACHABLE;
        if (!retryable || faults == TRIES || fault.retryAfter().compareTo(LONGEST_RETRY_PAUSE) > 0) {
            throw fault;
        }
        return fault.retryAfter().isPositive()
                ? fault.retryAfter()
                : RETRY_PAUSE
                        .multipliedBy(faults)
                        .plusMillis(ThreadLocalRandom.current().nextInt(250));
    }

    /** A workaround is kept only once it has led to an answer, since an error message may quote a user's text. */
    private Completion send(Prompt prompt, Set<Workaround> workarounds, CallListener listener) {
        workarounds.addAll(learned);
        boolean stream = listener.wantsText();
        while (true) {
            ModelCall call = ModelCall.of(spec, prompt, workarounds, stream);
            try {
                Completion completion = call.completion(http.send(call, listener));
                workarounds.stream()
                        .filter(workaround -> !known.contains(workaround))
                        .forEach(this::remember);
                return completion;
            } catch (ModelException refusal) {
                workarounds.add(workaroundFor(refusal, call, prompt, workarounds, stream)
                        .orElseThrow(() -> refusal));
            }
        }
    }

    private Optional<Workaround> workaroundFor(
            ModelException refusal, ModelCall refused, Prompt prompt, Set<Workaround> used, boolean stream) {
        return Workaround.suggestedBy(refusal).stream()
                .filter(candidate -> FIXABLE.contains(refusal.kind()))
                .filter(candidate -> {
                    Set<Workaround> more = EnumSet.of(candidate);
                    more.addAll(used);
                    return !ModelCall.of(spec, prompt, more, stream).sendsTheSameAs(refused);
                })
                .findFirst();
    }

    private void remember(Workaround workaround) {
        if (learned.add(workaround)) {
            LOG.info(
                    "The model {} refused a request, and from now on Tickhouse will {}",
                    spec.name(),
                    workaround.description());
        }
    }
}
