package dev.tickhouse.usersql;

import static java.util.Objects.requireNonNull;

import dev.tickhouse.support.Refusal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * The settings that a client asks for, in its URL or in a SETTINGS clause. One is passed on if it only changes how a
 * result reads, kept within the operator's cap if it is a limit, and dropped if it has no effect here. Any other is refused.
 */
record ClientSettings(Map<String, String> asked) {

    private static final String PASSED = "output_format_(json|csv|tsv|pretty|decimal|binary)_\\w+"
            + "|output_format_(arrow|parquet)_string_as_string|output_format_native_write_json_as_string"
            + "|format_csv_delimiter|date_time_output_format"
            + "|format_(csv|tsv)_null_representation|session_timezone|join_use_nulls|prefer_column_name_to_alias"
            + "|limit|offset|final|transform_null_in|aggregate_functions_null_for_empty|group_by_use_nulls"
            + "|cast_keep_nullable|enable_positional_arguments|enable_extended_results_for_datetime_functions"
            + "|short_circuit_function_evaluation";

    private static final String LIMITS =
            "max_execution_time|max_memory_usage|max_result_rows|max_result_bytes|max_rows_to_read|max_bytes_to_read";

    /** They are about the connection, about writes, or about how the work is done, which is the operator's to say. */
    private static final String DROPPED = "enable_http_compression|send_progress_in_http_headers"
            + "|http_(headers_progress_interval_ms|write_exception_in_output_format|zlib_compression_level)"
            + "|http_(wait_end_of_query|response_buffer_size|send_timeout|receive_timeout)"
            + "|cancel_http_readonly_queries_on_client_close|network_compression_method|send_logs_level|log_comment"
            + "|log_queries|readonly|(wait_for_)?async_insert|input_format_\\w+|date_time_input_format|insert_quorum"
            + "|select_sequential_consistency|max_threads|max_block_size|priority|use_query_cache"
            + "|(result|read|timeout)_overflow_mode|output_format_native_use_flattened_dynamic_and_json_serialization";

    /** The names of all the settings that are accepted, as a pattern for Java and for ClickHouse. */
    static final String ACCEPTED = String.join("|", PASSED, LIMITS, DROPPED);

    private static final String REVISION = "client_protocol_version";
    private static final Pattern IS_ACCEPTED = Pattern.compile(ACCEPTED + "|" + REVISION);
    private static final Pattern IS_PASSED = Pattern.compile(PASSED);
    private static final Pattern IS_LIMIT = Pattern.compile(LIMITS);

    ClientSettings {
        asked.keySet().stream()
                .filter(name -> !IS_ACCEPTED.matcher(name).matches())
                .findFirst()
                .ifPresent(name -> {
                    throw refusal(name, "cannot be changed here; it is not allowed");
                });
    }

    /** These settings, with those of {@code later} in place of any of the same name. */
    ClientSettings and(ClientSettings later) {
        Map<String, String> both = new HashMap<>(asked);
        both.putAll(later.asked);
        return new ClientSettings(both);
    }

    /** The revision of ClickHouse's protocol in which the client reads the Native format; 0 if it named none. */
    int revision() {
        String text = asked.getOrDefault(REVISION, "0");
        if (!text.matches("\\d{1,9}")) {
            throw refusal(REVISION, "must be a number");
        }
        return Integer.parseInt(text);
    }

    /** Those that change how a result reads. */
    Map<String, String> style() {
        Map<String, String> style = new HashMap<>(asked);
        style.keySet().removeIf(IS_PASSED.asMatchPredicate().negate());
        return style;
    }

    /** What to send on top of the caps. {@code capOf} gives the value that a setting has otherwise; 0 is no limit. */
    Map<String, String> within(UnaryOperator<String> capOf) {
        Map<String, String> settings = style();
        asked.keySet().stream().filter(IS_LIMIT.asMatchPredicate()).forEach(name -> {
            BigDecimal cap = number(name, capOf.apply(name));
            BigDecimal wanted = number(name, requireNonNull(asked.get(name)));
            if (wanted.signum() == 0 && cap.signum() > 0) {
                throw refusal(name, "cannot be changed to 0: no limit is not allowed, and the most is " + cap);
            }
            // A time under a microsecond, or a count under one, would be read as 0.
            BigDecimal whole = wanted.setScale(name.equals("max_execution_time") ? 3 : 0, RoundingMode.UP);
            if (cap.signum() == 0 || whole.compareTo(cap) <= 0) {
                settings.put(name, whole.stripTrailingZeros().toPlainString());
            }
        });
        // JDBC's setMaxRows. As a LIMIT it cuts only where the client said, and a result past a cap still fails.
        String rows = "break".equals(asked.get("result_overflow_mode")) ? settings.remove("max_result_rows") : null;
        if (rows != null) {
            BigDecimal limit = number("limit", settings.getOrDefault("limit", "0"));
            settings.put(
                    "limit",
                    limit.signum() == 0 ? rows : limit.min(new BigDecimal(rows)).toPlainString());
        }
        return settings;
    }

    private static BigDecimal number(String name, String text) {
        if (!text.matches("\\d{1,19}(\\.\\d{1,19})?")) {
            throw refusal(name, "must be a number that is not negative, such as 5");
        }
        return new BigDecimal(text);
    }

    private static Refusal refusal(String name, String detail) {
        return new Refusal(Refusal.Kind.MALFORMED, "the setting " + Refusal.quote(name) + " " + detail);
    }
}
