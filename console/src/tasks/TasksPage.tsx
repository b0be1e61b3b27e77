import { CalendarClock, Plus, SearchX } from "lucide-preact";
import type { Answer } from "tickhouse-client";
import { api } from "../lib/api";
import { count, plural } from "../lib/format";
import { useDebounced, useLoad, useScreenPages } from "../lib/hooks";
import { parameter, setQuery } from "../lib/router";
import type { Task } from "../lib/types";
import { runsLink } from "../runs/filters";
import { Templates } from "../templates/Templates";
import { Alert, Button, Choices, Empty, Heading, Pager, Progress, Status, Time } from "../ui/basics";
import { FilterSelect, OwnerFilter, SearchFilter } from "../ui/filters";
import { SelectBox, SelectHeader, type Selection, SelectionBar, useSelection } from "../ui/selection";
import { type Actions, RetrySync, TaskButtons, useTaskActions } from "./actions";
import { useBulkActions } from "./bulk";
import { BrokenMark, type LiveTask, NextRun, OwnerChip, RouteBadge, Strip, withActivity } from "./parts";

const PAGE_SIZE = 25;
const STATES = ["active", "paused", "broken", "orphan", "completed"] as const;
const SORTS: [string, string][] = [
  ["", "Oldest first"],
  ["-created_at", "Newest first"],
  ["name", "By name"],
  ["next_run_at", "Next to run"],
  ["-failures", "Most failures"],
  ["-updated_at", "Last changed"],
];

export function TasksPage() {
  const filter = {
    q: useDebounced(parameter("q").trim()),
    state: parameter("state") as Task["state"],
    failing: parameter("failing") === "true" || undefined,
    route_id: parameter("route_id"),
    owner: parameter("owner"),
  };
  const filtered = Object.values(filter).some(Boolean);
  const sort = parameter("sort");
  const pages = useScreenPages(JSON.stringify([filter, sort]));
  const query = { ...filter, sort, total: true, cursor: pages.cursor, limit: PAGE_SIZE };

  const list = useLoad<{ rows: LiveTask[]; next_cursor: string | null; total?: number }>(
    JSON.stringify(query),
    async () => {
      const { tasks, ...page } = await api.get("/api/v1/tasks", { query });
      return { ...page, rows: await withActivity(tasks) };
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
  const rows = list.data?.rows;
  const actions = useTaskActions(list.reload);
  const selection = useSelection(JSON.stringify(filter), rows?.map(({ task }) => task) ?? []);
  const bulk = useBulkActions(selection, list.reload);
  const settled = rows && !list.stale;
  const first = settled && !filtered && pages.number === 1 && rows.every(({ task }) => task.system);
  const total = list.data?.total ?? 0;

  return (
    <>
      <Heading title="Tasks" note="What runs, and when.">
        <Button icon={Plus} kind="primary" href="#/tasks/new">
          New task
        </Button>
      </Heading>
      {first ? <FirstTask /> : <Filters counts={stats.data?.tasks} />}
      {first && <Templates />}
      <Alert problem={actions.problem} />
      {bulk.report}
      <Progress of={list} />
      {settled && !first && rows.length === 0 && (
        <Empty icon={SearchX} title="No task matches">
          {filtered && <a href="#/tasks">Clear the filters</a>}
        </Empty>
      )}
      {!!rows?.length && (
        <div class="card list" aria-busy={list.stale}>
          <SelectionBar
            selection={selection}
            title={`${plural(total, "task")}${filtered ? " found" : ""}`}
            aside={<FilterSelect name="sort" label="Order" options={SORTS} />}
          >
            {bulk.buttons}
          </SelectionBar>
          <div class="scroll">
            <table id="tasks" class="tasks">
              <thead>
                <tr>
                  <SelectHeader />
                  <th>Task</th>
                  <th>Schedule</th>
                  <th>State</th>
                  <th>Recent runs</th>
                  <th>Next run</th>
                  <th>
                    <span class="unseen">Actions</span>
                  </th>
                </tr>
              </thead>
              <tbody>
                {rows.map((row) => (
                  <Row key={row.task.id} {...row} actions={actions} selection={selection} />
                ))}
              </tbody>
            </table>
          </div>
        </div>
      )}
      <Pager pages={pages} next={list.data?.next_cursor} />
      {actions.dialog}
      {bulk.dialog}
    </>
  );
}

function Filters({ counts }: { counts?: Answer<"get", "/api/v1/stats">["tasks"] }) {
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
      <SearchFilter label="Search tasks" />
      <Choices
        label="State"
        options={[["", "all"], ["failing", "failing"], ...states]}
        value={parameter("failing") === "true" ? "failing" : parameter("state")}
        onChange={(state) => setQuery(state === "failing" ? { state: "", failing: true } : { state, failing: "" })}
      />
      <FilterSelect
        name="route_id"
        label="Route"
        options={[["", "Any route"], ...(routes.data?.routes.map(({ id }): [string, string] => [id, id]) ?? [])]}
      />
      <OwnerFilter />
    </search>
  );
}

function Row({ task, activity, actions, selection }: LiveTask & { actions: Actions; selection: Selection<Task> }) {
  const schedule = task.schedule_text.replace(` (${task.timezone})`, "");
  return (
    <tr class={task.state}>
      <td class="select">
        <SelectBox selection={selection} item={task} label={task.display_name} />
      </td>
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
        {task.state === "active" && task.consecutive_failures > 0 && (
          <p class="error nowrap">
            {task.consecutive_failures > 1
              ? `failed ${count(task.consecutive_failures)} times in a row`
              : "failed last time"}
          </p>
        )}
        {task.paused_until && (
          <p class="hint nowrap">
            until <Time at={task.paused_until} />
          </p>
        )}
        <RetrySync task={task} actions={actions} />
      </td>
      <td class="recent">
        <a href={runsLink({ task: task.id, from: "all" })}>
          <Strip activity={activity} />
        </a>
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
