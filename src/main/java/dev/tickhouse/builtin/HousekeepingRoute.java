package dev.tickhouse.builtin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.access.Role;
import dev.tickhouse.db.Database;
import dev.tickhouse.route.Route;
import dev.tickhouse.route.RouteCall;
import dev.tickhouse.route.RouteResult;
import dev.tickhouse.support.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Merges the tables that are read with FINAL. ClickHouse may never merge a quiet table's last few parts by itself. */
public record HousekeepingRoute(Database database) implements Route {
    private static final List<String> TABLES = List.of("task_definitions", "schedule", "checkpoints");

    @Override
    public String id() {
        return "sys:housekeeping";
    }

    @Override
    public List<String> aliases() {
        return List.of("housekeeping");
    }

    @Override
    public String description() {
        return "Drops the superseded rows of task definitions and slots, and records each table's size on disk.";
    }

    @Override
    public JsonNode schema() {
        return Json.object().put("title", "Housekeeping").put("type", "object").put("additionalProperties", false);
    }

    @Override
    public Role role() {
        return Role.OPERATOR;
    }

    @Override
    public Optional<ObjectNode> systemTask() {
        return Optional.of(
                Json.object().put("schedule", "@every 24h").put("grace", "24h").put("break_after", 0));
    }

    @Override
    public RouteResult call(RouteCall call) {
        TABLES.forEach(table -> database.execute("OPTIMIZE TABLE " + table + " FINAL"));
        String sql = """
                SELECT table, sum(bytes_on_disk) FROM system.parts
                WHERE database = currentDatabase() AND active GROUP BY table ORDER BY table""";
        ObjectNode sizes = Json.object();
        database.query(sql, Map.of(), row -> Map.entry(row.string(), row.int64()))
                .forEach(size -> sizes.put(size.getKey(), size.getValue()));
        return RouteResult.data(Json.object().set("bytes_on_disk", sizes)).silenced();
    }
}
