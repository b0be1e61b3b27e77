import { useEffect, useState } from "preact/hooks";
import { api } from "../lib/api";
import { useAction, useLoad } from "../lib/hooks";
import type { Run, Span } from "../lib/types";

/** Deliveries are planned just after a run ends, and no event tells of them. */
const SETTLING_MS = 10_000;

/** A span's value is cut to a text of this length. */
const LONGEST_VALUE = 4000;

export type Trace = ReturnType<typeof useTrace>;

/** A span, and how many steps it is inside. */
export type Line = { span: Span; depth: number };

/** A run with its spans, kept up to date until nothing more can happen. */
export function useTrace(id: string) {
  const [polling, setPolling] = useState(true);
  const loaded = useLoad(id, () => api.get("/api/v1/runs/{run}/trace", { path: { run: id } }), {
    when: ({ type, run_id }) => run_id === id && type !== "text_delta",
    everyMs: polling ? 3000 : undefined,
  });
  const action = useAction();
  const { run, spans = [] } = loaded.data ?? {};
  const old = !!run?.finished_at && Date.now() - Date.parse(run.finished_at) > SETTLING_MS;
  const settled = old && spans.every(({ status }) => status !== "running");
  useEffect(() => setPolling(!settled), [settled]);

  return {
    loaded,
    action,
    run,
    spans: run ? withSteps(run, spans) : [],
    /** Does something to the run, and shows what came of it. */
    perform: (call: () => Promise<unknown>) => action.run(() => call().finally(loaded.reload)),
  };
}

/** The run's own results of steps fill in what its trace lacks: long results, steps not reached, and older runs. */
function withSteps(run: Run, spans: Span[]): Span[] {
  const all = [...spans];
  const attempt = run.attempt;
  for (const { step, route_id, ...stored } of run.finished_at ? run.step_results : []) {
    const at = all.findIndex(
      (span) => span.kind === "step" && span.attempt === attempt && String(span.step_path) === String(step),
    );
    const span = all[at];
    if (!span) {
      all.push({ ...stored, kind: "step", name: route_id, attempt, step_path: [step] });
    } else if (span.truncated || (typeof span.result === "string" && span.result.length >= LONGEST_VALUE)) {
      all[at] = { ...span, result: stored.result, truncated: stored.truncated };
    }
  }
  return all;
}

/** The spans of one attempt, each step followed by what it did. Parallel steps' spans come mixed. */
export function nest(spans: Span[]): Line[] {
  const steps = new Map(spans.filter(({ kind }) => kind === "step").map((step) => [String(step.step_path), step]));
  const children = Map.groupBy(spans, ({ kind, step_path = [] }) => {
    const parent = kind === "step" ? step_path.slice(0, -1) : step_path;
    return parent.length ? steps.get(String(parent)) : undefined;
  });
  const under = (parent: Span | undefined, depth: number): Line[] =>
    (children.get(parent) ?? []).flatMap((span) => [{ span, depth }, ...under(span, depth + 1)]);
  return under(undefined, 0);
}
