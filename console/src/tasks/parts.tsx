import { OctagonAlert } from "lucide-preact";
import { api } from "../lib/api";
import { localTime, words } from "../lib/format";
import type { Activity, Task } from "../lib/types";
import { FromNow, Time } from "../ui/basics";

const STRIP_LENGTH = 10;

export type LiveTask = { task: Task; activity: Activity };

export async function withActivity(tasks: Task[]): Promise<LiveTask[]> {
  const ids = tasks.map(({ id }) => id).join();
  const found = ids ? (await api.get("/api/v1/activity", { query: { tasks: ids } })).tasks : {};
  return tasks.map((task) => ({ task, activity: found[task.id] ?? { running: false, runs: [] } }));
}

export function BrokenMark({ task }: { task: Task }) {
  return task.state === "broken" ? (
    <span class="broken-mark" role="img" aria-label="Broken" title="Stopped after repeated failures">
      <OctagonAlert size="1.1em" />
    </span>
  ) : null;
}

export function RouteBadge({ task }: { task: Task }) {
  const onlyQueries = task.query && task.route_id === "agent" && !task.prompt && !task.config.prompt;
  return <code class="badge">{onlyQueries ? "sql" : `${task.query ? "sql → " : ""}${task.route_id}`}</code>;
}

export function OwnerChip({ task }: { task: Task }) {
  return <span class={`chip ${task.system ? "system" : "user"}`}>{task.owner ?? "system"}</span>;
}

export function NextRun({ task, activity }: LiveTask) {
  if (activity.running) return <span class="running">running…</span>;
  return task.next_run_at ? (
    <span class="two-lines">
      <Time at={task.next_run_at} />
      <FromNow at={task.next_run_at} />
    </span>
  ) : null;
}

/** The latest outcomes, the newest on the right. */
export function Strip({ activity: { runs } }: { activity: Activity }) {
  const summary = runs.map(({ status }) => words(status)).join(", ");
  return (
    <span class="strip" role="img" aria-label={summary ? `Latest runs: ${summary}` : "No runs yet"}>
      {Array.from({ length: STRIP_LENGTH }, (_, place) => {
        const run = runs[STRIP_LENGTH - 1 - place];
        const title = run && `${localTime(run.scheduled_for)}: ${words(run.status)} ${run.reason ?? ""}`;
        return <i key={run?.id ?? place} class={run && `tone-${run.status}`} title={title} />;
      })}
    </span>
  );
}
