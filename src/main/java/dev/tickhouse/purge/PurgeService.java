package dev.tickhouse.purge;

import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Change;
import dev.tickhouse.access.ChangeLog;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.ScopeRules;
import dev.tickhouse.access.UserService;
import dev.tickhouse.access.Users;
import dev.tickhouse.db.Database;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import dev.tickhouse.task.Task;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;

/** Takes requests to purge, and checks who may. A request is stored before anything is erased. Thread-safe. */
public final class PurgeService {
    private static final Duration ANSWER_WITHIN = Duration.ofSeconds(30);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(200);

    private record Account(String org, Role role) {}

    private final Database database;
    private final PurgeStore store;
    private final PurgeWorker worker;
    private final UserService users;
    private final ChangeLog changes;
    private final InstantSource clock;

    public PurgeService(Database database, PurgeWorker worker, UserService users, ChangeLog changes) {
        this.database = database;
        this.changes = changes;
        this.store = new PurgeStore(database);
        this.worker = worker;
        this.users = users;
        this.clock = users.clock();
    }

    /** Removes the user, unless that was done before. Returns once no query finds their rows, or after half a minute. */
    public Purge purgeUser(Caller caller, String reference) {
        String name = reference.equals("me") ? caller.name() : reference;
        Purge purge = Purge.requested(
                Purge.PurgeKind.USER, name, name, requireRemovable(caller, name).org(), now());
        record(caller, purge, name);
        return carryOut(purge, () -> remove(users, caller, name));
    }

    /** As {@link #purgeUser}, for a task that the caller has deleted. */
    public Purge purgeTask(Caller caller, Task task) {
        Purge purge = Purge.requested(Purge.PurgeKind.TASK, task.id(), task.owner(), task.org(), now());
        record(caller, purge, task.name());
        return carryOut(purge, () -> {});
    }

    public Purge require(Caller caller, String id) {
        return store.find(id)
                .filter(purge -> caller.reaches(purge.owner(), purge.org()))
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "no purge has the id " + Refusal.quote(id)));
    }

    /** A request and the worker may both try, and a user who is gone is no error for either. */
    static void remove(UserService users, Caller caller, String name) {
        try {
            users.remove(caller, name);
        } catch (Refusal e) {
            if (e.kind() != Refusal.Kind.NOT_FOUND) {
                throw e;
            }
        }
    }

    private void record(Caller caller, Purge purge, String name) {
        Change.ChangeTarget target =
                new Change.ChangeTarget(Text.wire(purge.kind()), purge.subject(), name, purge.owner(), purge.org());
        changes.record(caller, List.of(Change.between("purge", target, Json.object(), Json.object())));
    }

    private Purge carryOut(Purge purge, Runnable firstStep) {
        try {
            store.write(List.of(purge));
            firstStep.run();
        } finally {
            // A write that failed may have been stored.
            worker.wake();
        }
        long deadline = System.nanoTime() + ANSWER_WITHIN.toNanos();
        Purge latest = purge;
        while (latest.state() == Purge.PurgeState.ERASING && System.nanoTime() - deadline < 0) {
            Threads.pause(POLL_INTERVAL);
            latest = store.find(purge.id()).orElse(purge);
        }
        return latest;
    }

    /** The rules of {@link UserService#remove}, which knows no user who has been removed. */
    private Account requireRemovable(Caller caller, String name) {
        ScopeRules.requireUnscoped(caller);
        if (!caller.agent().isEmpty()) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "an agent's token cannot purge a user");
        }
        Account account = database.queryFirst(
                        "SELECT org, role FROM user_records FINAL WHERE name = {name:String}",
                        Map.of("name", name),
                        row -> new Account(row.string(), Role.parse(row.string())))
                .filter(found -> caller.reaches(name, found.org()))
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, "no user is named " + Refusal.quote(name)));
        if (name.equals(Users.OPERATOR)) {
            throw new Refusal(Refusal.Kind.CONFLICT, "the first operator cannot be removed");
        }
        boolean asAdmin =
                caller.role() == Role.ADMIN && (account.role() == Role.MEMBER || account.role() == Role.ADMIN);
        if (caller.role() != Role.OPERATOR && !asAdmin) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN,
                    "an admin purges the members and admins of their own org, and an operator everyone");
        }
        return account;
    }

    private Instant now() {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }
}
