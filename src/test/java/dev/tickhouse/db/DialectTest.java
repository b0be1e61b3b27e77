package dev.tickhouse.db;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.db.schema.Migrations;
import dev.tickhouse.db.stream.TableParts;
import dev.tickhouse.testing.TestServer;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** SQL for servers other than the embedded one, which can parse it but not run it. */
class DialectTest {
    private static final Dialect REPLICATED = new Dialect(false, true, false);

    @Test
    void everyTableOfAClusterIsReplicatedAndKeepsEqualInserts() {
        List<String> tables = Migrations.FILES.stream()
                .flatMap(file -> Migrations.statements(file).stream())
                .filter(statement -> statement.startsWith("CREATE TABLE"))
                .map(statement -> parsed(REPLICATED.table(statement)))
                .toList();

        assertThat(tables)
                .isNotEmpty()
                .allSatisfy(table -> assertThat(table)
                        .containsPattern("ENGINE = Replicated(Replacing)?MergeTree")
                        .contains("SETTINGS replicated_deduplication_window = 0, "));
        assertThat(parsed(Dialect.createDatabase("main"))).contains("ON CLUSTER main ENGINE = Replicated(");
        assertThat(parsed(TableParts.SYNC.formatted("events"))).contains("LIGHTWEIGHT");
        assertThat(parsed(TableParts.UNDER_WAY)).contains("system.zookeeper");
        assertThat(Migrations.statements("replicated.sql"))
                .allSatisfy(insert -> assertThat(parsed(insert)).startsWith("INSERT"));
    }

    @Test
    void aMigrationThatChangesAViewDropsItFirst() {
        // The reconciler creates this one.
        Set<String> views = new HashSet<>(Set.of("advance"));
        Pattern view = Pattern.compile("(CREATE|DROP) (?:OR REPLACE )?VIEW (?:IF (?:NOT )?EXISTS )?(\\w+)");
        Migrations.FILES.stream()
                .flatMap(file -> Migrations.statements(file).stream())
                .flatMap(statement -> view.matcher(statement).results())
                .forEach(found -> assertThat(
                                found.group(1).equals("DROP")
                                        ? views.remove(found.group(2))
                                        : views.add(found.group(2)))
                        .as(found.group())
                        .isTrue());
        assertThat(views).contains("runs");
    }

    @Test
    void theGrantsParseAndNameTablesThatExist() {
        for (String file : List.of("grants.sql", "grants_cluster.sql")) {
            for (String statement : Migrations.statements(file)) {
                Matcher table = Pattern.compile("ON tickhouse\\.(\\w+)").matcher(parsed(statement));
                if (table.find()) {
                    assertThat(TestServer.shared()
                                    .count("system.tables WHERE database = 'tickhouse' AND name = '" + table.group(1)
                                            + "'"))
                            .as(statement)
                            .isOne();
                }
            }
        }
    }

    @Test
    void noStatementNamesASettingThatIsNewerThanTheOldestRelease() {
        String sql = Stream.concat(
                        Migrations.FILES.stream(),
                        Stream.of("clock.sql", "advance.sql", "query_rows.sql", "query_into.sql"))
                .flatMap(file -> Migrations.statements(file).stream())
                .map(statement -> REPLICATED.view(REPLICATED.table(statement)))
                .collect(Collectors.joining("\n", REPLICATED.settings().toString(), ""));
        List<String> newer = TestServer.shared().sql("""
                SELECT name FROM system.settings_changes ARRAY JOIN changes.name AS name
                GROUP BY name HAVING min(arrayMap(toUInt32, splitByChar('.', version))) >= [26, 4]""").stream()
                .map(row -> row.path("name").asText())
                .toList();

        assertThat(newer)
                .contains("wait_for_part_commit_in_dependent_materialized_views")
                .noneMatch(name -> sql.contains(name + " =") || sql.contains(name + "="));
    }

    private static String parsed(String statement) {
        String hex = HexFormat.of().formatHex(statement.getBytes(UTF_8));
        return TestServer.shared()
                .sql("SELECT formatQuerySingleLine(unhex('" + hex + "')) AS text")
                .getFirst()
                .path("text")
                .asText();
    }
}
