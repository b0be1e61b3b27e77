import { RotateCw, SearchX } from "lucide-preact";
import { useState } from "preact/hooks";
import { api } from "../lib/api";
import { count, localTime, plural, words } from "../lib/format";
import { useAction, useDebounced, useLoad, useScreenPages } from "../lib/hooks";
import type { Frame, Run } from "../lib/types";
import { Alert, Button, Empty, Heading, Notice, Pager, Progress, Status, Time } from "../ui/basics";
import { SelectBox, SelectHeader, type Selection, SelectionBar, useSelection } from "../ui/selection";
import { Causes } from "./Causes";
import { failureStatuses, queryOf, rangeOf, readFilters, runsLink } from "./filters";
import { RangeChoices, RunFilters } from "./RunFilters";
import { type Found, findRuns, retry } from "./search";
import { hasFailed, took, triggerOf } from "./summary";

const PAGE_SIZE = 25;
const LONGEST_SHOWN = 300;

const changesRuns = ({ type, run_id }: Frame) => !!run_id && type !== "run_progress" && type !== "text_delta";

export function RunsPage() {
  const typed = readFilters();
  const filters = { ...typed, q: useDebounced(typed.q.trim()) };
  const key = JSON.stringify(filters);
  const pages = useScreenPages(key);
  const [retries, setRetries] = useState<Run[]>([]);
  const action = useAction();

  const list = useLoad<Found>(key + pages.cursor, () => findRuns(queryOf(filters), PAGE_SIZE, pages.cursor), {
    // New runs would move the rows under the hand that ticks them.
    when: (frame): boolean => changesRuns(frame) && selection.items.length === 0,
    everyMs: 30_000,
  });
  const runs = list.data?.runs;
  const selection = useSelection(key, runs?.filter(({ finished_at }) => finished_at) ?? []);

  const failing = queryOf({ ...filters, status: failureStatuses(filters), cause: "" });
  const causes = useLoad(
    JSON.stringify(failing),
    async () => (failing.status ? (await api.get("/api/v1/failures", { query: failing })).causes : []),
    { when: ({ type }) => type === "run_done", everyMs: 30_000 },
  );

  const onRetried = (started: Run[]) => {
    setRetries(started);
    selection.set(selection.items, false);
    list.reload();
  };
  const retrySelected = () => action.run(async () => onRetried(await retry(selection.items)));
  const [first] = retries;

  return (
    <>
      <Heading title="Runs" note="What ran, what failed, and why.">
        <RangeChoices filters={filters} />
      </Heading>
      <RunFilters filters={filters} />
      <Notice>
        {first && (
          <>
            {plural(retries.length, "run")} started again.{" "}
            <a href={retries.length === 1 ? `#/runs/${first.id}` : runsLink({ trigger: "manual", from: "1h" })}>
              Follow {retries.length === 1 ? "it" : "them"}
            </a>
          </>
        )}
      </Notice>
      <Alert problem={action.problem ?? (list.problem ? undefined : causes.problem)} />
      {!!causes.data?.length && <Causes causes={causes.data} filters={filters} onRetried={onRetried} />}
      <Progress of={list} />
      {runs?.length === 0 && !list.stale && (
        <Empty icon={SearchX} title={list.data?.next_cursor ? "No match so far" : "No run matches"}>
          {list.data?.next_cursor ? (
            <Button onClick={() => pages.forward(list.data?.next_cursor ?? "")}>Search older runs</Button>
          ) : (
            <div class="row">
              {rangeOf(filters) !== "all" && (
                <Button href={runsLink({ ...filters, from: "all", to: "" })}>Look at all time</Button>
              )}
              {Object.values(filters).some(Boolean) && <Button href="#/runs">Clear the filters</Button>}
            </div>
          )}
        </Empty>
      )}
      {!!runs?.length && (
        <div class="card list" aria-busy={list.stale}>
          <SelectionBar
            selection={selection}
            title={filters.cause ? "Runs with this cause" : "Newest first"}
            aside={filters.cause && <Button href={runsLink({ ...filters, cause: "" })}>Show any cause</Button>}
          >
            <Button icon={RotateCw} kind="primary" disabled={action.busy} onClick={retrySelected}>
              Retry {plural(selection.items.length, "run")}
            </Button>
          </SelectionBar>
          <table id="runs" class="found">
            <thead>
              <tr>
                <SelectHeader />
                <th>Task</th>
                <th>Status</th>
                <th>Result</th>
                <th>Slot</th>
                <th>Trigger</th>
                <th class="number">Took</th>
                <th class="number">Tokens</th>
              </tr>
            </thead>
            <tbody>
              {runs.map((run) => (
                <Row key={run.id} run={run} selection={selection} />
              ))}
            </tbody>
          </table>
        </div>
      )}
      <Pager pages={pages} next={list.data?.next_cursor} />
    </>
  );
}

function Row({ run, selection }: { run: Run; selection: Selection<Run> }) {
  const name = run.display_name || run.task_name;
  const result = (run.error ?? run.output ?? words(run.reason ?? "")).slice(0, LONGEST_SHOWN);
  return (
    <tr>
      <td class="select">
        {run.finished_at && (
          <SelectBox selection={selection} item={run} label={`${name} at ${localTime(run.scheduled_for)}`} />
        )}
      </td>
      <td class="name clip">
        <a href={`#/runs/${run.id}`} title={`${run.task_name}, of ${run.owner ?? "the system"}`}>
          {name}
        </a>
      </td>
      <td class="state">
        <Status value={run.status} />
      </td>
      <td class={`outcome clip ${hasFailed(run) ? "bad" : "muted"}`}>{result}</td>
      <td class="slot">
        <Time at={run.scheduled_for} />
      </td>
      <td class="trigger muted">{triggerOf(run)}</td>
      <td class="took number">{took(run)}</td>
      <td class="tokens number">{run.token_count ? count(run.token_count) : ""}</td>
    </tr>
  );
}
