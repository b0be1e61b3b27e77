package dev.tickhouse.schedule;

/** A schedule, duration or time zone that cannot be used. The message gives the cause and a working example. */
public class ScheduleException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    public ScheduleException(String message) {
        super(message);
    }
}
