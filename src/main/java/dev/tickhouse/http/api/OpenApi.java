package dev.tickhouse.http.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.http.Api;
import dev.tickhouse.http.Endpoint;
import dev.tickhouse.http.Reply;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Resources;
import dev.tickhouse.support.Text;
import io.helidon.http.Method;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Describes the API in OpenAPI 3.1. The routes are the server's own list, so none can be missing; the resources under
 * {@code openapi/} add the schemas, and each route's parameters, body and answer.
 */
public record OpenApi(Supplier<List<Endpoint>> routes) implements Api {
    private static final Pattern PARAMETER = Pattern.compile("\\{(\\w+)}");

    @Override
    public List<Endpoint> endpoints() {
        return List.of(
                new Endpoint(Method.GET, "/openapi.json", Role.ANYONE, "Describe this API", _ -> Reply.ok(describe())));
    }

    private ObjectNode describe() {
        ObjectNode api = OpenApiFiles.merged();
        JsonNode details = api.remove("routes");
        ObjectNode schemas = api.withObjectProperty("components").putObject("schemas");
        api.remove("schemas").forEachEntry((name, schema) -> schemas.set(name, SchemaShorthand.expand(schema)));
        api.withObjectProperty("info").put("version", Resources.version());
        ObjectNode paths = api.putObject("paths");
        for (Endpoint endpoint : routes.get()) {
            String path = endpoint.path().replaceFirst("\\*$", "{rest}");
            String method = endpoint.method().text();
            paths.withObjectProperty(path)
                    .set(
                            method.toLowerCase(Locale.ROOT),
                            operation(endpoint, path, details.path(method + " " + endpoint.path())));
        }
        allowWarnings(api);
        return api;
    }

    /** The router may add warnings to any answer that is a JSON object. */
    private static void allowWarnings(ObjectNode api) {
        for (JsonNode responses : api.path("paths").findValues("responses")) {
            for (JsonNode response : responses) {
                JsonNode schema = response.at("/content/application~1json/schema");
                JsonNode named =
                        schema.has("$ref") ? api.at(schema.get("$ref").asText().substring(1)) : schema;
                if (named.get("properties") instanceof ObjectNode properties) {
                    properties.putIfAbsent(
                            "warnings", SchemaShorthand.expand(Json.array().add("string")));
                }
            }
        }
    }

    private static ObjectNode operation(Endpoint endpoint, String path, JsonNode details) {
        String id = endpoint.method().text().toLowerCase(Locale.ROOT)
                + path.replace("/api/v1", "").replace("{", "by_");
        ObjectNode operation = Json.object()
                .put("operationId", id.replaceAll("\\W+", "_").replaceFirst("_$", ""))
                .put("summary", endpoint.summary());
        Role role = endpoint.role();
        if (role != null) {
            operation.put("x-role", Text.wire(role));
        }
        if (details.has("security")) {
            operation.set("security", details.get("security"));
        }
        operation.set("parameters", parameters(path, details));
        boolean optional = details.has("optional_body");
        ObjectNode body = content(details.path(optional ? "optional_body" : "body"), details.path("body_types"));
        if (!body.isEmpty()) {
            operation.putObject("requestBody").put("required", !optional).set("content", body);
        }
        return operation.set("responses", responses(details));
    }

    private static ArrayNode parameters(String path, JsonNode details) {
        ArrayNode parameters = Json.array();
        PARAMETER
                .matcher(path)
                .results()
                .forEach(name -> parameters.add(parameter(name.group(1), "path", parameters.textNode("string"))
                        .put("required", true)));
        details.path("query").forEachEntry((name, schema) -> parameters.add(parameter(name, "query", schema)));
        details.path("headers").forEachEntry((name, schema) -> parameters.add(parameter(name, "header", schema)));
        return parameters;
    }

    private static ObjectNode parameter(String name, String place, JsonNode schema) {
        return Json.object().put("name", name).put("in", place).set("schema", SchemaShorthand.expand(schema));
    }

    private static ObjectNode responses(JsonNode details) {
        ObjectNode responses = Json.object();
        ObjectNode answer = content(details.path("answer"), details.path("answer_types"));
        if (!answer.isEmpty()) {
            ObjectNode success = Json.object().put("description", "Done").set("content", answer);
            if (details.has("answer_headers")) {
                success.set("headers", schemasByName(details.get("answer_headers")));
            }
            for (String status : details.path("status").asText("200").split("\\|", -1)) {
                responses.set(status, success);
            }
        }
        details.path("empty")
                .forEachEntry((status, meaning) -> responses.putObject(status).set("description", meaning));
        ObjectNode failure = responses.putObject("default");
        if (details.get("failure_types") instanceof ObjectNode types) {
            failure.put("description", "A refusal or a failure")
                    .set("content", schemasByName(types.deepCopy().put("application/problem+json", "Problem")));
        } else {
            failure.put("$ref", "#/components/responses/Problem");
        }
        return responses;
    }

    /** Either argument may be a missing node. */
    private static ObjectNode content(JsonNode json, JsonNode byMediaType) {
        ObjectNode content = Json.object();
        if (!json.isMissingNode()) {
            content.putObject("application/json").set("schema", SchemaShorthand.expand(json));
        }
        return content.setAll(schemasByName(byMediaType));
    }

    private static ObjectNode schemasByName(JsonNode written) {
        ObjectNode all = Json.object();
        written.forEachEntry((name, schema) -> all.putObject(name).set("schema", SchemaShorthand.expand(schema)));
        return all;
    }
}
