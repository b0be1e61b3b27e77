package dev.tickhouse.task;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.tickhouse.access.Caller;
import java.util.Optional;

/** Turns SQL tasks into views. It belongs to a package above this one. */
public interface QueryCompiler {
    /** The key to lock while {@link #requireRoom} is asked and the tasks are stored. */
    String ROOM = "sql tasks";

    /** Refuses a query that {@code owner} may not run, or that cannot run. */
    void check(Task task, Caller owner);

    void requireRoom(int added);

    /** Gives the task a view if it is active and has a query, and otherwise none. Says why if that failed. */
    @CanIgnoreReturnValue
    Optional<String> sync(Task task);

    /** The statement that creates the task's view. */
    String definition(Task task);
}
