package dev.tickhouse.run;

import dev.tickhouse.cluster.Partitions;
import dev.tickhouse.db.Checkpoints;
import dev.tickhouse.db.Cursor;
import dev.tickhouse.db.DatabaseException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * How far the executor of some partitions has come: the last message that has its run, and the last row of {@code
 * run_log} whose events and effects are stored. It is kept for each partition, so that any server can go on from it.
 */
record Progress(Checkpoints checkpoints, Partitions partitions) {
    private static final Logger LOG = LoggerFactory.getLogger(Progress.class);

    record Point(Cursor handled, long settled) {}

    Point read() {
        List<String> names = partitions.stream().mapToObj(Progress::name).toList();
        Map<String, String> stored = checkpoints.getAll(names);
        List<Point> points = names.stream()
                .map(name -> stored.getOrDefault(name, Cursor.START + " 0").split(" ", -1))
                .map(parts -> new Point(Cursor.parse(parts[0]), Long.parseLong(parts[1])))
                .toList();
        return new Point(
                Collections.min(points.stream().map(Point::handled).toList()),
                Collections.min(points.stream().map(Point::settled).toList()));
    }

    /** Only shortens the next recovery, so a failure does not matter. */
    void save(Point point) {
        try {
            checkpoints.put(partitions.stream()
                    .boxed()
                    .collect(Collectors.toMap(Progress::name, _ -> point.handled() + " " + point.settled())));
        } catch (DatabaseException e) {
            LOG.debug("The executor's checkpoint was not stored", e);
        }
    }

    private static String name(int partition) {
        return "executor." + partition;
    }
}
