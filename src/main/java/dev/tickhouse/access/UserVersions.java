package dev.tickhouse.access;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Numbers the inserts into {@code user_records}, and says which rows this server has not read. All rows of an insert
 * share its version, which is the time in microseconds. A replica may show inserts out of order, so the versions of
 * the last minute are remembered one by one. Thread-safe.
 */
final class UserVersions {
    private static final long OVERLAP_MICROS = 60_000_000;
    private static final int MAX_REMEMBERED = 1_000;

    private final NavigableSet<Long> seen = new TreeSet<>();
    private long floor;
    private long highest;

    synchronized long next() {
        highest = Math.max(highest + 1, ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now()));
        return highest;
    }

    synchronized void saw(long version) {
        highest = Math.max(highest, version);
        if (version > floor && seen.add(version)) {
            while (seen.size() > MAX_REMEMBERED || seen.first() < seen.last() - OVERLAP_MICROS) {
                floor = seen.removeFirst();
            }
        }
    }

    /** A condition on {@code version}. */
    synchronized String unseenSql() {
        return seen.stream()
                .map(String::valueOf)
                .collect(Collectors.joining(
                        ", ", "version > " + floor + " AND version NOT IN (0" + (seen.isEmpty() ? "" : ", "), ")"));
    }
}
