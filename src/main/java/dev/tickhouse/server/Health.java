package dev.tickhouse.server;

import dev.tickhouse.db.DatabaseException;
import dev.tickhouse.event.EventFeed;
import dev.tickhouse.http.HealthApi;
import dev.tickhouse.run.Executor;
import dev.tickhouse.run.Executors;
import dev.tickhouse.schedule.Durations;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.ClockView;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Supplier;

/** Asks each part of the path whether it works. */
record Health(Future<?> started, Storage storage, ClockView clockView, Executors executors, EventFeed feed)
        implements Supplier<List<HealthApi.Check>> {

    @Override
    public List<HealthApi.Check> get() {
        if (!started.isDone()) {
            return List.of(new HealthApi.Check("server", false, "the server is starting"));
        }
        ClockView.Reading reading;
        try {
            reading = clockView.read();
        } catch (DatabaseException e) {
            return List.of(new HealthApi.Check("database", false, Text.describe(e)));
        }
        Duration age = reading.age();
        Executor.Load load = executors.load();
        return List.of(
                check("database", storage.fault(), "answers"),
                check(
                        "clock",
                        Optional.ofNullable(
                                reading.fault() == null && age == null
                                        ? "the clock has not ticked yet"
                                        : reading.fault()),
                        "last ticked " + Durations.format(Objects.requireNonNullElse(age, Duration.ZERO)) + " ago"),
                check("executor", executors.obstacle(), load.running() + " running, " + load.queued() + " queued"),
                check("events", feed.obstacle(), "followed to " + feed.position()));
    }

    private static HealthApi.Check check(String name, Optional<String> fault, String otherwise) {
        return new HealthApi.Check(name, fault.isEmpty(), fault.orElse(otherwise));
    }
}
