package dev.tickhouse.http.api;

import dev.tickhouse.access.Caller;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Reply;
import dev.tickhouse.http.forward.Peers;
import dev.tickhouse.statement.StatementKind;
import dev.tickhouse.statement.TaskStatement;
import dev.tickhouse.statement.TaskStatements;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.usersql.ResultTable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Runs the task statements of both SQL endpoints. With several servers, a change is passed to the one that holds the task. */
public record StatementCalls(TaskStatements statements, Optional<Peers> peers) {
    /** {@code caller} has the role that {@code kind} needs, and {@code reply} writes a result as the client asked. */
    Reply run(Call call, Caller caller, StatementKind kind, TaskStatement statement, ResultReply reply)
            throws IOException {
        if (kind == StatementKind.CHANGES_TASKS) {
            if (!call.method().equals("POST")) {
                throw new Refusal(Refusal.Kind.FORBIDDEN, "a GET request changes nothing; send this statement by POST");
            }
            Optional<Reply> passed = peers.isPresent()
                    ? peers.get().pass(call, statements.partition(caller, statement))
                    : Optional.empty();
            if (passed.isPresent()) {
                return passed.get();
            }
            // A format or setting that cannot be honoured must be found before the change is made.
            var _ = reply.of(new ResultTable(List.of("result"), List.of()));
        }
        return reply.of(statements.run(caller, statement));
    }

    interface ResultReply {
        Reply of(ResultTable table) throws IOException;
    }
}
