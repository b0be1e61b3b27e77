package dev.tickhouse.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.support.Ulid;
import dev.tickhouse.testing.TestServer;
import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionsTest {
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
