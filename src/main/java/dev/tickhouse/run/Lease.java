package dev.tickhouse.run;

import dev.tickhouse.task.Task;
import java.time.Instant;

/** An outside agent's hold on one attempt of a run. */
public record Lease(Run run, Task task, Instant expiresAt) {}
