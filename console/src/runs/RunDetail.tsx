import { Ban, MessagesSquare, RefreshCw } from "lucide-preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { api } from "../lib/api";
import { drafts } from "../lib/drafts";
import { asText, count, duration, plural, words } from "../lib/format";
import { useAction, useLoad } from "../lib/hooks";
import type { Delivery, Frame, Run, StepResult } from "../lib/types";
import { Alert, Button, Facts, Heading, type Parent, Progress, Status, Time } from "../ui/basics";
import { Markdown } from "../ui/Markdown";
import { progress } from "./progress";

/** Deliveries are planned just after a run ends, and no event tells of them. */
const SETTLING_MS = 10_000;

export function took({ started_at, finished_at }: Run): string {
  return started_at && finished_at ? duration(Date.parse(finished_at) - Date.parse(started_at)) : "";
}

export function totals(run: Run): string {
  return Object.entries(run.totals)
    .filter(([name]) => name !== "model_wait_ms")
    .map(([name, value]) => `${name} ${count(value)}`)
    .join(", ");
}

function settled({ finished_at, deliveries = [] }: Run): boolean {
  const old = !!finished_at && Date.now() - Date.parse(finished_at) > SETTLING_MS;
  return old && deliveries.every(({ status }) => status !== "pending");
}

export function RunPage({ id }: { id: string }) {
  return (
    <>
      <Heading title="Run" note={<code>{id}</code>} />
      <div class="card padded stack">
        <RunDetail id={id} />
      </div>
    </>
  );
}

export function RunDetail({ id, children }: Parent & { id: string }) {
  const [polling, setPolling] = useState(true);
  const loaded = useLoad(id, () => api.get("/api/v1/runs/{run}", { path: { run: id } }), {
    when: ({ type, run_id }) => run_id === id && type !== "run_progress",
    everyMs: polling ? 3000 : undefined,
  });
  const action = useAction();
  const top = useRef<HTMLDivElement>(null);
  const run = loaded.data;

  useEffect(() => top.current?.querySelector("button")?.focus(), []);
  useEffect(() => setPolling(!run || !settled(run)), [run]);

  const follow = (call: Promise<unknown>) => {
    setPolling(true);
    action.run(() => call.finally(loaded.reload));
  };

  return (
    <>
      <div ref={top} class="spread">
        <div class="row">
          {children}
          {run && <Status value={run.status} />}
          {run && <a href={`#/tasks/${run.task_id}`}>{run.task_name}</a>}
        </div>
        <div class="row">
          {run?.thread_id && (
            <Button icon={MessagesSquare} href={`#/threads/${run.thread_id}`}>
              Open thread
            </Button>
          )}
          {run && !run.finished_at && (
            <Button
              icon={Ban}
              kind="danger"
              disabled={action.busy}
              onClick={() => follow(api.post("/api/v1/runs/{run}/cancel", { path: { run: id } }))}
            >
              Cancel run
            </Button>
          )}
        </div>
      </div>
      <Progress of={loaded} />
      <Alert problem={action.problem} />
      {run && (
        <>
          <RunFacts run={run} />
          <Alert>{run.error}</Alert>
          {!run.finished_at && <LiveProgress runId={id} />}
          {run.step_results.length > 0 && <Steps steps={run.step_results} />}
          {run.output && (
            <>
              <h3>Output</h3>
              <div class="well">
                <Markdown text={run.output} />
              </div>
            </>
          )}
          {!!run.deliveries?.length && (
            <Deliveries
              deliveries={run.deliveries}
              onResend={(delivery) => follow(api.post("/api/v1/deliveries/{delivery}/resend", { path: { delivery } }))}
            />
          )}
        </>
      )}
    </>
  );
}

function RunFacts({ run }: { run: Run }) {
  return (
    <Facts
      of={{
        Trigger: run.trigger,
        Slot: <Time at={run.scheduled_for} />,
        Slots: run.slot_count > 1 && count(run.slot_count),
        Started: run.started_at && <Time at={run.started_at} />,
        Finished: run.finished_at && <Time at={run.finished_at} />,
        Took: took(run),
        "Waited for the model": run.totals.model_wait_ms && duration(run.totals.model_wait_ms),
        Attempt: run.attempt,
        "Next attempt": run.retry_at && <Time at={run.retry_at} />,
        Reason: run.reason,
        Totals: totals(run),
        Tokens: run.token_count && count(run.token_count),
      }}
    />
  );
}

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

function LiveProgress({ runId }: { runId: string }) {
  const frames = progress.value.filter(({ run_id }) => run_id === runId);
  return (
    <>
      <h3>Live progress</h3>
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

function Steps({ steps }: { steps: StepResult[] }) {
  return (
    <>
      <h3>Steps</h3>
      <div class="card feed step-results">
        {steps.map((step) => (
          <details key={step.step} open={step.status === "failed"}>
            <summary>
              <strong>Step {step.step}</strong>
              <code class="badge">{step.route_id}</code>
              <Status value={step.status} />
              <span class="muted nowrap">{step.duration_ms != null && duration(step.duration_ms)}</span>
            </summary>
            <pre>{step.error ?? (asText(step.result, 2) || "No result.")}</pre>
            {step.truncated && <p class="muted">The stored result is cut short.</p>}
          </details>
        ))}
      </div>
    </>
  );
}

function Deliveries({ deliveries, onResend }: { deliveries: Delivery[]; onResend: (id: string) => void }) {
  return (
    <>
      <h3>Deliveries</h3>
      <ul class="card feed">
        {deliveries.map((delivery) => (
          <li key={delivery.id} class="spread">
            <span class="row grow">
              <code class="badge">{delivery.channel}</code>
              {delivery.target}
              <Status value={delivery.status} />
              <span class="muted">
                {plural(delivery.attempts, "attempt")} {delivery.error && `· ${delivery.error}`}
              </span>
            </span>
            {delivery.status === "failed" && (
              <Button icon={RefreshCw} onClick={() => onResend(delivery.id)}>
                Resend
              </Button>
            )}
          </li>
        ))}
      </ul>
    </>
  );
}
