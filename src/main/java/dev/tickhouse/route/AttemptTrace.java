package dev.tickhouse.route;

import dev.tickhouse.support.Json;
import java.util.ArrayDeque;
import java.util.Deque;

/** The spans of one attempt. Past its size, the earliest lose their arguments and results, and then go. Thread-safe. */
final class AttemptTrace {
    /** In chars. */
    static final int MAX_SIZE = 96 * 1024;

    private static final int MAX_SPANS = 400;

    private final Deque<TraceSpan> spans = new ArrayDeque<>(2);
    private int dropped;

    synchronized TraceSpan add(TraceSpan span) {
        if (spans.size() == MAX_SPANS) {
            spans.removeFirst();
            dropped++;
        }
        spans.add(span);
        return span;
    }

    /** One JSON object a line. The end of an attempt says most about a failure, so that is what is kept. */
    synchronized String lines(int attempt, String unfinished) {
        Deque<String> lines = new ArrayDeque<>();
        int size = 0;
        for (TraceSpan span : spans.reversed()) {
            String line = span.line(size < MAX_SIZE / 2, unfinished);
            size += line.length();
            if (size > MAX_SIZE) {
                break;
            }
            lines.addFirst(line);
        }
        int missing = dropped + spans.size() - lines.size();
        if (missing > 0) {
            lines.addFirst(
                    Json.object().put("kind", "omitted").put("attempt", attempt).put("count", missing) + "\n");
        }
        return String.join("", lines);
    }
}
