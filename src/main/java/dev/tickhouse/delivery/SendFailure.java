package dev.tickhouse.delivery;

import dev.tickhouse.support.Text;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** Why an attempt failed. The message is stored and shown, so it must hold no secret. */
public final class SendFailure extends Exception {
    private static final Duration LONGEST_PAUSE = Duration.ofDays(1);

    private final boolean permanent;
    private final Duration pause;
    private final boolean ofService;

    private SendFailure(String message, boolean permanent, Duration pause, boolean ofService) {
        super(Text.abbreviate(message.strip().replaceAll("\\s+", " "), 500));
        this.permanent = permanent;
        this.pause = pause;
        this.ofService = ofService;
    }

    public static SendFailure permanent(String message) {
        return new SendFailure(message, true, Duration.ZERO, false);
    }

    public static SendFailure passing(String message) {
        return passing(message, Duration.ZERO);
    }

    /** The service has asked to be left alone for {@code pause}. */
    public static SendFailure passing(String message, Duration pause) {
        return new SendFailure(message, false, Collections.min(List.of(pause, LONGEST_PAUSE)), false);
    }

    /** The same failure. With {@code anyAddress} it is the service's or the settings' fault, and not this address's. */
    public SendFailure ofServiceIf(boolean anyAddress) {
        return new SendFailure(Text.describe(this), permanent, pause, anyAddress);
    }

    public boolean isOfService() {
        return ofService;
    }

    public boolean isPermanent() {
        return permanent;
    }

    public Duration pause() {
        return pause;
    }
}
