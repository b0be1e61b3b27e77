package dev.tickhouse.http.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.testing.ApiClient;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Calls the API, and checks each request and answer against {@code /openapi.json}. */
final class DescribedApi {
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);

    final JsonNode description;

    /** The routes that have given a described answer that is not a failure. */
    final Set<String> succeeded = new HashSet<>();

    private final Map<String, String> pathValues = new HashMap<>();
    private final ObjectNode strict;

    /** Collected, so that one run shows all of them. */
    private final List<String> faults = new ArrayList<>();

    DescribedApi(ApiClient api) {
        description = api.get("/openapi.json").expect(200);
        strict = description.deepCopy();
        // The published schemas leave room for fields to come. Here a field that they lack is a failure.
        closeObjects(strict);
    }

    List<String> routes() {
        return description
                .path("paths")
                .propertyStream()
                .flatMap(path -> path.getValue()
                        .propertyStream()
                        .map(method -> method.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey()))
                .toList();
    }

    JsonNode operation(String route) {
        String[] words = route.split(" ", 2);
        return strict.path("paths").path(words[1]).path(words[0].toLowerCase(Locale.ROOT));
    }

    /** Gives a parameter of the paths its value from now on. */
    void let(String parameter, String value) {
        pathValues.put(parameter, value);
    }

    /**
     * {@code request} is a route with any query, and then a body if there is one. A body in braces is JSON, with single
     * quotes for double ones. Gives the answer if it is JSON.
     */
    @CanIgnoreReturnValue
    @SuppressWarnings("AnnotateFormatMethod") // Most requests have no values, and some are put together.
    JsonNode call(ApiClient api, String request, Object... values) {
        String[] words = request.formatted(values).split(" ", 3);
        String[] address = words[1].split("[?&]", -1);
        String route = words[0] + " " + address[0];
        JsonNode operation = operation(route);
        assertThat(operation
                        .path("parameters")
                        .valueStream()
                        .map(parameter -> parameter.path("name").asText()))
                .as("The parameters of " + route)
                .containsAll(Stream.of(address)
                        .skip(1)
                        .map(pair -> pair.split("=", 2)[0])
                        .toList());
        String body = words.length > 2 ? words[2] : null;
        if (body == null) {
            assertThat(operation.at("/requestBody/required").asBoolean())
                    .as(route + " needs a body")
                    .isFalse();
        } else if (body.startsWith("{")) {
            body = body.replace('\'', '"');
            check(
                    "the body of " + route,
                    operation.at("/requestBody/content/application~1json/schema"),
                    Json.parse(body));
        }
        String path = Pattern.compile("\\{(\\w+)}").matcher(words[1]).replaceAll(name -> pathValues.get(name.group(1)));
        ApiClient.Response response = api.send(words[0], path, body);

        String what =
                "%s, which answered %d %s".formatted(route, response.status(), Text.abbreviate(response.text(), 300));
        JsonNode described = operation.path("responses").path(String.valueOf(response.status()));
        assertThat(described.isObject()).as(what).isTrue();
        succeeded.add(route);
        if (!described.has("content")) {
            assertThat(response.text()).as(what).isEmpty();
            return Json.object();
        }
        String type =
                response.headers().firstValue("Content-Type").orElseThrow().split(";", 2)[0];
        JsonNode answer = type.equals("application/json") ? response.json() : strict.textNode(response.text());
        check(route + " as " + type, described.path("content").path(type).path("schema"), answer);
        return answer;
    }

    void check(String schemaName, JsonNode value) {
        check(schemaName, strict.at("/components/schemas/" + schemaName), value);
    }

    private void check(String what, JsonNode schema, JsonNode value) {
        assertThat(schema.isObject()).as("There is a schema for " + what).isTrue();
        ObjectNode whole = schema.deepCopy();
        whole.set("$defs", strict.at("/components/schemas"));
        JsonNode local = Json.parse(whole.toString().replace("#/components/schemas/", "#/$defs/"));
        SCHEMAS.getSchema(local).validate(value).forEach(fault -> faults.add(what + ": " + fault));
    }

    void assertAllFitted() {
        assertThat(faults)
                .as("Describe these as they are, under src/main/resources/openapi")
                .isEmpty();
    }

    private static void closeObjects(JsonNode node) {
        node.forEach(DescribedApi::closeObjects);
        if (node instanceof ObjectNode schema
                && node.has("properties")
                && node.path("required").isArray()) {
            schema.putIfAbsent("additionalProperties", schema.booleanNode(false));
        }
    }
}
