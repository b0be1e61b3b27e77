package dev.tickhouse.task;

import dev.tickhouse.route.Routes;
import java.time.InstantSource;

/** What changing tasks takes, whoever asks for the change. */
public record TaskParts(
        TaskStore tasks,
        ScheduleStore schedule,
        TaskWriter writer,
        RunHistory runs,
        Routes routes,
        QueryCompiler compiler,
        Destinations destinations,
        InstantSource clock) {}
