package dev.tickhouse.stream;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.Users;
import dev.tickhouse.support.Refusal;
import java.util.Optional;

/** Which streams there are, and who may read or change them. It answers from memory. Thread-safe. */
public record StreamCatalog(StreamStore store, Users users) {
    /** True for a stream of the caller, or of an owner within their reach, even before its first post; and for one shared with their org. */
    public boolean mayRead(Caller caller, StreamKey key) {
        return reaches(caller, key)
                || store.find(key)
                        .filter(stream -> isSharedWith(caller, stream))
                        .isPresent();
    }

    /** Refuses a caller who may not read the stream, in the same words whether it exists or not. */
    public void require(Caller caller, StreamKey key) {
        if (!mayRead(caller, key)) {
            throw notFound(caller, key);
        }
    }

    /** As {@link #require}, and the stream must exist. */
    public void requireExisting(Caller caller, StreamKey key) {
        if (!key.builtIn() && store.find(key).isEmpty()) {
            // Another server may have made it a moment ago.
            store.refresh();
        }
        if (!mayRead(caller, key) || (!key.builtIn() && store.find(key).isEmpty())) {
            throw notFound(caller, key);
        }
    }

    /** Refuses a caller who may not post to the stream or change it. */
    public void requireWriter(Caller caller, StreamKey key) {
        require(caller, key);
        if (!reaches(caller, key)) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN,
                    "the stream %s is shared for reading only".formatted(Refusal.quote(key.toString())));
        }
        if (!mayChange(caller, key)) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "only an operator may post to or change a stream of an operator");
        }
        if (key.builtIn()) {
            throw Refusal.invalid("stream", "\"runs\" is built in and can only be read; choose another name");
        }
    }

    /** The stream that has the hook with this secret, as long as its owner may post. */
    public Optional<StreamRecord> byHook(String secret) {
        return store.findByHook(Users.hash(secret))
                .filter(stream -> users.byName(stream.key().owner())
                        .filter(owner -> owner.role().includes(Role.MEMBER))
                        .isPresent());
    }

    /** As {@link #byHook}, with all that other servers have stored so far. */
    public Optional<StreamRecord> byHookAfterRefresh(String secret) {
        store.refresh();
        return byHook(secret);
    }

    /** The owner's org, also for a stream whose owner has been removed. */
    Optional<String> orgOf(StreamKey key) {
        return users.byName(key.owner())
                .map(Caller::org)
                .or(() -> store.find(key).map(StreamRecord::org));
    }

    /** Rows wake their owner's tasks and go into their prompts, so whoever writes them must have the owner's rights. */
    boolean mayChange(Caller caller, StreamKey key) {
        return reaches(caller, key)
                && (caller.role() == Role.OPERATOR
                        || caller.name().equals(key.owner())
                        || users.byName(key.owner())
                                .filter(owner -> owner.role() == Role.OPERATOR)
                                .isEmpty());
    }

    private boolean reaches(Caller caller, StreamKey key) {
        return orgOf(key).filter(org -> caller.reaches(key.owner(), org)).isPresent();
    }

    static boolean isSharedWith(Caller caller, StreamRecord stream) {
        return stream.shared()
                && stream.org().equals(caller.org())
                && caller.role().includes(Role.MEMBER);
    }

    static Refusal notFound(Caller caller, StreamKey key) {
        return new Refusal(
                Refusal.Kind.NOT_FOUND,
                key.owner().equals(caller.name())
                        ? "there is no stream %s; the first post makes it".formatted(Refusal.quote(key.name()))
                        : "there is no stream %s, or it is not shared with you"
                                .formatted(Refusal.quote(key.toString())));
    }
}
