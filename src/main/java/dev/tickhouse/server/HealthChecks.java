package dev.tickhouse.server;

import dev.tickhouse.cluster.Membership;
import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.run.executor.RunExecutor;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Finding;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.reconcile.ClockView;
import dev.tickhouse.zone.ZoneDatabase;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Checks the database, the clock, the executor, the event feed and the lease, and names the zone rules in use. */
record HealthChecks(Future<?> started, Components components, Optional<Membership> membership)
        implements Supplier<List<Finding>> {

    @Override
    public List<Finding> get() {
        if (!started.isDone()) {
            return List.of(new Finding("server", false, "the server is starting"));
        }
        ClockView.ClockStatus reading;
        try {
            reading = components.clockView.read();
        } catch (DatabaseException e) {
            return List.of(new Finding("database", false, Text.describe(e)));
        }
        Duration age = reading.age();
        RunExecutor.ExecutorLoad load = components.executors.load();
        Stream<Finding> own = Stream.of(
                check("database", components.storage.fault(), "answers"),
                check(
                        "clock",
                        Optional.ofNullable(
                                reading.fault() == null && age == null
                                        ? "the clock has not ticked yet"
                                        : reading.fault()),
                        "last ticked " + Durations.format(Objects.requireNonNullElse(age, Duration.ZERO)) + " ago"),
                check(
                        "executor",
                        components.executors.blockedBy().or(components.streamTasks::blockedBy),
                        load.running() + " running, " + load.queued() + " queued"),
                check(
                        "events",
                        components.feed.blockedBy(),
                        components
                                        .feed
                                        .followedTo()
                                        .map(cursor -> "followed to " + cursor)
                                        .orElse("followed once a client listens")
                                + components
                                        .database
                                        .whyTailsPoll()
                                        .map(cause -> ", by polling, since " + cause)
                                        .orElse("")),
                new Finding("zones", true, "time zone rules " + ZoneDatabase.describe()));
        return Stream.concat(own, membership.map(this::lease).stream()).toList();
    }

    /** Another server's death is no fault of this one, or a load balancer would drop them all at once. */
    private Finding lease(Membership own) {
        return check(
                "lease",
                Optional.of("this server's lease has ended").filter(_ -> !own.holds()),
                "holds the partitions %s, as one of %d servers"
                        .formatted(
                                components.owned.held(), own.roster().living().size()));
    }

    private static Finding check(String name, Optional<String> fault, String otherwise) {
        return new Finding(name, fault.isEmpty(), fault.orElse(otherwise));
    }
}
