import { ArrowLeft } from "lucide-preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { api } from "../lib/api";
import { count, plural, words } from "../lib/format";
import { useLoad, usePages } from "../lib/hooks";
import type { Run, Task } from "../lib/types";
import { Button, Choices, Pager, Progress, Status, Time } from "../ui/basics";
import { Dialog } from "../ui/Dialog";
import { runsLink } from "./filters";
import { RunButtons, RunDetail } from "./RunDetail";
import { took, totals, triggerOf } from "./summary";
import { useTrace } from "./trace";

const STATUSES = ["running", "succeeded", "failed", "timed_out", "cancelled", "skipped"];

export function RunLog({ task, onClose }: { task: Task; onClose: () => void }) {
  const [runId, setRunId] = useState<string>();
  const list = useRef<HTMLDivElement>(null);
  const opener = useRef<HTMLElement | null>();
  useEffect(() => {
    if (!runId) opener.current?.focus();
  }, [runId]);
  const open = (id: string) => {
    opener.current = list.current?.querySelector<HTMLElement>(":focus");
    setRunId(id);
  };
  return (
    <Dialog title={`Run log: ${task.display_name}`} wide onClose={onClose}>
      <div ref={list} class="stack" hidden={!!runId}>
        <RunList taskId={task.id} pageSize={20} onOpen={open} />
      </div>
      {runId && <OpenedRun id={runId} onBack={() => setRunId(undefined)} />}
    </Dialog>
  );
}

function OpenedRun({ id, onBack }: { id: string; onBack: () => void }) {
  const trace = useTrace(id);
  const top = useRef<HTMLDivElement>(null);
  useEffect(() => top.current?.querySelector("button")?.focus(), []);
  return (
    <>
      <div ref={top} class="spread">
        <div class="row">
          <Button icon={ArrowLeft} onClick={onBack}>
            All runs
          </Button>
          {trace.run && <Status value={trace.run.status} />}
          <a href={`#/runs/${id}`}>Open as a page</a>
        </div>
        <div class="row">
          <RunButtons trace={trace} />
        </div>
      </div>
      <RunDetail trace={trace} />
    </>
  );
}

type Props = { taskId: string; pageSize: number; onOpen: (runId: string) => void };

export function RunList({ taskId, pageSize, onOpen }: Props) {
  const [status, setStatus] = useState("");
  const pages = usePages(status);
  const query = { status: status as Run["status"], cursor: pages.cursor, limit: pageSize };
  const list = useLoad(
    JSON.stringify(query),
    () => api.get("/api/v1/tasks/{task}/runs", { path: { task: taskId }, query }),
    {
      when: ({ type, task_id }) => task_id === taskId && type !== "run_progress",
      everyMs: 15_000,
    },
  );
  const options = STATUSES.map((name): [string, string] => [name, words(name)]);

  return (
    <>
      <div class="spread">
        <Choices label="Status" options={[["", "all"], ...options]} value={status} onChange={setStatus} />
        <a href={runsLink({ task: taskId, status, from: "all" })}>Search and retry</a>
      </div>
      <Progress of={list} />
      {list.data?.runs.length === 0 && <p class="loading">{status ? "No run has this status." : "No runs yet."}</p>}
      {!!list.data?.runs.length && (
        <div class="scroll" aria-busy={list.stale}>
          <table class="runs">
            <thead>
              <tr>
                <th>Started</th>
                <th>Status</th>
                <th>Finished</th>
                <th class="number">Took</th>
                <th>Trigger</th>
                <th>Reason</th>
                <th>Totals</th>
                <th class="number">Tokens</th>
              </tr>
            </thead>
            <tbody>
              {list.data.runs.map((run) => (
                <tr key={run.id}>
                  <td>
                    <button type="button" class="link" onClick={() => onOpen(run.id)}>
                      <Time at={run.started_at ?? run.scheduled_for} />
                    </button>
                  </td>
                  <td>
                    <Status value={run.status} />
                  </td>
                  <td>
                    <Time at={run.finished_at} />
                  </td>
                  <td class="number">{took(run)}</td>
                  <td>{triggerOf(run)}</td>
                  <td class="reason" title={run.error ?? undefined}>
                    {run.reason} {run.slot_count > 1 && `(${plural(run.slot_count, "slot")})`}
                    <span class="muted">{run.error && `· ${run.error}`}</span>
                  </td>
                  <td class="reason">{totals(run)}</td>
                  <td class="number">{run.token_count ? count(run.token_count) : ""}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      <Pager pages={pages} next={list.data?.next_cursor} />
    </>
  );
}
