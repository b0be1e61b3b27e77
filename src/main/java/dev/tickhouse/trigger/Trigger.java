package dev.tickhouse.trigger;

import dev.tickhouse.support.Text;

/** What caused a run. */
public enum Trigger {
    SCHEDULED,
    MANUAL,
    BACKFILL;

    static Trigger fromWire(String wire) {
        return wire.equals("scheduled") ? SCHEDULED : Text.fromWire(Trigger.class, wire);
    }
}
