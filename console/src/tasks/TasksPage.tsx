import { CalendarClock, Plus, SearchX } from "lucide-preact";
import type { Answer } from "tickhouse-client";
import { api } from "../lib/api";
import { count, plural } from "../lib/format";
import { useDebounced, useLoad, usePages } from "../lib/hooks";
import { place, setQuery } from "../lib/router";
import { useUser } from "../lib/session";
import type { Task } from "../lib/types";
import { Alert, Button, Choices, Empty, Heading, Pager, Progress, Status } from "../ui/basics";
import { type Actions, RetrySync, TaskButtons, useTaskActions } from "./actions";
import { BrokenMark, type LiveTask, NextRun, OwnerChip, RouteBadge, Strip, withActivity } from "./parts";

const PAGE_SIZE = 25;
const STATES = ["active", "paused", "broken", "orphan", "completed"] as const;

const parameter = (name: string) => place.value.query.get(name) ?? "";

export function TasksPage() {
  const filter = {
    q: useDebounced(parameter("q").trim()),
    state: parameter("state") as Task["state"],
    route_id: parameter("route_id"),
    owner: parameter("owner"),
  };
  const filtered = Object.values(filter).some(Boolean);
  const pages = usePages(JSON.stringify(filter));
  const query = { ...filter, cursor: pages.cursor, limit: PAGE_SIZE };

  const list = useLoad<{ rows: LiveTask[]; next_cursor: string | null }>(
    JSON.stringify(query),
    async () => {
      const { tasks, next_cursor } = await api.get("/api/v1/tasks", { query });
      return { next_cursor, rows: await withActivity(tasks) };
    },
    {
      when: ({ type, task_id }, page) =>
        type === "task_changed" || (type !== "run_progress" && !!page?.rows.some(({ task }) => task.id === task_id)),
      everyMs: 30_000,
    },
  );
  const stats = useLoad("stats", () => api.get("/api/v1/stats", { query: { window: "1s" } }), {
    when: ({ type }) => type === "task_changed",
  });
  const actions = useTaskActions(list.reload);
  const rows = list.data?.rows;
  const settled = rows && !list.stale;
  const first = settled && !filtered && pages.number === 1 && rows.every(({ task }) => task.system);
  const total = stats.data?.tasks.total;

  return (
    <>
      <Heading title="Tasks" note={total ? plural(total, "user task") : "What runs, and when."}>
        <Button icon={Plus} kind="primary" href="#/tasks/new">
          New task
        </Button>
      </Heading>
      {first ? <FirstTask /> : <Filters counts={stats.data?.tasks} />}
      <Alert problem={actions.problem} />
      <Progress of={list} />
      {settled && !first && rows.length === 0 && (
        <Empty icon={SearchX} title="No task matches">
          {filtered && <a href="#/tasks">Clear the filters</a>}
        </Empty>
      )}
      {!!rows?.length && (
        <div class="card scroll" aria-busy={list.stale}>
          <table id="tasks" class="tasks">
            <thead>
              <tr>
                <th>Task</th>
                <th>Schedule</th>
                <th>State</th>
                <th>Recent runs</th>
                <th>Next run</th>
                <th aria-label="Actions" />
              </tr>
            </thead>
            <tbody>
              {rows.map((row) => (
                <Row key={row.task.id} {...row} actions={actions} />
              ))}
            </tbody>
          </table>
        </div>
      )}
      <Pager pages={pages} next={list.data?.next_cursor} />
      {actions.dialog}
    </>
  );
}

function Filters({ counts }: { counts?: Answer<"get", "/api/v1/stats">["tasks"] }) {
  const user = useUser();
  const routes = useLoad("routes", () => api.get("/api/v1/routes"));
  const states = STATES.map((state): [string, preact.ComponentChildren] => [
    state,
    <>
      {state}
      {(state === "broken" || state === "orphan") && !!counts?.[state] && (
        <span class={`count tone-${state}`}>{count(counts[state])}</span>
      )}
    </>,
  ]);
  return (
    <search class="toolbar">
      <input
        type="search"
        aria-label="Search tasks"
        placeholder="Search tasks…"
        value={parameter("q")}
        onInput={(event) => setQuery({ q: event.currentTarget.value })}
      />
      <Choices
        label="State"
        options={[["", "all"], ...states]}
        value={parameter("state")}
        onChange={(state) => setQuery({ state })}
      />
      <select
        aria-label="Route"
        value={parameter("route_id")}
        onChange={(event) => setQuery({ route_id: event.currentTarget.value })}
      >
        <option value="">Any route</option>
        {routes.data?.routes.map(({ id }) => (
          <option key={id}>{id}</option>
        ))}
      </select>
      {user.role !== "member" && (
        <select
          aria-label="Owner"
          value={parameter("owner")}
          onChange={(event) => setQuery({ owner: event.currentTarget.value })}
        >
          <option value="">Any owner</option>
          <Owners />
        </select>
      )}
    </search>
  );
}

function Owners() {
  const users = useLoad("users", () => api.get("/api/v1/users", { query: { limit: 1000 } }));
  const names = new Set([parameter("owner"), ...(users.data?.users.map(({ name }) => name) ?? [])]);
  return <>{[...names].sort().map((name) => name && <option key={name}>{name}</option>)}</>;
}

function Row({ task, activity, actions }: LiveTask & { actions: Actions }) {
  const schedule = task.schedule_text.replace(` (${task.timezone})`, "");
  return (
    <tr class={task.state}>
      <td class="name">
        <a href={`#/tasks/${task.id}`} title={task.name}>
          <BrokenMark task={task} />
          <span class="clip">{task.display_name}</span>
        </a>
        <span class="row">
          <RouteBadge task={task} />
          <OwnerChip task={task} />
        </span>
      </td>
      <td class="schedule" title={task.schedule ?? undefined}>
        <span class="two-lines">
          {schedule}
          {schedule !== task.schedule_text && <span class="muted">{task.timezone}</span>}
        </span>
      </td>
      <td class="state" title={task.schedule_error ?? undefined}>
        <Status value={task.state} />
        <RetrySync task={task} actions={actions} />
      </td>
      <td class="recent">
        <Strip activity={activity} />
      </td>
      <td class="next">
        <NextRun task={task} activity={activity} />
      </td>
      <td class="actions">
        <TaskButtons task={task} actions={actions} compact />
      </td>
    </tr>
  );
}

function FirstTask() {
  return (
    <div class="card">
      <Empty icon={CalendarClock} title="Schedule your first task">
        <p>
          A task is a schedule, such as “weekdays at 9:15”, and some work: a prompt for the agent, an HTTP call, or a
          list of steps. Its result shows here in a banner.
        </p>
        <Button icon={Plus} kind="primary" href="#/tasks/new">
          Create a task
        </Button>
        <p>Or ask for one in the chat, or use the command line:</p>
        <pre>./tickhouse task create --name Standup --prompt "Time for standup" --interval 30s</pre>
      </Empty>
    </div>
  );
}
