package dev.tickhouse.access;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.support.Json;
import java.util.stream.Stream;

/**
 * What one request did to one thing.
 *
 * @param action a verb, such as {@code create}, {@code update}, {@code delete} or {@code purge}
 * @param before the fields that changed, as they were; they must hold no secret
 * @param revision a task's after the change, and otherwise 0
 */
public record Change(String action, ChangeTarget target, ObjectNode before, ObjectNode after, int revision) {
    /** {@code type} is {@code task}, {@code user}, {@code token}, {@code memory} or {@code rules}. */
    public record ChangeTarget(String type, String id, String name, String owner, String org) {}

    /** Keeps only the fields that differ between the two. */
    public static Change between(String action, ChangeTarget target, ObjectNode before, ObjectNode after) {
        return new Change(
                action, target, Json.without(before.deepCopy(), after), Json.without(after.deepCopy(), before), 0);
    }

    /** Says that these fields changed, but not to what, since analysts read the record. A null stays one. */
    public Change hiding(String... fields) {
        return new Change(action, target, hidden(before, fields), hidden(after, fields), revision);
    }

    private static ObjectNode hidden(ObjectNode side, String... fields) {
        ObjectNode copy = side.deepCopy();
        Stream.of(fields).filter(side::hasNonNull).forEach(field -> copy.put(field, "[hidden]"));
        return copy;
    }

    public Change at(int taskRevision) {
        return new Change(action, target, before, after, taskRevision);
    }
}
