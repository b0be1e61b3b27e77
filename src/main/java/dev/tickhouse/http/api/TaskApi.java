package dev.tickhouse.http.api;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import dev.tickhouse.access.Caller;
import dev.tickhouse.access.ChangeLog;
import dev.tickhouse.access.Role;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Idempotency;
import dev.tickhouse.http.Reply;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.task.DurationFields;
import dev.tickhouse.task.Page;
import dev.tickhouse.task.Task;
import dev.tickhouse.task.TaskView;
import dev.tickhouse.task.json.Preview;
import dev.tickhouse.task.json.TaskJson;
import dev.tickhouse.task.reconcile.ClockView;
import dev.tickhouse.task.service.TaskQueries;
import dev.tickhouse.task.service.TaskService;
import dev.tickhouse.task.store.QueryCompiler;
import dev.tickhouse.task.store.TaskFilter;
import io.helidon.http.HeaderNames;
import io.helidon.http.Method;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The endpoints for tasks, and for previews of schedules. */
public record TaskApi(
        TaskService service,
        TaskQueries queries,
        BiFunction<Caller, Task, ObjectNode> purge,
        QueryCompiler compiler,
        ChangeLog changes,
        Idempotency idempotency,
        InstantSource clock)
        implements Api {
    private static final int SLOTS_EXPLAINED = 5;

    @Override
    public List<Endpoint> endpoints() {
        String task = "/api/v1/tasks/{task}";
        return List.of(
                new Endpoint(Method.POST, "/api/v1/tasks", Role.MEMBER, "Create a task", this::create),
                new Endpoint(
                        Method.POST,
                        "/api/v1/tasks/batch",
                        Role.MEMBER,
                        "Create many tasks, all or none",
                        this::createAll),
                new Endpoint(Method.GET, "/api/v1/tasks", Role.MEMBER, "List tasks", this::list),
                new Endpoint(
                        Method.GET, task, Role.MEMBER, "Show a task", call -> tagged(200, TaskJson.of(view(call)))),
                new Endpoint(
                        Method.GET,
                        task + "/history",
                        Role.MEMBER,
                        "List a task's changes, newest first",
                        this::history),
                new Endpoint(Method.PATCH, task, Role.MEMBER, "Change a task", this::update),
                new Endpoint(Method.DELETE, task, Role.MEMBER, "Delete a task and its runs", this::delete),
                new Endpoint(Method.POST, task + "/pause", Role.MEMBER, "Pause a task", this::pause),
                new Endpoint(Method.POST, task + "/resume", Role.MEMBER, "Resume a task", this::resume),
                new Endpoint(
                        Method.GET, task + "/explain", Role.MEMBER, "Show the SQL that fires a task", this::explain),
                new Endpoint(
                        Method.POST, "/api/v1/schedules/preview", Role.MEMBER, "Preview a schedule", this::preview));
    }

    private Reply create(Call call) throws IOException {
        JsonNode request = call.json();
        return idempotency.once(
                call,
                attempt -> {
                    TaskView view = madeBefore(call, attempt, List.of(request))
                            .map(List::getFirst)
                            .orElseGet(() -> service.create(call.caller(), request));
                    return new Idempotency.KeyedAnswer(
                            201,
                            TaskJson.written(view, request),
                            List.of(view.task().id()));
                },
                answer -> tagged(answer.status(), answer.body())
                        .with(
                                "Location",
                                "/api/v1/tasks/" + answer.body().path("id").asText()));
    }

    private Reply createAll(Call call) throws IOException {
        JsonNode list = call.fields("{\"tasks\": []}", "tasks").node("tasks");
        return idempotency.once(
                call,
                attempt -> {
                    List<TaskView> created = madeBefore(
                                    call,
                                    attempt,
                                    list == null
                                            ? List.of()
                                            : list.valueStream().toList())
                            .orElseGet(() -> service.createAll(call.caller(), list));
                    ObjectNode json = Json.object();
                    // As text, since ten thousand tasks would be large as trees.
                    ArrayNode tasks = json.putArray("tasks");
                    for (int i = 0; i < created.size(); i++) {
                        tasks.addRawValue(new RawValue(Json.text(TaskJson.written(
                                created.get(i), requireNonNull(list).path(i)))));
                    }
                    return new Idempotency.KeyedAnswer(
                            201,
                            json,
                            created.stream().map(view -> view.task().id()).toList());
                },
                answer -> Reply.bytes(answer.status(), "application/json", Json.bytes(answer.body())));
    }

    /** The tasks that an earlier try of this request made. They are stored all or none. */
    private Optional<List<TaskView>> madeBefore(Call call, Idempotency.KeyedTry attempt, List<JsonNode> requests) {
        return attempt.resumed()
                ? queries.createdSince(call.caller(), requests, attempt.startedAt())
                : Optional.empty();
    }

    private Reply history(Call call) {
        String id = queries.find(call.caller(), call.path("task"))
                .orElseGet(() -> queries.require(call.caller(), call.path("task")))
                .id();
        List<ObjectNode> found = changes.history(id, call.query("cursor"), call.limit() + 1);
        return Reply.page(
                "changes",
                Page.of(found, call.limit(), change -> change.path("position").asText()),
                change -> change.without("position"));
    }

    private TaskService writing(Call call) {
        return service.ifMatching(String.join(",", call.headers().all(HeaderNames.IF_MATCH, List::of)));
    }

    private static Reply tagged(int status, JsonNode task) {
        return Reply.json(status, task).with("ETag", task.path("etag").asText());
    }

    /** A time, or how long from now. */
    private @Nullable Instant until(Fields fields) {
        String text = fields.text("until", "2027-02-15T14:00:00Z");
        return text != null && !text.strip().matches("\\d{4}-.*")
                ? clock.instant()
                        .plus(DurationFields.read(
                                fields, "until", Duration.ofSeconds(1), Duration.ofDays(3_650), Duration.ZERO))
                : fields.instant("until");
    }

    static TaskFilter filter(Call call) {
        return new TaskFilter(
                call.query("state"),
                call.query("owner"),
                call.query("route_id"),
                Text.abbreviate(call.query("q"), 1024),
                Page.cursor(call.query("cursor")),
                call.limit(),
                call.flag("failing"),
                call.query("sort"));
    }

    private Reply list(Call call) {
        TaskFilter filter = filter(call);
        Page<TaskView> page = queries.list(call.caller(), filter);
        ObjectNode json = Json.object();
        json.putArray("tasks").addAll(page.items().stream().map(TaskJson::of).toList());
        json.put("next_cursor", page.nextCursor());
        return Reply.ok(call.flag("total") ? json.put("total", queries.count(call.caller(), filter)) : json);
    }

    private Reply update(Call call) throws IOException {
        JsonNode request = call.json();
        return tagged(200, TaskJson.written(writing(call).update(call.caller(), call.path("task"), request), request));
    }

    private Reply pause(Call call) throws IOException {
        Instant until = until(call.knownFields("{\"until\": \"2h\"}", "until"));
        return tagged(200, TaskJson.written(writing(call).pause(call.caller(), call.path("task"), until)));
    }

    private Reply resume(Call call) {
        return tagged(200, TaskJson.written(writing(call).resume(call.caller(), call.path("task"))));
    }

    private Reply delete(Call call) {
        boolean purging = call.flag("purge");
        Task task = writing(call).delete(call.caller(), call.path("task"));
        ObjectNode json =
                Json.object().put("id", task.id()).put("name", task.name()).put("deleted", true);
        return Reply.ok(purging ? json.set("purge", purge.apply(call.caller(), task)) : json);
    }

    private Reply explain(Call call) {
        TaskView view = view(call);
        ObjectNode json = Json.object()
                .put("id", view.task().id())
                .put("name", view.task().name())
                .put("state", view.task().status().label())
                .put("schedule_text", view.scheduleText())
                .put(
                        "sql",
                        ClockView.definition()
                                + (view.task().spec().query().present()
                                        ? ";\n\n" + compiler.definition(view.task())
                                        : ""))
                .put(
                        "schedule_sql",
                        "SELECT * FROM schedule FINAL WHERE task_id = '"
                                + view.task().id() + "'");
        return Reply.ok(json.set("next", Json.instants(view.upcoming(SLOTS_EXPLAINED))));
    }

    private Reply preview(Call call) throws IOException {
        Fields fields = call.fields("{\"schedule\": \"0 9 * * MON-FRI\"}", "schedule", "timezone", "from", "count");
        return Reply.ok(Preview.of(fields, call.caller().zone(), clock.instant()));
    }

    private TaskView view(Call call) {
        return queries.view(queries.require(call.caller(), call.path("task")));
    }
}
