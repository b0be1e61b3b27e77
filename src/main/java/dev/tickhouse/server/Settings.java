package dev.tickhouse.server;

import dev.tickhouse.config.Config;
import dev.tickhouse.config.Setting;
import dev.tickhouse.db.JdbcUrl;
import dev.tickhouse.db.schema.Retention;
import dev.tickhouse.delivery.ChannelSettings;
import dev.tickhouse.http.Idempotency;
import dev.tickhouse.run.executor.RunExecutor;
import dev.tickhouse.support.Refusal;
import dev.tickhouse.task.reconcile.ClockIndex;
import dev.tickhouse.task.service.Quotas;
import dev.tickhouse.usersql.SqlSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The server's settings. docs/configuration.md explains each. */
public final class Settings {
    public static final Setting<String> DATA = Setting.text("data", "");
    public static final Setting<String> HOST = Setting.text("host", "127.0.0.1");
    public static final Setting<Integer> PORT = Setting.integer("port", 8000, 0, 65_535);
    public static final Setting<String> TOKEN = Setting.text("token", "");
    static final Setting<String> ENGINE_LIBRARY = Setting.text("engine.library", "");
    static final Setting<Integer> KEEP_FREE_MB = Setting.integer("engine.keep_free_mb", 128, 1, 1_000_000_000);
    public static final Setting<String> ENGINE_PASSWORD = Setting.secret("engine.password");
    public static final Setting<Optional<JdbcUrl>> CLICKHOUSE = new Setting<>(
            "clickhouse",
            Optional.empty(),
            value -> Optional.of(JdbcUrl.parse(value.asText().strip())));
    public static final Setting<String> CLUSTER = new Setting<>("cluster", "", value -> {
        if (!value.asText().matches("[\\w.-]{1,100}")) {
            throw new IllegalArgumentException(
                    "must be the name of a cluster in ClickHouse's remote_servers, such as main");
        }
        return value.asText();
    });
    static final Setting<Boolean> POLL = Setting.bool("poll_streams", false);
    public static final Setting<String> BRIDGE_SECRET = Setting.secret("bridge.secret");
    static final Setting<Integer> POOL_SIZE = Setting.integer("runs.pool_size", 2_000, 1, 1_000_000);
    static final Setting<Duration> DRAIN = Setting.duration("runs.drain", Duration.ofSeconds(10), Duration.ZERO);
    static final Setting<Duration> RECONCILE_EVERY =
            Setting.duration("reconcile_every", Duration.ofSeconds(30), Duration.ofSeconds(1));

    static final Setting<String> ZONEINFO = Setting.text("zoneinfo", "");

    static final Setting<Boolean> COORDINATED = Setting.bool("coordination.enabled", false);
    static final Setting<String> ADVERTISE = Setting.text("coordination.url", "");
    static final Setting<Duration> LEASE =
            Setting.duration("coordination.lease", Duration.ofSeconds(6), Duration.ofSeconds(5));

    /** How long a table keeps its rows, going by {@code timeColumn}. */
    private record RetentionSetting(Setting<Duration> setting, String table, String timeColumn) {
        RetentionSetting(String name, int days, String table, String timeColumn) {
            this(
                    Setting.duration("retention." + name, Duration.ofDays(days), RunExecutor.MESSAGE_MEMORY),
                    table,
                    timeColumn);
        }
    }

    private static final List<RetentionSetting> RETENTION = List.of(
            new RetentionSetting("messages", 7, "messages", "timestamp"),
            new RetentionSetting("events", 7, "events", "timestamp"),
            new RetentionSetting("deliveries", 30, "delivery_log", "created_at"),
            new RetentionSetting("runs", 90, "run_log", "written_at"),
            new RetentionSetting("threads", 90, "thread_records", "updated_at"),
            new RetentionSetting("thread_messages", 90, "thread_messages", "timestamp"),
            // Budgets are counted from these rows, and a day can last 25 hours.
            new RetentionSetting(
                    Setting.duration("retention.token_usage", Duration.ofDays(400), Duration.ofDays(2)),
                    "token_usage",
                    "timestamp"),
            new RetentionSetting("streams", 30, "stream_rows", "received_at"),
            new RetentionSetting("stream_claims", 30, "stream_claims", "claimed_at"),
            new RetentionSetting("changes", 400, "change_log", "changed_at"),
            new RetentionSetting("query_results", 90, "query_results", "evaluated_at"),
            new RetentionSetting("task_triggers", 90, "task_triggers", "triggered_at"));

