package dev.tickhouse.agent.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tickhouse.agent.protocol.ModelException;
import dev.tickhouse.support.Threads;
import dev.tickhouse.testing.Waiting;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ModelQueueTest {
    private static final int NONE = QueueLimits.NONE;
    private static final long SECOND = 1_000_000_000;

    @Test
    void chatGoesFirstAndThenOwnersTakeTurns() {
        assertThat(served("ann1", "ann2", "ann3", "bob1", "bob2", "eve chat"))
                .containsExactly("eve chat", "ann1", "bob1", "ann2", "bob2", "ann3");
    }

    @Test
    void oneOwnersBacklogOfChatsAlternatesWithTheRunsOfOthers() {
        assertThat(served("eve1 chat", "eve2 chat", "eve3 chat", "bob1", "bob2"))
                .containsExactly("eve1 chat", "bob1", "eve2 chat", "bob2", "eve3 chat");
    }

    /** The order in which waiting calls get the only permit. Each name begins with its owner. */
    private static List<String> served(String... names) {
        ModelQueue queue = new ModelQueue(new QueueLimits(1, NONE, NONE, Duration.ofMinutes(1)));
        ModelQueue.Ticket first = queue.newTicket(Requester.next("ann", false), 0);
        assertThat(queue.tryAcquire(first)).isTrue();
        List<String> order = new CopyOnWriteArrayList<>();
        for (String name : names) {
            ModelQueue.Ticket ticket = queue.newTicket(Requester.next(name.substring(0, 3), name.endsWith("chat")), 0);
            Thread waiter = Thread.startVirtualThread(() -> {
                queue.acquire(ticket, Duration.ZERO);
                order.add(name);
                queue.release(ticket, 0);
            });
            Waiting.await().until(() -> waiter.getState() == Thread.State.WAITING);
        }
        queue.release(first, 0);

        Waiting.await().until(() -> order.size() == names.length);
        return order;
    }

    @Test
    void aCancelledWaitLeavesNothingBehind() {
        ModelQueue queue = new ModelQueue(new QueueLimits(1, NONE, NONE, Duration.ofMinutes(1)));
        ModelQueue.Ticket first = queue.newTicket(Requester.next("ann", false), 0);
        assertThat(queue.tryAcquire(first)).isTrue();
        Thread waiter = Threads.start(
                "waiter", () -> queue.acquire(queue.newTicket(Requester.next("bob", false), 0), Duration.ZERO));
        Waiting.await().until(() -> queue.stats().waiting() == 1);
        Threads.stop(waiter);
        queue.release(first, 0);

        assertThat(queue.stats().waiting()).isZero();
        assertThat(queue.tryAcquire(queue.newTicket(Requester.next("eve", false), 0)))
                .isTrue();
    }

    @Test
    void allThatWaitFailOnceEveryCallHasBeenRefusedForTooLong() {
        ModelQueue queue = new ModelQueue(new QueueLimits(1, NONE, NONE, Duration.ofMillis(100)));
        ModelQueue.Ticket first = queue.newTicket(Requester.next("ann", false), 0);
        assertThat(queue.tryAcquire(first)).isTrue();
        FutureTask<Boolean> second = new FutureTask<>(
                () -> queue.acquire(queue.newTicket(Requester.next("bob", false), 0), Duration.ZERO), true);
        Thread waiter = Thread.startVirtualThread(second);
        Waiting.await().until(() -> waiter.getState() == Thread.State.WAITING);

        assertThatThrownBy(() ->
                        queue.refused(first, new ModelException(ModelException.Cause.RATE_LIMITED, "answered 429")))
                .hasMessageContaining("max_wait");
        assertThatThrownBy(second::get).hasMessageContaining("answered 429");
    }

    @Test
    void anOutageThatIsOverFailsNoCallWhileAnotherIsServed() {
        ModelQueue queue = new ModelQueue(new QueueLimits(NONE, NONE, NONE, Duration.ofMillis(100)));
        ModelException refusal = new ModelException(ModelException.Cause.RATE_LIMITED, "answered 429");
        List<ModelQueue.Ticket> tickets = Stream.generate(() -> queue.newTicket(Requester.next("ann", false), 0))
                .limit(3)
                .toList();
        assertThat(queue.tryAcquire(tickets.get(0))).isTrue();
        assertThatThrownBy(() -> queue.refused(tickets.get(0), refusal)).hasMessageContaining("max_wait");
        queue.acquire(tickets.get(1), Duration.ZERO);
        queue.acquire(tickets.get(2), Duration.ZERO);

        assertThat(queue.refused(tickets.get(2), refusal)).isPositive();
    }

    @Test
    void theLimitFallsToWhatTheProviderTakesAndIsProbedOnceARound() {
        AdaptiveLimit limit = new AdaptiveLimit(NONE);
        IntStream.iterate(199, running -> running >= 10, running -> running - 1)
                .forEach(running -> limit.refused(running, 0, 0));
        assertThat(limit.delay(9, 1)).isZero();
        assertThat(limit.delay(10, 1)).isPositive();

        IntStream.range(0, 10).forEach(_ -> limit.accepted());
        assertThat(limit.delay(10, SECOND)).isZero();
        assertThat(limit.delay(11, SECOND)).isPositive();
        limit.refused(10, 0, SECOND);
        assertThat(limit.limit()).isEqualTo(10);
    }

    @Test
    void aRefusalWithNothingUnderWayPausesAllAndTheLimitThenRecoversUpToItsCeiling() {
        AdaptiveLimit limit = new AdaptiveLimit(50);
        limit.refused(0, 20 * SECOND, 0);
        assertThat(limit.delay(0, 19 * SECOND)).isEqualTo(SECOND);

        List<Integer> limits = new ArrayList<>();
        for (long now = 23; limits.size() < 7; now += 3) {
            var _ = limit.delay(limit.limit(), now * SECOND);
            limits.add(limit.limit());
        }
        assertThat(limits).containsExactly(2, 4, 8, 16, 32, 50, 50);
    }

    @Test
    void requestsAreSpacedAndTokensAreCountedOverAMinute() {
        RateLimiter requests = new RateLimiter(new QueueLimits(NONE, 61, NONE, Duration.ZERO));
        var _ = requests.charge(0, 0);
        assertThat(requests.delay(0, 0)).isEqualTo(SECOND);
        assertThat(requests.delay(0, SECOND)).isZero();

        RateLimiter tokens = new RateLimiter(new QueueLimits(NONE, NONE, 1_000, Duration.ZERO));
        assertThat(tokens.delay(5_000, 0))
                .as("a call above the limit goes alone")
                .isZero();
        RateLimiter.Charge estimate = tokens.charge(800, 0);
        assertThat(tokens.delay(800, SECOND)).isEqualTo(60 * SECOND);
        tokens.correct(estimate, 200);
        assertThat(tokens.delay(800, SECOND)).isZero();
        assertThat(tokens.delay(801, SECOND)).isPositive();
        assertThat(tokens.delay(1_000, 61 * SECOND)).isZero();
    }
}
