package dev.tickhouse.usersql;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Text;
import dev.tickhouse.support.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Runs analysts' queries: guarded, capped, and few at a time, so that fires stay on time. */
public final class Analytics {
    private static final long MAX_RESULT_BYTES = 32 << 20;
    private static final Duration QUEUE_TIMEOUT = Duration.ofSeconds(30);

    private static final Pattern FREE_FORMAT = Pattern.compile(
            "(JSON|CSV|TSV|TabSeparated|RowBinary|Pretty)\\w*|Native|Parquet|Arrow|ArrowStream|Vertical|Markdown|Values|Null");

    private static final ClientSettings API_STYLE = new ClientSettings(
            Map.of("date_time_output_format", "iso", "output_format_json_quote_64bit_integers", "0"));

    /** A user's numbers stay exact, and a map may repeat a key. */
    private static final ObjectMapper RESULTS = new ObjectMapper()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);

    /** A whole result, in the format that ClickHouse wrote. */
    @SuppressWarnings("ArrayRecordComponent") // It is passed on, never compared.
    public record QueryOutput(String format, byte[] bytes) {}

    private final Database database;
    private final Guard guard;
    private final Config config;
    private final Semaphore permits;

    public Analytics(Database database, Guard guard, Config config) {
        this.database = database;
        this.guard = guard;
        this.config = config;
        this.permits = new Semaphore(config.get(SqlSettings.CONCURRENCY), true);
    }

    /** {@code {columns, types, rows}}, each row an object. */
    public ObjectNode query(String sql) {
        return rows(read(sql), Map.of());
    }

    /** For ClickHouse's own clients. {@code parameters} are as they came in the URL, already escaped. */
    public QueryOutput query(
            String sql, String defaultFormat, Map<String, String> parameters, Map<String, String> settings) {
        ClientSettings asked = new ClientSettings(settings);
        Map<String, Verbatim> values = new HashMap<>();
        parameters.forEach((name, value) -> values.put(name, new Verbatim(value)));
        if (values.values().stream().anyMatch(Verbatim::mayBreakLine) && sql.contains("Identifier")) {
            throw Refusal.invalid("query", "a name may not hold a line break or a backslash");
        }
        Statement statement = Statement.read(guard, sql, values);
        String format = statement.format().isEmpty() ? defaultFormat : statement.format();
        return output(format, asked, () -> run(statement, format, values, asked, Map.of()));
    }

    /** A result of the server's own, written as ClickHouse writes any other. It waits for no analyst's query. */
    public QueryOutput format(ResultTable table, String format, Map<String, String> settings) {
        ClientSettings asked = new ClientSettings(settings);
        return output(format, asked, () -> {
            String rows = table.values();
            Map<String, String> style = database.profile()
                    .forUserQuery(Map.of(
                            "max_threads",
                            "1",
                            "max_query_size",
                            String.valueOf(Math.max(4L * rows.length(), 1 << 20))));
            style.putAll(asked.style());
            return Guard.blamingTheQuery(() ->
                    database.fetch(table.select(), Map.of("rows", rows), format, style, (int) MAX_RESULT_BYTES * 2));
        });
    }

    private static QueryOutput output(String format, ClientSettings asked, Supplier<byte[]> fetch) {
        if (!FREE_FORMAT.matcher(format).matches()) {
            throw Refusal.invalid(
                    "format", Refusal.quote(format) + " is not offered; try JSONEachRow, CSV or TabSeparated");
        }
        int revision = format.equals("Native") ? asked.revision() : 0;
        return new QueryOutput(format, NativeBlocks.forRevision(fetch.get(), revision));
    }

    Statement read(String sql) {
        Statement statement = Statement.read(guard, sql, Map.of());
        refuseFormat(statement.format());
        return statement;
    }

    /** For an endpoint that answers in JSON. {@code format} is that of a FORMAT clause, or empty. */
    public static void refuseFormat(String format) {
        if (!format.isEmpty()) {
            throw Refusal.invalid("query", "leave out FORMAT; the answer here is always JSON");
        }
    }

    /** Runs the statement as if each table in {@code filters} had only the rows that pass its condition. */
    ObjectNode rows(Statement statement, Map<String, String> filters) {
        JsonNode result;
        try {
            result = RESULTS.readTree(run(statement, "JSONCompact", Map.of(), API_STYLE, filters));
        } catch (IOException e) {
            throw Refusal.invalid(
                    "query", "its result cannot be given as JSON: " + Text.abbreviate(Text.describe(e), 200));
        }
        ObjectNode json = Json.object();
        ArrayNode columns = json.putArray("columns");
        ArrayNode types = json.putArray("types");
        for (JsonNode column : result.path("meta")) {
            columns.add(column.path("name"));
            types.add(column.path("type"));
        }
        ArrayNode rows = json.putArray("rows");
        for (JsonNode values : result.path("data")) {
            ObjectNode row = rows.addObject();
            for (int i = 0; i < columns.size(); i++) {
                row.set(columns.get(i).asText(), values.get(i));
            }
        }
        return json;
    }

    private byte[] run(
            Statement statement,
            String format,
            Map<String, ?> parameters,
            ClientSettings asked,
            Map<String, String> filters) {
        Map<String, String> caps = SqlSettings.caps(config);
        caps.put("max_result_rows", String.valueOf(config.get(SqlSettings.MAX_ROWS)));
        caps.put("max_result_bytes", String.valueOf(MAX_RESULT_BYTES));
        caps.put("readonly", "1");
        Map<String, String> settings = database.profile().forUserQuery(caps);
        settings.putAll(database.profile()
                .fit(asked.and(statement.settings())
                        .within(name -> settings.getOrDefault(name, database.setting(name)))));

        settings.put("additional_table_filters", filterSetting(filters));
        try {
            if (!permits.tryAcquire(QUEUE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) {
                throw new Refusal(Refusal.Kind.UNAVAILABLE, "too many queries are waiting; try again");
            }
        } catch (InterruptedException e) {
            throw Threads.cancelled();
        }
        try {
            return Guard.blamingTheQuery(
                    () -> database.fetch(statement.sql(), parameters, format, settings, (int) MAX_RESULT_BYTES * 2));
        } finally {
            permits.release();
        }
    }

    private String filterSetting(Map<String, String> more) {
        Map<String, String> filters = new TreeMap<>(guard.published().catalogueFilters());
        filters.putAll(more);
        return filters.entrySet().stream()
                .map(filter ->
                        "'%s':'%s'".formatted(filter.getKey(), filter.getValue().replace("'", "\\'")))
                .collect(Collectors.joining(",", "{", "}"));
    }

    /** Text that the driver is not to escape again, which it would do to a string. */
    private record Verbatim(String text) {
        boolean mayBreakLine() {
            return text.contains("\\") || text.contains("\n");
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
