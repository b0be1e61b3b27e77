package dev.tickhouse.http.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Change;
import dev.tickhouse.access.LimitKind;
import dev.tickhouse.access.OwnerLimits;
import dev.tickhouse.access.Role;
import dev.tickhouse.access.ScopeRules;
import dev.tickhouse.access.User;
import dev.tickhouse.access.UserService;
import dev.tickhouse.agent.Agent;
import dev.tickhouse.agent.Notes;
import dev.tickhouse.agent.model.ModelCheck;
import dev.tickhouse.agent.model.ModelSpec;
import dev.tickhouse.agent.thread.ChatThread;
import dev.tickhouse.agent.thread.StoredMessage;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Call;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Finding;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.Page;
import io.helidon.http.Method;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/** The endpoints for models, threads, an org's memory and a user's rules. */
public record AgentApi(Agent agent, UserService users, OwnerLimits limits) implements Api {
    @Override
    public List<Endpoint> endpoints() {
        String thread = "/api/v1/threads/{thread}";
        String memory = "/api/v1/memory";
        String rules = "/api/v1/users/{user}/rules";
        return List.of(
                new Endpoint(
                        Method.GET, "/api/v1/models", Role.MEMBER, "List the models and characters", _ -> models()),
                new Endpoint(
                        Method.POST,
                        "/api/v1/models/check",
                        Role.OPERATOR,
                        "Try a model with one round of a tool",
                        this::check),
                new Endpoint(Method.GET, "/api/v1/threads", Role.MEMBER, "List threads, newest first", this::list),
                new Endpoint(Method.GET, thread, Role.MEMBER, "Read a thread", this::read),
                new Endpoint(Method.DELETE, thread, Role.MEMBER, "Delete a thread", this::delete),
                new Endpoint(
                        Method.GET,
                        memory,
                        Role.MEMBER,
                        "Show an org's memory",
                        call -> show(call, Notes.NoteKind.MEMORY, org(call))),
                new Endpoint(
                        Method.PUT,
                        memory,
                        Role.ADMIN,
                        "Replace an org's memory",
                        call -> put(call, Notes.NoteKind.MEMORY, org(call))),
                new Endpoint(
                        Method.GET,
                        rules,
                        Role.MEMBER,
                        "Show a user's rules",
                        call -> show(call, Notes.NoteKind.RULES, user(call).name())),
                new Endpoint(Method.PUT, rules, Role.MEMBER, "Replace a user's rules", this::putRules));
    }

    private Reply models() {
        ObjectNode json = Json.object();
        ArrayNode models = json.putArray("models");
        for (ModelSpec model : agent.models().all()) {
            boolean first = models.isEmpty();
            models.addObject()
                    .put("name", model.name())
                    .put("provider", model.provider().wire())
                    .put("model", model.id())
                    .put("default", first);
        }
        ArrayNode characters = json.putArray("characters");
        agent.characters()
                .prompts()
                .forEach((name, prompt) ->
                        characters.addObject().put("name", name).put("prompt", prompt));
        return Reply.ok(json);
    }

    private Reply check(Call call) throws IOException {
        String name = call.fields("{\"model\": \"local\"}", "model").text("model", "local");
        ModelSpec model = agent.models().require(Objects.requireNonNullElse(name, ""));
        return Reply.ok(Finding.report(ModelCheck.run(agent.models(), model)));
    }

    private Reply list(Call call) {
        Page<ChatThread> page = agent.threads()
                .list(call.caller(), call.query("folder"), call.query("task_id"), call.query("cursor"), call.limit());
        List<ChatThread> allowed = page.items().stream()
                .filter(thread -> ScopeRules.allow(call.caller(), "THREAD", operation("read", thread)))
                .toList();
        return Reply.page("threads", new Page<>(allowed, page.nextCursor()), ChatThread::toJson);
    }

    private static String operation(String verb, ChatThread thread) {
        return verb + (thread.origin().taskId().isEmpty() ? "-chat" : "-task");
    }

