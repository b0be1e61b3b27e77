package dev.tickhouse.usersql;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A result that the server made itself. A column whose name ends in {@code _at} holds RFC 3339 times, and any other
 * text. A row may lack a column, and its other fields are left out.
 */
public record ResultTable(List<String> columns, List<ObjectNode> rows) {
    /** In the form of {@link Analytics#query(String)}. */
    public ObjectNode toJson() {
        ObjectNode json = Json.object();
        columns.forEach(json.putArray("columns")::add);
        columns.stream().map(ResultTable::type).forEach(json.putArray("types")::add);
        ArrayNode objects = json.putArray("rows");
        for (ObjectNode row : rows) {
            ObjectNode object = objects.addObject();
            columns.forEach(column -> object.set(column, row.get(column)));
        }
        return json;
    }

    /** A query that gives this table when its parameter {@code rows} is {@link #values}. */
    String select() {
        return IntStream.range(0, columns.size())
                .mapToObj(index -> (isTime(columns.get(index)) ? "parseDateTime64BestEffortOrNull(%s, 3, 'UTC')" : "%s")
                                .formatted("cells[" + (index + 1) + "]")
                        + " AS " + columns.get(index))
                .collect(
                        Collectors.joining(
                                ", ",
                                "SELECT ",
                                " FROM (SELECT arrayJoin(JSONExtract({rows:String}, 'Array(Array(Nullable(String)))')) AS cells)"));
    }

    String values() {
        ArrayNode all = Json.array();
        for (ObjectNode row : rows) {
            ArrayNode cells = all.addArray();
            columns.forEach(column -> cells.add(row.get(column)));
        }
        return Json.text(all);
    }

    private static String type(String column) {
        return isTime(column) ? "Nullable(DateTime64(3, 'UTC'))" : "Nullable(String)";
    }

    private static boolean isTime(String column) {
        return column.endsWith("_at");
    }
}
