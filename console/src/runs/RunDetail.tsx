import { Ban, CircleX, MessagesSquare, RotateCw } from "lucide-preact";
import { api } from "../lib/api";
import { asText, count, duration, words } from "../lib/format";
import { useLoad } from "../lib/hooks";
import { go } from "../lib/router";
import type { Run, Span } from "../lib/types";
import { Alert, Button, Card, Facts, Progress, Status, Time } from "../ui/basics";
import { Markdown } from "../ui/Markdown";
import { runsLink } from "./filters";
import { LiveProgress } from "./LiveProgress";
import { RowSample } from "./RowSample";

import { findRetries, retry } from "./search";
import { hasFailed, took, totals, triggerOf } from "./summary";
import { Timeline } from "./Timeline";
import type { Trace } from "./trace";

export function RunButtons({ trace: { run, action, perform } }: { trace: Trace }) {
  if (!run) return null;
  const again = () => action.run(() => retry([run]).then(([started]) => go(`/runs/${started?.id}`)));
  const cancel = () => perform(() => api.post("/api/v1/runs/{run}/cancel", { path: { run: run.id } }));
  return (
    <>
      {run.thread_id && (
        <Button icon={MessagesSquare} href={`#/threads/${run.thread_id}`}>
          Open thread
        </Button>
      )}
      {run.finished_at ? (
        <Button icon={RotateCw} kind={hasFailed(run) ? "primary" : undefined} disabled={action.busy} onClick={again}>
          Retry
        </Button>
      ) : (
        <Button icon={Ban} kind="danger" disabled={action.busy} onClick={cancel}>
          Cancel run
        </Button>
      )}
    </>
  );
}

export function RunDetail({ trace: { loaded, action, run, spans, perform } }: { trace: Trace }) {
  if (!run) return <Progress of={loaded} />;
  const rows = spans.findLast(({ kind, count, rows }) => kind === "rows" && count && rows);
  const input = asText(run.input, 2);
  const resend = (delivery: string) =>
    perform(() => api.post("/api/v1/deliveries/{delivery}/resend", { path: { delivery } }));

  return (
    <>
      <Alert problem={action.problem ?? loaded.problem} />
      {(run.error || hasFailed(run)) && <Cause run={run} spans={spans} />}
      <div class="card padded stack">
        <RunFacts run={run} />
        <Retries run={run} />
      </div>
      {spans.length > 0 && (
        <section class="card list">
          <header class="list-head">
            <h2>Timeline</h2>
          </header>
          <Timeline spans={spans} onResend={resend} />
        </section>
      )}
      {!run.finished_at && (
        <Card title="Live progress">
          <LiveProgress runId={run.id} />
        </Card>
      )}
      {run.output && (
        <Card title="Output">
          <div class="well">
            <Markdown text={run.output} />
          </div>
        </Card>
      )}
      {rows && <RowSample span={rows} />}
      {input && input !== "{}" && (
        <Card title="Input">
          <pre>{input}</pre>
        </Card>
      )}
    </>
  );
}

function Cause({ run, spans }: { run: Run; spans: Span[] }) {
  // A step fails with the error of what it called, so the last span with that error is the innermost.
  const failures = spans.filter(
    (span) => span.attempt === run.attempt && hasFailed(span) && ["rows", "step", "model", "route"].includes(span.kind),
  );
  const place = failures.findLast(({ error }) => error && run.error?.includes(error)) ?? failures.at(-1);
  const outcome = run.finished_at ? words(run.status) : "an attempt failed";
  return (
    <section class={`cause ${hasFailed(run) ? "tone-failed" : "tone-pending"}`}>
      <CircleX size={20} aria-hidden />
      <div>
        <h2>
          {outcome}
          {place && ` at ${place.kind === "step" ? `step ${place.step_path?.join(".")}` : place.name}`}
          {run.finished_at && run.attempt > 1 && `, after ${run.attempt} attempts`}
        </h2>
        {run.error && <pre>{run.error}</pre>}
        <p class="row">
          <code class="badge">{run.reason}</code>
          {run.finished_at && run.reason && (
            <a href={runsLink({ reason: run.reason, task: run.task_id, from: "all" })}>
              This task's runs with the same reason
            </a>
          )}
        </p>
      </div>
    </section>
  );
}

function RunFacts({ run }: { run: Run }) {
  return (
    <Facts
      of={{
        Trigger: triggerOf(run),
        Slot: <Time at={run.scheduled_for} />,
        Slots: run.slot_count > 1 && count(run.slot_count),
        Started: run.started_at && <Time at={run.started_at} />,
        Finished: run.finished_at && <Time at={run.finished_at} />,
        Took: took(run),
        "Waited for the model": run.totals.model_wait_ms && duration(run.totals.model_wait_ms),
        "Next attempt": run.retry_at && <Time at={run.retry_at} />,
        Reason: !hasFailed(run) && run.reason,
        Totals: totals(run),
        Tokens: run.token_count && count(run.token_count),
      }}
    />
  );
}

/** The run that this one retries, and the retries of this one. */
function Retries({ run }: { run: Run }) {
  const found = useLoad<Run[]>(`${run.id} ${run.finished_at}`, () => findRetries(run.finished_at ? [run] : []), {
    when: ({ type, run_id }, retries) => type === "run_done" && !!retries?.some(({ id }) => id === run_id),
  });
  const retries = found.data ?? [];
  return run.retry_of || retries.length ? (
    <ul class="retries">
      {run.retry_of && (
        <li class="row">
          <RotateCw size={14} aria-hidden />
          <a href={`#/runs/${run.retry_of}`}>Retry of an earlier run</a>
          <code class="muted">{run.retry_of}</code>
        </li>
      )}
      {retries.map(({ id, status, scheduled_for }) => (
        <li key={id} class="row">
          <RotateCw size={14} aria-hidden />
          <a href={`#/runs/${id}`}>
            Retried at <Time at={scheduled_for} />
          </a>
          <Status value={status} />
        </li>
      ))}
    </ul>
  ) : null;
}
