import { api } from "../lib/api";
import { asText, plural, words } from "../lib/format";
import { useLoad } from "../lib/hooks";
import { go } from "../lib/router";
import type { Task } from "../lib/types";
import { RunList } from "../runs/RunLog";
import { addressOf, streamPath } from "../streams/address";
import { Alert, Card, Facts, FromNow, Heading, Progress, Status, Time } from "../ui/basics";
import { RetrySync, TaskButtons, useTaskActions } from "./actions";
import { History } from "./History";
import { BrokenMark, type LiveTask, NextRun, OwnerChip, RouteBadge, Strip, withActivity } from "./parts";

export function TaskPage({ id }: { id: string }) {
  const loaded = useLoad<LiveTask[]>(
    id,
    async () => withActivity([await api.get("/api/v1/tasks/{task}", { path: { task: id } })]),
    {
      when: ({ type, task_id }, found) => type !== "run_progress" && task_id === (found?.[0]?.task.id ?? id),
      everyMs: 30_000,
    },
  );
  const actions = useTaskActions(loaded.reload, () => go("/tasks"));
  const current = loaded.data?.[0];
  if (!current) return <Progress of={loaded} />;
  const { task, activity } = current;

  return (
    <>
      <Heading
        title={task.display_name}
        mark={<BrokenMark task={task} />}
        note={
          <>
            <Status value={task.state} />
            <RouteBadge task={task} />
            <OwnerChip task={task} />
            <code>{task.name}</code>
          </>
        }
      >
        <RetrySync task={task} actions={actions} />
        <TaskButtons task={task} actions={actions} />
      </Heading>
      <Alert problem={actions.problem ?? loaded.problem} />
      <Trouble task={task} />
      {task.description && <p class="verbatim">{task.description}</p>}
      <div class="columns">
        <Card title="Trigger" aside={<Strip activity={activity} />}>
          <Facts
            of={{
              When: task.schedule_text,
              Stream: task.on && (
                <a href={`#/${streamPath(addressOf(task.on.stream, task.owner ?? ""))}`}>{task.on.stream}</a>
              ),
              "Paused until": task.paused_until && (
                <span class="two-lines">
                  <Time at={task.paused_until} />
                  <FromNow at={task.paused_until} />
                </span>
              ),
              Debounce: task.on?.debounce,
              "Alert after": asText(task.for),
              "Time zone": task.schedule && task.timezone,
              "Next run": (activity.running || task.next_run_at) && <NextRun {...current} />,
              Timeout: asText(task.timeout),
              Retries: asText(task.retries),
              Overlap: asText(task.overlap),
              "Missed slots": task.schedule && words(asText(task.missed)),
              Reports: words(asText(task.output_mode)),
              Targets: task.notification_targets.map(({ type }) => type).join(", "),
              Changed: <Time at={task.updated_at} />,
            }}
          />
        </Card>
        <Card title="Work">
          {task.query && <LongText label="Query" text={task.query} code />}
          {task.prompt && <LongText label="Prompt" text={task.prompt} />}
          {Object.keys(task.config).length > 0 && <LongText label="Arguments" text={asText(task.config, 2)} code />}
          {!task.query && !task.prompt && Object.keys(task.config).length === 0 && (
            <p class="muted">Calls {task.route_id} with no arguments.</p>
          )}
          {Object.keys(task.metadata).length > 0 && <LongText label="Metadata" text={asText(task.metadata, 2)} code />}
        </Card>
      </div>
      <Card title="Runs">
        <RunList taskId={task.id} pageSize={10} onOpen={(run) => go(`/runs/${run}`)} />
      </Card>
      <History task={task} />
      {actions.dialog}
    </>
  );
}

function LongText({ label, text, code }: { label: string; text: string; code?: boolean }) {
  const Tag = code ? "pre" : "p";
  return (
    <div class="field">
      <h3 class="hint">{label}</h3>
      <Tag class="verbatim">{text}</Tag>
    </div>
  );
}

export function Trouble({ task }: { task: Task }) {
  if (task.state === "orphan") return <Alert>This task is stored but cannot fire: {task.schedule_error}</Alert>;
  return task.state === "broken" ? (
    <Alert>
      This task stopped after {plural(task.consecutive_failures, "failed run")} in a row. Fix the cause, then resume it.
    </Alert>
  ) : null;
}
