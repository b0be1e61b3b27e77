import { Wrench } from "lucide-preact";
import { api } from "../lib/api";
import type { Message, Thread } from "../lib/types";
import { Time } from "../ui/basics";
import { Markdown } from "../ui/Markdown";

/** The `count` messages of a thread that end at position `end`. */
export function readMessages(thread: Thread, count: number, end = thread.message_count) {
  const query = { cursor: String(Math.max(0, end - count)), limit: Math.max(1, Math.min(count, end)) };
  return api.get("/api/v1/threads/{thread}", { path: { thread: thread.id }, query });
}

function ToolNote({ title, text, failed }: { title: string; text: string; failed?: boolean }) {
  return (
    <details class={`tool ${failed ? "error" : ""}`}>
      <summary>
        <Wrench size={13} aria-hidden />
        {title}
      </summary>
      <pre>{text}</pre>
    </details>
  );
}

export function Messages({ messages }: { messages: Message[] }) {
  return (
    <>
      {messages.map(({ position, role, text, timestamp, run_id, tool, failed, tool_calls }) =>
        role === "tool" ? (
          <ToolNote key={position} title={`${tool} ${failed ? "failed" : "answered"}`} text={text} failed={failed} />
        ) : (
          <div key={position} class={`message ${role} ${failed ? "failed" : ""}`}>
            {text && (
              <>
                <div class="bubble">{role === "user" ? <p class="verbatim">{text}</p> : <Markdown text={text} />}</div>
                <p class="hint row">
                  <Time at={timestamp} />
                  {run_id && role === "user" && <a href={`#/runs/${run_id}`}>Run</a>}
                </p>
              </>
            )}
            {tool_calls?.map((call) => (
              <ToolNote key={call.id} title={`Called ${call.tool}`} text={call.arguments} />
            ))}
          </div>
        ),
      )}
    </>
  );
}