    private Reply read(Call call) {
        ChatThread thread = agent.threads().require(call.caller(), call.path("thread"));
        ScopeRules.require(call.caller(), "THREAD", operation("read", thread));
        String cursor = call.query("cursor");
        if (!cursor.matches("\\d{0,9}")) {
            throw Refusal.invalid("cursor", Refusal.quote(cursor) + " is not a message's position, such as 100");
        }
        List<StoredMessage> found =
                agent.threads().read(thread, cursor.isEmpty() ? 0 : Integer.parseInt(cursor), call.limit() + 1);
        Page<StoredMessage> page = Page.of(found, call.limit(), message -> String.valueOf(message.position()));
        ObjectNode json = thread.toJson();
        json.putArray("messages")
                .addAll(page.items().stream().map(StoredMessage::toJson).toList());
        return Reply.ok(json.put("next_cursor", page.nextCursor()));
    }

    private Reply delete(Call call) {
        ChatThread thread = agent.threads().require(call.caller(), call.path("thread"));
        ScopeRules.require(call.caller(), "THREAD", operation("delete", thread));
        agent.threads().delete(thread);
        return Reply.ok(Json.object().put("id", thread.id()).put("deleted", true));
    }

    private Reply putRules(Call call) throws IOException {
        User user = user(call);
        // Rules steer runs that have their user's rights.
        if (!call.caller().role().includes(user.role())) {
            throw new Refusal(Refusal.Kind.FORBIDDEN, "only an operator may write the rules of " + user.name());
        }
        return put(call, Notes.NoteKind.RULES, user.name());
    }

    private Reply show(Call call, Notes.NoteKind kind, String subject) {
        String text = agent.notes().get(kind, subject);
        ObjectNode json = Json.object().put("text", text);
        if (kind == Notes.NoteKind.MEMORY
                && call.caller().role() == Role.OPERATOR
                && !agent.notes().operatorsMemory(subject).equals(text)) {
            json.put("operators_text", agent.notes().operatorsMemory(subject));
        }
        return Reply.ok(json);
    }

    private Reply put(Call call, Notes.NoteKind kind, String subject) throws IOException {
        if (!call.caller().agent().isEmpty()) {
            throw new Refusal(
                    Refusal.Kind.FORBIDDEN, "an agent's token cannot change what all of its user's runs are told");
        }
        String example = "Use metric units.";
        String text = call.fields("{\"text\": \"" + example + "\"}", "text").text("text", example, Notes.MAX_BYTES);
        if (text == null) {
            throw Fields.missing("text", example);
        }
        Change.ChangeTarget target = kind == Notes.NoteKind.MEMORY
                ? new Change.ChangeTarget("memory", subject, subject, "", subject)
                : new Change.ChangeTarget(
                        "rules", subject, subject, subject, user(call).org());
        agent.notes().put(call.caller(), kind, subject, text, old -> {
            // An owner who is past the limit can still clear the text.
            if (!text.isEmpty()) {
                String payer =
                        kind == Notes.NoteKind.RULES ? subject : call.caller().name();
                limits.require(payer, LimitKind.BYTES_PER_DAY, text.getBytes(UTF_8).length);
            }
            Change change = new Change(
                    "update",
                    target,
                    Json.object().put("text", old),
                    Json.object().put("text", text),
                    0);
            users.changes().record(call.caller(), List.of(change.hiding("text")));
        });
        return show(call, kind, subject);
    }

    private User user(Call call) {
        return users.require(call.caller(), call.path("user"));
    }

    /** The caller's own, unless an operator names another. */
    private String org(Call call) {
        String org = call.query("org");
        if (org.isEmpty()) {
            return call.caller().org();
        }
        if (users.list(call.caller(), org, null, "").findAny().isEmpty()) {
            throw new Refusal(Refusal.Kind.NOT_FOUND, "org", "no org is named " + Refusal.quote(org));
        }
        return org;
    }
}
