package dev.tickhouse.task;

import dev.tickhouse.support.Refusal;
import dev.tickhouse.support.Ulid;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Part of a list. {@code nextCursor} asks for the rest, and is null at the end. */
public record Page<T>(List<T> items, @Nullable String nextCursor) {
    /** A cursor that is the id of a page's last item, or empty for the first page. */
    public static String cursor(String text) {
        if (!text.isEmpty() && !Ulid.isValid(text)) {
            throw Refusal.invalid(
                    "cursor", Refusal.quote(text) + " is not a cursor; send the next_cursor of the page before");
        }
        return text;
    }

    /** From a query that asked for one item more than {@code limit}. */
    public static <T> Page<T> of(List<T> found, int limit, Function<T, String> cursor) {
        return found.size() <= limit
                ? new Page<>(found, null)
                : new Page<>(found.subList(0, limit), cursor.apply(found.get(limit - 1)));
    }
}
