import type { Tickhouse } from "./client.js";
import type { JsonObject } from "./json.js";
import type { Schemas } from "./operations.js";
import { Problem } from "./problem.js";

/** An item of `tool_calls` in OpenAI's Chat Completions. */
export type OpenAiToolCall = { id: string; function?: { name: string; arguments: string } };
export type OpenAiToolMessage = { role: "tool"; tool_call_id: string; content: string };

/** A block of `content` in Anthropic's Messages. */
export type AnthropicBlock = { type: string; id?: string; name?: string; input?: unknown };
export type AnthropicToolResult = { type: "tool_result"; tool_use_id: string; content: string; is_error: boolean };

export type ModelTools<Definition, Call, Result> = {
  /** For `tools` in the request to the model. */
  definitions: Definition[];
  /** Runs the calls of Tickhouse's tools in order, and gives their results. Other tools' calls are left to you. */
  run(calls: readonly Call[] | null | undefined): Promise<Result[]>;
};

/** The tools in the shapes of OpenAI's Chat Completions. `run` takes a message's `tool_calls`, and gives messages. */
export async function openAiTools(
  client: Tickhouse,
): Promise<ModelTools<Schemas["OpenAiTool"], OpenAiToolCall, OpenAiToolMessage>> {
  const { tools } = await client.get("/api/v1/tools", { query: { format: "openai" } });
  const definitions = tools.filter((tool) => "function" in tool);
  return {
    definitions,
    async run(calls) {
      const messages: OpenAiToolMessage[] = [];
      for (const { id, function: called } of calls ?? []) {
        if (called && definitions.some((tool) => tool.function.name === called.name)) {
          // The server reads the text, and tells the model if it is not JSON.
          const { text } = await callTool(client, called.name, called.arguments || {});
          messages.push({ role: "tool", tool_call_id: id, content: text });
        }
      }
      return messages;
    },
  };
}

/** The tools in the shapes of Anthropic's Messages. `run` takes a message's `content`, and gives that of the reply. */
export async function anthropicTools(
  client: Tickhouse,
): Promise<ModelTools<Schemas["AnthropicTool"], AnthropicBlock, AnthropicToolResult>> {
  const { tools } = await client.get("/api/v1/tools", { query: { format: "anthropic" } });
  const definitions = tools.filter((tool) => "input_schema" in tool);
  return {
    definitions,
    async run(blocks) {
      const results: AnthropicToolResult[] = [];
      for (const { type, id, name, input } of blocks ?? []) {
        if (type === "tool_use" && id && name && definitions.some((tool) => tool.name === name)) {
          const { ok, text } = await callTool(client, name, (input ?? {}) as JsonObject);
          results.push({ type: "tool_result", tool_use_id: id, content: text, is_error: !ok });
        }
      }
      return results;
    },
  };
}

/** A refusal becomes a result, since the model can act on it. An outage or a bad token is thrown. */
async function callTool(client: Tickhouse, tool: string, body: JsonObject | string) {
  try {
    return await client.post("/api/v1/tools/{tool}", { path: { tool }, body });
  } catch (cause) {
    if (cause instanceof Problem && cause.status >= 400 && cause.status < 500 && cause.status !== 401) {
      return { ok: false, text: cause.message };
    }
    throw cause;
  }
}
