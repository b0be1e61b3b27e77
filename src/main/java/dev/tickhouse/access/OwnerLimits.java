package dev.tickhouse.access;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.support.Refusal;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/**
 * Keeps one owner from using up what all share. The settings do not bind operators, and nothing binds system tasks.
 *
 * <p>A rate is a token bucket that starts full. Sockets and runs are counted from {@link #tryTake} to {@link #release}.
 * Each server counts for itself, in memory. Thread-safe.
 */
public final class OwnerLimits {
    public static final List<Setting<?>> SETTINGS =
            Stream.of(LimitKind.values()).<Setting<?>>map(LimitKind::setting).toList();

    /**
     * One limit of one owner.
     *
     * @param used how many are held, or how much of a rate's burst is spent and has not come back yet
     * @param burst the most that {@code used} may reach; empty, like {@code limit}, if the owner is not bound
     */
    public record LimitUse(LimitKind kind, OptionalLong limit, boolean overridden, long used, OptionalLong burst) {}

    /** What an owner has taken of one kind. Guarded by its own lock. */
    private static final class Taken {
        double amount;
        long atNanos;
    }

    private final Function<String, Optional<User>> users;
    private final LongSupplier nanos;
    private final Map<LimitKind, OptionalLong> settings = new EnumMap<>(LimitKind.class);
    private final Map<LimitKind, Map<String, Taken>> taken = new EnumMap<>(LimitKind.class);

    public OwnerLimits(Config config, Function<String, Optional<User>> users, LongSupplier nanos) {
        this.users = users;
        this.nanos = nanos;
        for (LimitKind kind : LimitKind.values()) {
            settings.put(kind, OptionalLong.of(config.get(kind.setting())));
            taken.put(kind, new ConcurrentHashMap<>());
        }
    }

    /** Empty if the owner is not bound. The tasks of a removed user stay bound by the settings. */
    public OptionalLong limit(String owner, LimitKind kind) {
        User user = users.apply(owner).orElse(null);
        Long own = user == null ? null : user.limits().overrides().get(kind);
        if (own != null) {
            return OptionalLong.of(own);
        }
        boolean free = user == null ? owner.isEmpty() : user.role() == Role.OPERATOR;
        return free ? OptionalLong.empty() : requireNonNull(settings.get(kind));
    }

    /** Takes all of {@code n}, or nothing. */
    public boolean tryTake(String owner, LimitKind kind, long n) {
        return take(owner, kind, n, false);
    }

    /** Takes {@code n} whether there is room or not. A debt is paid off before anything more can be taken. */
    public void charge(String owner, LimitKind kind, long n) {
        var _ = take(owner, kind, n, true);
    }

    /** Gives back a socket or a run that has ended, or a part of a rate that was not used after all. */
    public void release(String owner, LimitKind kind, long n) {
        charge(owner, kind, -n);
    }

    /** As {@link #tryTake}, but throws {@link #refusal}. */
    public void require(String owner, LimitKind kind, long n) {
        if (!tryTake(owner, kind, n)) {
            throw refusal(owner, kind);
        }
    }

    /** A 429 that names the limit and its value. */
    public Refusal refusal(String owner, LimitKind kind) {
        return new Refusal(
                Refusal.Kind.TOO_MANY,
                "%s has reached the limit %s of %d; try again later, or ask an operator to raise it"
                        .formatted(owner, kind.wire(), limit(owner, kind).orElse(0)));
    }

    /** Whether one more could be taken now. */
    public boolean hasRoom(String owner, LimitKind kind) {
        return untilRoom(owner, kind).isZero();
    }

    /** Zero if there is room. Where time alone makes none, it says when to ask again. */
    public Duration untilRoom(String owner, LimitKind kind) {
        OptionalLong bound = limit(owner, kind);
        if (bound.isEmpty()) {
            return Duration.ZERO;
        }
        long limit = bound.getAsLong();
        double missing = used(owner, kind, limit) + 1 - kind.burst(limit);
        if (missing <= 0) {
            return Duration.ZERO;
        }
        return kind.isRate() && limit > 0
                ? Duration.ofNanos(
                        (long) Math.ceil(missing / limit * kind.period().toNanos()))
                : Duration.ofSeconds(1);
    }

    public List<LimitUse> snapshot(User user) {
        return Stream.of(LimitKind.values())
                .map(kind -> {
                    OptionalLong limit = limit(user.name(), kind);
                    return new LimitUse(
                            kind,
                            limit,
                            user.limits().overrides().containsKey(kind),
                            limit.isEmpty() && kind.isRate()
                                    ? 0
                                    : (long) Math.ceil(used(user.name(), kind, limit.orElse(0))),
                            limit.isEmpty() ? limit : OptionalLong.of(kind.burst(limit.getAsLong())));
                })
                .toList();
    }

    private boolean take(String owner, LimitKind kind, long n, boolean always) {
        OptionalLong limit = limit(owner, kind);
        // What is held is counted even without a limit, since one may be set before it is released.
        if (limit.isEmpty() && kind.isRate()) {
            return true;
        }
        Taken own = requireNonNull(taken.get(kind)).computeIfAbsent(owner, _ -> new Taken());
        synchronized (own) {
            refill(own, kind, limit.orElse(0));
            if (!always && limit.isPresent() && own.amount + n > kind.burst(limit.getAsLong())) {
                return false;
            }
            own.amount = Math.max(0, own.amount + n);
            return true;
        }
    }

    private double used(String owner, LimitKind kind, long limit) {
        Taken own = requireNonNull(taken.get(kind)).get(owner);
        if (own == null) {
            return 0;
        }
        synchronized (own) {
            refill(own, kind, limit);
            return own.amount;
        }
    }

    private void refill(Taken own, LimitKind kind, long limit) {
        if (kind.isRate()) {
            long now = nanos.getAsLong();
            double periods =
                    (double) Math.max(0, now - own.atNanos) / kind.period().toNanos();
            own.amount = Math.max(0, own.amount - periods * limit);
            own.atNanos = now;
        }
    }
}
