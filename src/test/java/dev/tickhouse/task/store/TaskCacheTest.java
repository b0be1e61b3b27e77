package dev.tickhouse.task.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.support.Ulid;
import dev.tickhouse.task.SampleTasks;
import dev.tickhouse.task.Task;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class TaskCacheTest {
    private static final Task SAMPLE = SampleTasks.task("1h", "{}");

    @Test
    void itGivesTheLatestTaskOrNoneAndStaysWithinItsBound() {
        List<String> ids =
                Stream.generate(() -> Ulid.next(SampleTasks.T0)).limit(264).toList();
        TaskCache cache = new TaskCache(50_000);
        Map<String, Task> latest = new HashMap<>();
        Random random = new Random(8);

        for (int step = 0; step < 3_000; step++) {
            String id = ids.get(random.nextInt(ids.size()));
            if (random.nextInt(4) == 0) {
                cache.remove(id);
                latest.remove(id);
            } else {
                latest.put(id, task(id, step));
                cache.put(latest.get(id));
            }

            assertThat(cache.getEach(List.of(id)).getFirst()).isEqualTo(latest.get(id));
            List<Task> found = cache.getEach(ids);
            assertThat(IntStream.range(0, found.size()))
                    .allMatch(i -> found.get(i) == null || found.get(i).equals(latest.get(ids.get(i))));
            assertThat(found.stream()
                            .filter(Objects::nonNull)
                            .mapToLong(TaskCache::weigh)
                            .sum())
                    .isLessThanOrEqualTo(50_000);
        }
    }

    @Test
    void itKeepsAllOfABurstUntilToldOtherwise() {
        List<String> ids = Stream.generate(() -> Partitions.newTaskId("ada", SampleTasks.T0))
                .limit(50_000)
                .toList();
        TaskCache cache = new TaskCache(128L << 20);
        ids.forEach(id -> cache.put(task(id, 1)));

        assertThat(cache.getEach(ids).stream().map(Task::id).toList()).isEqualTo(ids);

        cache.removeIf(id -> !id.equals(ids.getLast()));
        assertThat(cache.getEach(ids).stream().filter(Objects::nonNull).map(Task::id))
                .containsExactly(ids.getLast());
    }

    @Test
    void aFullCacheKeepsTheTasksThatWereReadAheadForABurst() {
        List<String> ids = IntStream.range(0, 700_000)
                .mapToObj(n -> "task-" + Integer.toHexString(n * 0x61C88647))
                .toList();
        List<String> due = ids.subList(0, 40_000);
        TaskCache cache = new TaskCache(128L << 20);
        ids.forEach(id -> cache.put(task(id, 1)));

        cache.pin(due.stream().sorted().toList());
        due.stream().filter(id -> cache.getEach(List.of(id)).getFirst() == null).forEach(id -> cache.put(task(id, 1)));

        assertThat(cache.getEach(due).stream().filter(Objects::isNull).count()).isZero();
    }

    private static Task task(String id, long version) {
        return new Task(
                id,
                "ada",
                "",
                SAMPLE.spec(),
                SAMPLE.status(),
                SAMPLE.tally(),
                1,
                version,
                SampleTasks.T0,
                SampleTasks.T0);
    }
}
