package dev.tickhouse.delivery.outbox;

import dev.tickhouse.access.LimitKind;
import dev.tickhouse.access.OwnerLimits;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Holds each owner's attempts, on all channels together, to {@code deliveries_per_minute}. Thread-safe. */
public final class DeliveryRate {
    /** Each return to an owner's queue reads it again, so that is not done for every single delivery. */
    private static final Duration SHORTEST_WAIT = Duration.ofSeconds(2);

    /** So that a limit that has been raised soon applies. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);

    private volatile @Nullable OwnerLimits limits;

    /** Until this is called, nobody is bound. */
    public void enforce(OwnerLimits given) {
        limits = given;
    }

    /** Zero if the owner may make an attempt now, which is then counted. Otherwise how long to wait. */
    Duration take(String owner) {
        OwnerLimits bound = limits;
        if (bound == null || bound.tryTake(owner, LimitKind.DELIVERIES_PER_MINUTE, 1)) {
            return Duration.ZERO;
        }
        long millis = bound.untilRoom(owner, LimitKind.DELIVERIES_PER_MINUTE).toMillis();
        return Duration.ofMillis(Math.clamp(millis, SHORTEST_WAIT.toMillis(), LONGEST_WAIT.toMillis()));
    }
}