    private Settings() {}

    public static List<Setting<?>> all() {
        List<Setting<?>> all = new ArrayList<>();
        all.addAll(List.of(
                DATA,
                HOST,
                PORT,
                TOKEN,
                ENGINE_LIBRARY,
                KEEP_FREE_MB,
                POOL_SIZE,
                DRAIN,
                RECONCILE_EVERY,
                ZONEINFO,
                ClockIndex.FROM_TASKS));
        all.addAll(List.of(Quotas.MAX_TASKS, Quotas.MIN_INTERVAL));
        all.addAll(List.of(ENGINE_PASSWORD, CLICKHOUSE, CLUSTER, POLL, BRIDGE_SECRET));
        all.addAll(RouteWiring.SETTINGS);
        all.addAll(AgentWiring.SETTINGS);
        all.addAll(SqlSettings.all());
        all.addAll(StreamWiring.SETTINGS);
        all.addAll(AccessWiring.SETTINGS);
        all.addAll(StorageWiring.SETTINGS);
        all.addAll(ChannelSettings.ALL);
        all.addAll(StatusWiring.SETTINGS);
        all.addAll(List.of(COORDINATED, ADVERTISE, LEASE));
        RETENTION.forEach(kept -> all.add(kept.setting()));
        return all;
    }

    /** Without a {@code file}, the environment may name one. */
    public static Config load(Map<String, String> flags, Map<String, String> environment, @Nullable Path file) {
        String named = environment.getOrDefault("TICKHOUSE_CONFIG", "");
        return new Config(all(), flags, environment, file != null || named.isEmpty() ? file : Path.of(named));
    }

    /** The secret of a bridge that is installed by hand, and so cannot be made up at the start. */
    public static String sharedBridgeSecret(Config config) {
        String secret = config.get(BRIDGE_SECRET);
        if (secret.isEmpty()) {
            throw Refusal.invalid(
                    BRIDGE_SECRET.variable(),
                    "is not set; make one with 'openssl rand -hex 24', and give the same to 'udf install' and to every server");
        }
        return secret;
    }

    static void checkCoordination(Config config) {
        if (!config.get(COORDINATED)) {
            return;
        }
        if (config.get(CLICKHOUSE).isEmpty() || config.get(TOKEN).isEmpty()) {
            throw Refusal.invalid(
                    COORDINATED.key(), "needs the settings clickhouse and token, the same on every server");
        }
        String url = config.get(ADVERTISE);
        if (url.isEmpty()
                ? List.of("0.0.0.0", "::").contains(config.get(HOST))
                : !url.matches("https?://[\\w.:\\[\\]-]+")) {
            throw Refusal.invalid(
                    ADVERTISE.key(), "must say where the other servers reach this one, such as http://10.0.0.5:8000");
        }
    }

    static List<Retention.RetentionRule> retention(Config config) {
        List<Retention.RetentionRule> rules = new ArrayList<>();
        RETENTION.forEach(kept ->
                rules.add(new Retention.RetentionRule(kept.table(), kept.timeColumn(), config.get(kept.setting()))));
        // A prompt in use is stored again each day, and must outlast the rows that refer to it.
        Duration referredTo = rules.stream()
                .filter(rule -> Set.of("messages", "task_triggers").contains(rule.table()))
                .map(Retention.RetentionRule::keep)
                .max(Comparator.naturalOrder())
                .orElseThrow();
        rules.add(new Retention.RetentionRule("prompts", "stored_at", referredTo.plusDays(2)));
        rules.add(new Retention.RetentionRule("idempotency_keys", "started_at", Idempotency.KEPT));
        return rules;
    }
}
