package dev.tickhouse.task;

/** Where a task is in its life. An active task with a schedule error is shown as {@code orphan}. */
public enum TaskState {
    ACTIVE,
    PAUSED,
    BROKEN,
    COMPLETED,
    /** Kept for a while, so that a repeated delete is known for one, and the task's runs stay hidden until removed. */
    DELETED;

    public boolean enabled() {
        return this == ACTIVE || this == COMPLETED;
    }
}
