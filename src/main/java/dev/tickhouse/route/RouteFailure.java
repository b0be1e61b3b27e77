package dev.tickhouse.route;

/** Ends a run with a typed reason. The message is stored and shown, so it must hold no secret. */
public final class RouteFailure extends RuntimeException {
    private final Reason reason;

    public RouteFailure(Reason reason, String message) {
        super(message);
        if (reason == Reason.TRUNCATED) {
            throw new IllegalArgumentException("a truncated answer is no failure; call RunContext.markTruncated");
        }
        if (reason.effect() == Reason.Effect.SUCCEED) {
            throw new IllegalArgumentException(reason.wire() + " is no failure");
        }
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
