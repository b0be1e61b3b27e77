package dev.tickhouse.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.support.Ulid;
import dev.tickhouse.testing.TestServer;
import java.time.Instant;
import java.util.IntSummaryStatistics;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionsTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5, 7, 8, 9})
    void sharesAddUpAndDifferByOneAtMost(int servers) {
        Map<String, Roster.Member> members = IntStream.range(0, servers)
                .mapToObj(String::valueOf)
                .collect(Collectors.toMap(id -> id, id -> new Roster.Member(id, "http://server" + id, Instant.MAX)));
        IntSummaryStatistics shares = members.keySet().stream()
                .mapToInt(new Roster(Instant.EPOCH, members, Map.of())::shareOf)
                .summaryStatistics();

        assertThat(shares.getSum()).isEqualTo(Partitions.COUNT);
        assertThat(shares.getMax() - shares.getMin()).isLessThanOrEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "operator", "ops-bot", "天气", "a", "b", "c"})
    void javaAndSqlAgreeOnWhereAnOwnersTasksAre(String owner) {
        String id = Partitions.newTaskId(owner, Instant.now());
        Partitions own = Partitions.only(Partitions.ofOwner(owner));
        Partitions others = Partitions.ALL.without(own);

        assertThat(Ulid.isValid(id)).isTrue();
        assertThat(Partitions.ofTask(id)).isEqualTo(Partitions.ofOwner(owner));
        assertThat(TestServer.shared()
                        .count("(SELECT '%s' AS owner, '%s' AS id) WHERE %s AND %s AND NOT %s AND NOT %s"
                                .formatted(
                                        owner,
                                        id,
                                        own.ofOwnerSql("owner"),
                                        own.ofTaskSql("id"),
                                        others.ofOwnerSql("owner"),
                                        others.ofTaskSql("id"))))
                .isOne();
    }
}
