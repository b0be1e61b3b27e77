package dev.tickhouse.run;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/** One task's unfinished runs. */
final class Lane {
    /** Running, or waiting only for the pool or for a retry. */
    final List<Live> active = new ArrayList<>(1);

    /** Waiting for the active ones to end. */
    final Deque<Live> waiting = new ArrayDeque<>(1);

    /** Scheduled runs that were let in and are not yet in the task's tally. */
    int uncounted;

    int size() {
        return active.size() + waiting.size();
    }

    /** Those that wait come first, so that ending them all lets none of them start. */
    List<Live> all() {
        return Stream.concat(waiting.stream(), active.stream()).toList();
    }
}
