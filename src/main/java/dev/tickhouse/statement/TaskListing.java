package dev.tickhouse.statement;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.Role;
import dev.tickhouse.statement.TaskStatement.ListRequest;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Page;
import dev.tickhouse.task.PolicyJson;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskView;
import dev.tickhouse.task.json.TaskDefinition;
import dev.tickhouse.task.json.TaskJson;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.store.TaskFilter;
import dev.tickhouse.usersql.ResultTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The answers of SHOW TASKS and SHOW CREATE TASK. An analyst gets every task, but only what the view {@code tasks} has. */
record TaskListing(TaskQueries queries) {
    static final int MAX_LISTED = 10_000;
    private static final int PAGE = 1_000;

    private static final List<String> COLUMNS = List.of(
            "name",
            "display_name",
            "owner",
            "state",
            "schedule",
            "timezone",
            "stream",
            "route_id",
            "next_run_at",
            "id");

    private static final Set<String> IN_TASKS_VIEW = Stream.concat(
                    Stream.of(
                            "name",
                            "display_name",
                            "description",
                            "owner",
                            "schedule",
                            "timezone",
                            "route_id",
                            "prompt",
                            "config",
                            "query",
                            "enabled",
                            "on",
                            "for"),
                    PolicyJson.FIELDS.stream())
            .collect(Collectors.toUnmodifiableSet());

    private static final String PARTIAL =
            "-- An analyst sees only the fields of the view tasks, so clauses may be missing.\n";

    ResultTable list(Caller caller, ListRequest request) {
        Predicate<String> matches = like(request.like().isEmpty() ? "%" : request.like());
        // The database leaves out the tasks that lack the pattern's longest stretch of plain text.
        String search = Arrays.stream(request.like().split("[%_\\\\]", -1))
                .max(Comparator.comparingInt(String::length))
                .orElse("");
        List<ObjectNode> rows = new ArrayList<>();
        for (String after = ""; after != null && rows.size() < request.limit(); ) {
            Page<TaskView> page = queries.list(reader(caller), new TaskFilter("", "", "", search, after, PAGE));
            page.items().stream()
                    .filter(view -> matches.test(view.task().name())
                            || matches.test(view.task().spec().displayName()))
                    .limit((long) request.limit() - rows.size())
                    .map(TaskJson::of)
                    .map(task -> task.<ObjectNode>set("stream", task.path("on").get("stream")))
                    .forEach(task -> rows.add(task.retain(COLUMNS)));
            if (rows.size() > MAX_LISTED) {
                throw new Refusal(
                        Refusal.Kind.TOO_LARGE,
                        "more than " + MAX_LISTED + " tasks would be listed; add LIKE or LIMIT");
            }
            after = page.nextCursor();
        }
        return new ResultTable(COLUMNS, rows);
    }

    /** A system task cannot be created, so its statement is one that does nothing when it is run. */
    ResultTable definition(Caller caller, String reference) {
        Task task = queries.require(reader(caller), reference);
        ObjectNode definition = TaskDefinition.brief(task, caller);
        String note = "";
        if (caller.role() == Role.ANALYST) {
            note = PARTIAL;
            if (definition.retain(IN_TASKS_VIEW).get("on") instanceof ObjectNode on) {
                on.retain("stream", "where");
            }
        }
        return new ResultTable(
                List.of("statement"),
                List.of(Json.object().put("statement", note + CreateText.of(definition, task.system()))));
    }

    /** The task service shows an analyst nothing, though the view shows them every task. */
    private static Caller reader(Caller caller) {
        return caller.role() == Role.ANALYST
                ? new Caller(
                        caller.name(), caller.org(), Role.OPERATOR, caller.zone(), caller.agent(), caller.credential())
                : caller;
    }

    /** SQL's LIKE, in any letter case. No piece but the last is tried again, so that no pattern is slow. */
    private static Predicate<String> like(String pattern) {
        List<String> pieces = new ArrayList<>();
        StringBuilder piece = new StringBuilder();
        int[] characters = pattern.codePoints().toArray();
        for (int at = 0; at < characters.length; at++) {
            if (characters[at] == '%') {
                pieces.add(pieces.isEmpty() ? piece.toString() : "(?>.*?" + piece + ")");
                piece.setLength(0);
            } else if (characters[at] == '_') {
                piece.append('.');
            } else {
                at += characters[at] == '\\' && at + 1 < characters.length ? 1 : 0;
                piece.append(Pattern.quote(Character.toString(characters[at])));
            }
        }
        return Pattern.compile("(?isu)" + String.join("", pieces) + (pieces.isEmpty() ? "" : ".*") + piece)
                .asMatchPredicate();
    }
}
