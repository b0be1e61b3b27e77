package dev.tickhouse.run.executor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FairQueueTest {
    private final FairQueue<String> queue = new FairQueue<>(owner -> owner.equals("capped") ? 2 : Long.MAX_VALUE);

    @Test
    void anOwnerAtTheirLimitWaitsForOneOfTheirOwnPlaces() {
        queue.took("capped");
        queue.took("capped");
        queue.add("capped", 0, "third");
        assertThat(queue.peek()).isEmpty();

        queue.released("capped");

        assertThat(queue.peek()).contains("third");
    }

    @Test
    void anOwnersRunsGoByPriorityAndThenByArrival() {
        queue.add("a", 0, "a1");
        queue.add("a", -1, "a2");
        queue.add("a", 5, "a3");
        queue.add("a", 0, "a4");
        assertThat(take(4, true)).containsExactly("a3", "a1", "a4", "a2");
        assertThat(queue.peek()).isEmpty();
    }

    @Test
    void ownersTakeTurnsWhateverTheirPrioritiesAndNumbers() {
        IntStream.range(0, 1_000).forEach(i -> queue.add("a", 1_000, "a" + i));
        queue.add("b", -1_000, "b0");
        queue.add("b", -1_000, "b1");
        queue.add("c", 0, "c0");
        assertThat(take(7, true)).containsExactly("a0", "b0", "c0", "a1", "b1", "a2", "a3");
    }

    @Test
    void aFreePlaceGoesToTheOwnerWhoHoldsTheFewest() {
        IntStream.range(0, 9).forEach(i -> queue.add("a", 0, "a" + i));
        assertThat(take(3, false)).containsExactly("a0", "a1", "a2");
        IntStream.range(0, 9).forEach(i -> queue.add("b", 0, "b" + i));
        assertThat(take(4, false)).containsExactly("b0", "b1", "b2", "a3");
    }

    @Test
    void aRemovedRunLosesItsTurn() {
        queue.add("a", 0, "a0");
        queue.add("b", 0, "b0");
        queue.remove("a", "a0");
        assertThat(take(1, false)).containsExactly("b0");
        assertThat(queue.peek()).isEmpty();
    }

    /** An item's first letter is its owner. */
    private List<String> take(int count, boolean release) {
        List<String> taken = new ArrayList<>();
        while (taken.size() < count) {
            String item = queue.peek().orElseThrow();
            String owner = item.substring(0, 1);
            queue.remove(owner, item);
            queue.took(owner);
            if (release) {
                queue.released(owner);
            }
            taken.add(item);
        }
        return taken;
    }
}
