import { Box, ChevronRight, type LucideIcon, Play, Rows3, Send, Sparkles, Wrench } from "lucide-preact";
import { asText, count, duration, plural, words } from "../lib/format";
import type { Json, Span } from "../lib/types";
import { type Parent, Time } from "../ui/basics";
import { hasFailed } from "./summary";

const ICONS: Record<string, LucideIcon> = { rows: Rows3, step: Box, model: Sparkles, tool: Wrench, delivery: Send };

/** The time that a track shows, in milliseconds. `clock` is where a span that still runs ends. */
export type Scale = { start: number; length: number; clock: number };

export function timesOf({ started_at, finished_at, status }: Span, clock: number): [number, number] | undefined {
  if (!started_at) return undefined;
  const start = Date.parse(started_at);
  return [start, Math.max(start, finished_at ? Date.parse(finished_at) : status === "running" ? clock : start)];
}

function nameOf({ kind, name = "", step_path }: Span): string {
  return kind === "step" ? `Step ${step_path?.join(".")}: ${name}` : name;
}

function noteOf(span: Span): string {
  const { kind, status = "", input_tokens, output_tokens = 0, wait_ms } = span;
  const notes = [
    status !== "succeeded" && words(status),
    kind === "rows" && span.count !== undefined && plural(span.count, "row"),
    input_tokens !== undefined && `${count(input_tokens)} tokens in, ${count(output_tokens)} out`,
    wait_ms && `waited ${duration(wait_ms)}`,
    span.delivery?.target,
  ];
  return notes.filter(Boolean).join(" · ");
}

const percent = (share: number) => `${Math.min(1, share) * 100}%`;

export function SpanRow({ span, depth, scale, children }: Parent & { span: Span; depth: number; scale: Scale }) {
  if (span.kind === "omitted") {
    return <p class="omitted hint">{plural(span.count ?? 0, "earlier span")} did not fit in the trace.</p>;
  }
  const Icon = ICONS[span.kind] ?? Play;
  const times = timesOf(span, scale.clock);
  const [start, end] = times ?? [0, 0];
  // What was interrupted has no end of its own, and went on until its attempt ended.
  const open = times && !span.finished_at && span.status !== "running";
  const length = open ? scale.start + scale.length - start : end - start;

  return (
    <details class={`span ${span.kind}-span tone-${span.status}`} open={hasFailed(span)} style={{ "--depth": depth }}>
      <summary>
        <span class="label">
          <ChevronRight class="chevron" size={14} aria-hidden />
          <Icon size={15} role="img" aria-label={span.kind} />
          <strong class="clip">{nameOf(span)}</strong>
          <span class="clip muted">{noteOf(span)}</span>
        </span>
        <span class="track">
          {times && (
            <span
              class="bar"
              style={{ left: percent((start - scale.start) / scale.length), width: percent(length / scale.length) }}
            >
              {!!span.wait_ms && <i style={{ width: percent(span.wait_ms / Math.max(1, length)) }} />}
            </span>
          )}
        </span>
        <span class="length muted">{times && duration(length)}</span>
      </summary>
      <div class="stack">
        {span.error && <pre class="failure">{span.error}</pre>}

        <div class="values">
          <Value name="Arguments" value={span.arguments} />
          <Value name={span.kind === "model" ? "Answer" : "Result"} value={span.result} />
          <Value name="Rows" value={span.rows} />
        </div>
        <p class="hint">
          {span.started_at ? (
            <>
              Started <Time at={span.started_at} />.
            </>
          ) : (
            "It did not start."
          )}
          {!!span.wait_ms && ` Waited ${duration(span.wait_ms)} in the model's queue.`}
          {span.truncated && " Not all of its values were kept."}
        </p>
        {children}
      </div>
    </details>
  );
}

function Value({ name, value }: { name: string; value: Json | undefined }) {
  const text = asText(value, 2);
  return text ? (
    <div>
      <p class="hint">{name}</p>
      <pre>{text}</pre>
    </div>
  ) : null;
}
