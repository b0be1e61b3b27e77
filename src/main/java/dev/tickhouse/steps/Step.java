package dev.tickhouse.steps;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.route.Routes;
import dev.tickhouse.support.Fields;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One step as it is written. An {@code ai_agent} step is a call of the agent route, with its options as arguments. */
record Step(
        int index,
        String type,
        String routeId,
        ObjectNode arguments,
        boolean parallel,
        @Nullable Condition runIf) {
    static final String AI_AGENT = "ai_agent";

    private static final List<String> COMMON = List.of("type", "parallel", "run_if");

    /** The steps of a config that has passed the schema, in the groups that run together. */
    static List<List<Step>> groups(JsonNode config) {
        List<List<Step>> groups = new ArrayList<>();
        JsonNode list = config.path("steps");
        for (int index = 0; index < list.size(); index++) {
            try {
                Step step = read(index, (ObjectNode) list.path(index));
                if (groups.isEmpty()
                        || !step.parallel()
                        || !groups.getLast().getLast().parallel()) {
                    groups.add(new ArrayList<>());
                }
                groups.getLast().add(step);
                step.requireEarlier(groups.getLast().getFirst().index());
            } catch (Refusal refusal) {
                throw refusal.under(field(index));
            }
        }
        return groups;
    }

    static String field(int index) {
        return "steps." + index;
    }

    /** A refusal of an argument, by the name that it has within the step. */
    Refusal locate(Refusal refusal) {
        return type.equals(AI_AGENT) ? refusal : refusal.under("args");
    }

    private static Step read(int index, ObjectNode json) {
        String type = json.path("type").asText("call");
        boolean parallel = json.path("parallel").asBoolean();
        Condition runIf;
        try {
            runIf = json.has("run_if") ? Condition.parse(json.path("run_if").asText()) : null;
        } catch (Refusal refusal) {
            throw refusal.under("run_if");
        }
        if (type.equals(AI_AGENT)) {
            return new Step(index, type, Routes.AGENT, json.deepCopy().remove(COMMON), parallel, runIf);
        }
        String routeId = Fields.of(json, "{}")
                .only(Stream.concat(Stream.of("route_id", "args"), COMMON.stream())
                        .toList())
                .requiredText("route_id", "cron:stats");
        return new Step(
                index,
                type,
                routeId,
                json.path("args") instanceof ObjectNode args ? args : Json.object(),
                parallel,
                runIf);
    }

    private void requireEarlier(int groupStart) {
        List<Reference> references = new ArrayList<>(Template.references(arguments));
        if (runIf != null) {
            references.addAll(runIf.references());
        }
        for (Reference reference : references) {
            if (reference.step() >= groupStart) {
                String why = reference.step() < index ? "runs in parallel with this one" : "has not run by then";
                throw new Refusal(
                        Refusal.Kind.INVALID,
                        "%s names step %d, which %s; a step can use only earlier ones, counted from 0"
                                .formatted(Text.abbreviate(reference.text(), 80), reference.step(), why));
            }
        }
    }
}
