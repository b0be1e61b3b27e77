package dev.tickhouse.delivery.outbox;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.delivery.AddressBook;
import dev.tickhouse.delivery.Channel;
import dev.tickhouse.delivery.Delivery;
import dev.tickhouse.delivery.SendFailure;
import dev.tickhouse.delivery.telegram.TelegramPoller;
import dev.tickhouse.support.CallHealth;
import dev.tickhouse.support.CallHealth.Degraded;
import dev.tickhouse.support.Dependency;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.Target;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Judges each channel by its attempts. One server sends, so the verdicts are stored, and every server reports the same.
 * A failure that may be one address's own counts once for each member, so no member can degrade a channel alone.
 */
public record ChannelHealth(AddressBook book, Checkpoints checkpoints, InstantSource clock) {
    private static final Logger LOG = LoggerFactory.getLogger(ChannelHealth.class);

    /** While a channel stays degraded, its last error is stored no more often than this. */
    private static final Duration STORE_EVERY = Duration.ofSeconds(10);

    /** The channels that are on. */
    public List<Dependency> report() {
        List<Target.ChannelType> types = Stream.of(Target.ChannelType.values())
                .filter(book.settings()::has)
                .toList();
        Map<String, String> stored = checkpoints.getAll(
                Stream.concat(types.stream().map(ChannelHealth::key), Stream.of(TelegramPoller.FAULT))
                        .toList());
        String polling = stored.getOrDefault(TelegramPoller.FAULT, "");
        return types.stream()
                .map(type -> {
                    Degraded verdict = decode(stored.getOrDefault(key(type), ""));
                    boolean deaf = verdict == null && type == Target.ChannelType.TELEGRAM && !polling.isEmpty();
                    return new Dependency(
                            Dependency.DependencyKind.CHANNEL,
                            Text.wire(type),
                            deaf ? new Degraded("the bot cannot read its messages", polling, null) : verdict);
                })
                .toList();
    }

    /** The channel, with each attempt counted. */
    Channel watched(Target.ChannelType type, Channel channel) {
        return new WatchedChannel(this, type, channel);
    }

    private static String key(Target.ChannelType type) {
        return "channel." + Text.wire(type) + ".health";
    }

    private static @Nullable Degraded decode(String text) {
        JsonNode json = Json.parse(text);
        return json.isEmpty()
                ? null
                : new Degraded(
                        json.path("summary").asText(),
                        json.path("error").asText(),
                        Instant.parse(json.path("since").asText()));
    }

    private static String encode(@Nullable Degraded verdict) {
        return verdict == null
                ? ""
                : Json.object()
                        .put("summary", verdict.summary())
                        .put("error", verdict.error())
                        .put("since", Json.instant(verdict.since()))
                        .toString();
    }

    private static final class WatchedChannel implements Channel {
        private final ChannelHealth parent;
        private final Target.ChannelType type;
        private final Channel channel;
        private final CallHealth health;
        private volatile @Nullable Degraded stored;
        private long storedAt = System.nanoTime();

        WatchedChannel(ChannelHealth parent, Target.ChannelType type, Channel channel) {
            this.parent = parent;
            this.type = type;
            this.channel = channel;
            this.health = new CallHealth(parent.clock());
            this.stored = decode(parent.checkpoints().get(key(type)).orElse(""));
            health.restore(stored);
        }

        @Override
        public void send(Delivery delivery, SendProgress progress) throws SendFailure {
            try {
                channel.send(delivery, progress);
                health.succeeded();
            } catch (SendFailure failure) {
                count(delivery, failure);
                throw failure;
            } finally {
                if (!Objects.equals(health.degraded(), stored)) {
                    store();
                }
            }
        }

        @Override
        public int maxAddresses() {
            return channel.maxAddresses();
        }

        @Override
        public boolean readByPeople() {
            return channel.readByPeople();
        }

        private void count(Delivery delivery, SendFailure failure) {
            boolean operators = parent.book()
                    .users()
                    .byName(delivery.owner())
                    .filter(user -> user.role() == Role.OPERATOR)
                    .isPresent();
            String error = Text.describe(failure);
            if (failure.isOfService()) {
                health.failed("the service does not answer, or refuses this server", error);
            } else if (failure.isPermanent() || failure.pause().isPositive()) {
                // The service works: it has turned this address down, or asked it to wait.
                return;
            } else if (operators) {
                health.failed("its deliveries keep failing", error);
            } else {
                health.failedFor(
                        delivery.target().org().map(org -> "org " + org).orElse(delivery.owner()),
                        "its deliveries keep failing",
                        error);
            }
        }

        private synchronized void store() {
            Degraded verdict = health.degraded();
            boolean flipped = (verdict == null) != (stored == null);
            if (!flipped && System.nanoTime() - storedAt < STORE_EVERY.toNanos()) {
                return;
            }
            try {
                parent.checkpoints().put(Map.of(key(type), encode(verdict)));
                stored = verdict;
                storedAt = System.nanoTime();
            } catch (DatabaseException e) {
                LOG.debug("The state of the channel {} was not stored; the next attempt stores it", Text.wire(type), e);
            }
        }
    }
}
