package dev.tickhouse.agent;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tickhouse.agent.model.ModelSpec;
import dev.tickhouse.agent.thread.ChatThread;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One prompt to work on.
 *
 * @param instructions the start of the system prompt
 * @param thread gives the history and takes the exchange; null for neither
 * @param progress hears of each turn and tool call
 */
record Assignment(
        Spender spender,
        ModelSpec model,
        String instructions,
        @Nullable ChatThread thread,
        String prompt,
        List<Seed> seeds,
        List<AgentTool> tools,
        int maxTurns,
        Consumer<ObjectNode> progress) {

    /** A call made for the model before its first turn. */
    record Seed(AgentTool tool, ObjectNode arguments) {}
}
