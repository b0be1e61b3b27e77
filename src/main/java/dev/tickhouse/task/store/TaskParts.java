package dev.tickhouse.task.store;

import dev.tickhouse.access.Caller;
import dev.tickhouse.route.Routes;
import dev.tickhouse.stream.StreamKey;
import dev.tickhouse.task.Destinations;
import java.time.InstantSource;
import java.util.function.BiPredicate;

/** The dependencies that all code which changes tasks shares. */
public record TaskParts(
        TaskStore tasks,
        ScheduleStore schedule,
        TaskWriter writer,
        RunHistory runs,
        Routes routes,
        QueryCompiler compiler,
        Destinations destinations,
        BiPredicate<Caller, StreamKey> mayReadStream,
        InstantSource clock) {}
