package dev.tickhouse.support;

import org.jspecify.annotations.Nullable;

/** A request or a setting that cannot be honoured. The message is for the person or model that sent it. */
public final class Refusal extends RuntimeException {
    /** Why, with the HTTP status that says so. */
    public enum Kind {
        MALFORMED(400),
        UNAUTHENTICATED(401),
        FORBIDDEN(403),
        NOT_FOUND(404),
        CONFLICT(409),
        /** What the request was made for has changed since the sender read it. */
        STALE(412),
        TOO_LARGE(413),
        INVALID(422),
        TOO_MANY(429),
        UNAVAILABLE(503);

        private final int status;

        Kind(int status) {
            this.status = status;
        }

        public int status() {
            return status;
        }
    }

    private static final int ECHO_LIMIT = 80;

    private final Kind kind;
    private final @Nullable String field;
    private final String detail;

    public Refusal(Kind kind, String detail) {
        this(kind, null, detail);
    }

    public Refusal(Kind kind, @Nullable String field, String detail) {
        super(field == null ? detail : field + ": " + detail, null, false, false);
        this.kind = kind;
        this.field = field;
        this.detail = detail;
    }

    public static Refusal invalid(String field, String detail) {
        return new Refusal(Kind.INVALID, field, detail);
    }

    /** Quotes a piece of the input for a message, cut short so that a huge value makes no huge error. */
    public static String quote(String text) {
        return '"' + Text.abbreviate(text, ECHO_LIMIT) + '"';
    }

    /** The same refusal, for a field inside {@code parent}. */
    public Refusal under(String parent) {
        return new Refusal(kind, field == null ? parent : parent + "." + field, detail);
    }

    /** The same refusal, for a field that the sender knows by another name. */
    public Refusal about(String name) {
        return new Refusal(kind, name, detail);
    }

    public Kind kind() {
        return kind;
    }

    public @Nullable String field() {
        return field;
    }

    @Override
    public String getMessage() {
        return field == null ? detail : field + ": " + detail;
    }
}
