import { drafts } from "../lib/drafts";
import { asText, words } from "../lib/format";
import type { Frame } from "../lib/types";
import { Time } from "../ui/basics";
import { Markdown } from "../ui/Markdown";
import { progress } from "./progress";

function describe(frame: Frame): string {
  const text = (name: string) => asText(frame[name]);
  switch (frame.kind) {
    case "step":
      return `Step ${text("step")} (${text("route_id")}): ${text("status")}`;
    case "turn":
      return `Turn ${text("turn")}: asking ${text("model")}`;
    case "waiting":
      return `Waiting for a seat at ${text("model")}`;
    case "fallback":
      return `Asking ${text("model")} instead, since ${text("error")}`;
    case "tool_call":
      return `Calling ${text("tool")} ${text("arguments")}`;
    case "tool_result":
      return `${text("tool")} ${frame.ok ? "answered" : "failed"}: ${text("text")}`;
    default:
      return `${words(text("kind"))} ${text("text")}`;
  }
}

export function LiveProgress({ runId }: { runId: string }) {
  const frames = progress.value.filter(({ run_id }) => run_id === runId);
  return (
    <>
      <div class="well log" role="log">
        {frames.map((frame) => (
          <p key={frame.id}>
            <Time at={frame.timestamp} /> {describe(frame)}
          </p>
        ))}
        <p class="running">{frames.length ? "working…" : "waiting for progress…"}</p>
      </div>
      {drafts.value
        .filter(({ subject, text }) => subject === runId && text)
        .map(({ key, text }) => (
          <div key={key} class="well draft">
            <Markdown text={text} />
          </div>
        ))}
    </>
  );
}
