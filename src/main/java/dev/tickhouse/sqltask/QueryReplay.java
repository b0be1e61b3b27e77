package dev.tickhouse.sqltask;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tickhouse.config.Config;
import dev.tickhouse.db.Database;
import dev.tickhouse.db.schema.Migrations;
import dev.tickhouse.support.Json;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.usersql.Guard;
import dev.tickhouse.usersql.SqlSettings;
import dev.tickhouse.usersql.SqlText;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Runs a query that has passed the guard over past windows, under the caps of a SQL task. It writes nothing. */
public final class QueryReplay {
    private static final int MAX_ANSWER_BYTES = 8 << 20;

    private static final Pattern WINDOW = Pattern.compile("\\btickhouse_(last_run|scheduled_for)\\b");
    private static final Pattern PRESENT = Pattern.compile(
            "(?i)\\b(now(64|InBlock|InBlock64)?|today|yesterday|curdate|UTC_?timestamp)(?=\\()|\\bcurrent_(date|timestamp)\\b");

    /** {@code sample} has the first rows, each a JSON object. */
    public record WindowResult(long count, String digest, List<String> sample) {}

    private final Database database;
    private final QueryPermits permits;
    private final String select;
    private final String template = Migrations.statements("query_replay.sql").getFirst();
    private final Map<String, String> settings;

    QueryReplay(Database database, Config config, QueryPermits permits, String select) {
        this.database = database;
        this.permits = permits;
        this.select = select;
        Map<String, String> caps = SqlSettings.caps(config);
        caps.put("readonly", "1");
        caps.put("date_time_output_format", "iso");
        caps.put("output_format_json_quote_64bit_integers", "0");
        this.settings = database.profile().forUserQuery(caps);
    }

    /** Why the query's results for past windows may differ from those that it would have given then. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (uses(PRESENT)) {
            warnings.add("the query reads the present time, as now() does, which is the same for every slot here;"
                    + " write {scheduled_for} instead");
        }
        if (!uses(WINDOW)) {
            warnings.add("the query has no window, so every slot sees the same rows; bound its time column by"
                    + " {last_run} and {scheduled_for}");
        }
        return warnings;
    }

    /** Holds a permit for this one window, so that the runs of SQL tasks get their turns between two windows. */
    public WindowResult read(Instant lastRun, Instant scheduledFor, int sampleRows) {
        String sql = ViewDefinition.fill(
                template,
                Map.of(
                        "query", select,
                        "last_run", String.valueOf(lastRun.toEpochMilli()),
                        "scheduled_for", String.valueOf(scheduledFor.toEpochMilli()),
                        "sample_rows", String.valueOf(sampleRows),
                        "max_bytes", String.valueOf(ViewDefinition.MAX_BYTES)));
        byte[] answer = permits.holding(() -> Guard.blamingTheQuery(
                () -> database.fetch(sql, Map.of(), "JSONCompactEachRow", settings, MAX_ANSWER_BYTES)));
        // Decoding first replaces the bytes of a String column that are not UTF-8.
        JsonNode row = Json.parse(new String(answer, UTF_8));
        List<String> sample = row.path(2).valueStream().map(JsonNode::asText).toList();
        sample.forEach(QueryReplay::requireJson);
        return new WindowResult(row.path(0).asLong(), row.path(1).asText(), sample);
    }

    /** A run could not read such a row either, as when two columns have one name. */
    private static void requireJson(String row) {
        try {
            Json.parse(row);
        } catch (Refusal unreadable) {
            throw unreadable.about("query");
        }
    }

    private boolean uses(Pattern pattern) {
        return !SqlText.outsideQuotes(select, text -> pattern.matcher(text).replaceAll(""))
                .equals(select);
    }
}
