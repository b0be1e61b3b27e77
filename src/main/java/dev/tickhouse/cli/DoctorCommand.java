package dev.tickhouse.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.agent.model.ModelCheck;
import dev.tickhouse.agent.model.Models;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.JdbcUrl;
import dev.tickhouse.db.schema.Inspection;
import dev.tickhouse.server.DialectSettings;
import dev.tickhouse.server.Settings;
import dev.tickhouse.support.Finding;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Text;
import dev.tickhouse.usersql.SqlSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Checks a server, a database or a model, and exits with 1 if a check fails or something is degraded. */
@Command(name = "doctor", description = "Check each part that a task needs to fire, and name the cause of a fault.")
final class DoctorCommand implements Callable<Integer> {
    @Mixin
    private ClientOptions options;

    @Option(
            names = "--clickhouse",
            paramLabel = "JDBC_URL",
            description = "Check this database; no server need be running.")
    private @Nullable String clickHouse;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "The server's settings, which may name the database.")
    private @Nullable Path file;

    @Option(
            names = "--model",
            paramLabel = "NAME",
            description = "Make one real call to this model, with one round of a tool, and check nothing else.")
    private @Nullable String model;

    @Override
    public Integer call() throws IOException {
        Config config = Settings.load(
                clickHouse == null ? Map.of() : Map.of(Settings.CLICKHOUSE.key(), clickHouse),
                options.terminal().environment(),
                file);
        Optional<JdbcUrl> database = config.get(Settings.CLICKHOUSE);
        JsonNode status = model != null
                ? checkModel(config, model)
                : database.isPresent()
                        ? inspect(database.get(), config)
                        : options.client().get("/api/v1/status");
        List<JsonNode> checks = status.path("checks").valueStream().toList();
        List<List<String>> rows = Stream.concat(
                        checks.stream().map(DoctorCommand::row),
                        status.path("dependencies").valueStream().map(DoctorCommand::dependencyRow))
                .toList();
        options.print(status, _ -> options.terminal().align(rows));
        Optional<List<String>> fault =
                rows.stream().filter(row -> !row.getFirst().equals("ok")).findFirst();
        fault.ifPresent(row -> options.terminal()
                .complain(
                        row.getFirst().equals("FAULT")
                                ? row.getLast()
                                : row.get(1) + " is degraded: " + row.getLast()));
        return fault.isPresent() ? 1 : 0;
    }

    /** A model in the local settings is called directly, so no server is needed. The server checks any other. */
    private JsonNode checkModel(Config config, String name) throws IOException {
        try (Models models = new Models(config)) {
            if (file != null
                    || models.all().stream().anyMatch(spec -> spec.name().equals(name))) {
                return Finding.report(ModelCheck.run(models, models.require(name)));
            }
        }
        return options.client().post("/api/v1/models/check", Json.object().put("model", name));
    }

    /** The database first. The server's own checks follow, unless the flag asked about the database alone. */
    private JsonNode inspect(JdbcUrl url, Config config) {
        List<Finding> findings = new ArrayList<>(Inspection.of(url, DialectSettings.of(config)));
        if (findings.stream().allMatch(Finding::ok)) {
            findings.add(Inspection.userSql(url, SqlSettings.grants(config)));
            findings.add(Inspection.bridge(url));
        }
        ArrayNode checks = Json.MAPPER.valueToTree(findings);
        ObjectNode report = Json.object();
        if (clickHouse == null) {
            try {
                JsonNode server = options.client().get("/api/v1/status");
                server.path("checks").forEach(checks::add);
                server.forEachEntry(report::set);
            } catch (IOException e) {
                checks.addObject().put("name", "server").put("ok", false).put("detail", Text.describe(e));
            }
        }
        boolean ok = checks.valueStream().allMatch(check -> check.path("ok").asBoolean());
        if (!ok) {
            report.put("status", "failing");
        }
        return report.put("ok", ok).set("checks", checks);
    }

    private static List<String> dependencyRow(JsonNode dependency) {
        return List.of(
                dependency.path("status").asText().equals("ok") ? "ok" : "DEGRADED",
                dependency.path("kind").asText().replace('_', ' ') + " "
                        + dependency.path("name").asText(),
                Terminal.cell(dependency.path("error")));
    }

    private static List<String> row(JsonNode check) {
        return List.of(
                check.path("ok").asBoolean() ? "ok" : "FAULT",
                check.path("name").asText(),
                check.path("detail").asText());
    }
}
