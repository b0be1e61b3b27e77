import { X } from "lucide-preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { api } from "../lib/api";
import { focusScreen } from "../lib/focus";
import { words } from "../lib/format";
import { useLoad } from "../lib/hooks";
import { setQuery } from "../lib/router";
import { Choices } from "../ui/basics";
import { FilterSelect, OwnerFilter, SearchFilter } from "../ui/filters";
import { type Filters, rangeOf } from "./filters";

const STATUSES: [string, string][] = [
  ["", "all"],
  ["failed,timed_out", "failed"],
  ["queued,running", "under way"],
  ["succeeded", "succeeded"],
  ["skipped", "skipped"],
  ["cancelled", "cancelled"],
];
const TRIGGERS = ["scheduled", "stream", "manual", "backfill"].map((name): [string, string] => [name, name]);
const RANGES: [string, string][] = [
  ["1h", "1 hour"],
  ["24h", "24 hours"],
  ["7d", "7 days"],
  ["all", "all time"],
  ["custom", "custom"],
];
const HOUR_MS = 3_600_000;

const isInstant = (text: string) => /^\d{4}-/.test(text) && !Number.isNaN(Date.parse(text));

export function RangeChoices({ filters }: { filters: Filters }) {
  const range = isInstant(filters.from) || isInstant(filters.to) ? "custom" : rangeOf(filters);
  const choose = (next: string) => {
    const dayAgo = new Date((Math.floor(Date.now() / HOUR_MS) - 24) * HOUR_MS).toISOString();
    if (next !== "custom" || range !== "custom") setQuery({ from: next === "custom" ? dayAgo : next, to: "" });
  };
  const options = RANGES.some(([value]) => value === range) ? RANGES : RANGES.concat([[range, range]]);
  return <Choices label="Time" options={options} value={range} onChange={choose} />;
}

export function RunFilters({ filters }: { filters: Filters }) {
  const { status, task, reason, from, to } = filters;
  const listed = STATUSES.some(([value]) => value === status);
  const custom = isInstant(from) || isInstant(to);
  return (
    <search class="stack run-filters">
      <div class="toolbar">
        <SearchFilter label="Search tasks, errors and output" />
        <Choices
          label="Status"
          options={STATUSES}
          value={status}
          onChange={(next) => setQuery({ status: next, cause: "" })}
        />
        <FilterSelect name="trigger" label="Trigger" options={[["", "Any trigger"], ...TRIGGERS]} />
        <OwnerFilter />
      </div>
      {(custom || task || reason || !listed) && (
        <div class="row">
          {custom && <TimeFilter name="from" label="From" value={from} />}
          {custom && <TimeFilter name="to" label="Before" value={to} />}
          {task && <TaskChip key={task} task={task} />}
          {!listed && <Chip name="status" text={words(status).replaceAll(",", ", ")} />}
          {reason && <Chip name="reason" text={reason} />}
        </div>
      )}
    </search>
  );
}

/** The input has the browser's zone, and the address has UTC. */
function TimeFilter({ name, label, value }: { name: string; label: string; value: string }) {
  const date = new Date(value);
  const local = isInstant(value) && new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  const shown = local ? local.toISOString().slice(0, 16) : "";
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (input.current && input.current.value !== shown) input.current.value = shown;
  }, [shown]);
  const onChange = ({ value: typed, validity }: HTMLInputElement) => {
    // A time that is half typed changes nothing yet.
    if (validity.valid) setQuery({ [name]: typed && new Date(typed).toISOString() });
  };
  return (
    <label class="time-filter">
      {label}
      <input
        type="datetime-local"
        name={name}
        min="1970-01-02T00:00"
        max="2200-01-01T00:00"
        ref={input}
        onChange={(event) => onChange(event.currentTarget)}
      />
    </label>
  );
}

function TaskChip({ task }: { task: string }) {
  const found = useLoad(task, () => api.get("/api/v1/tasks/{task}", { path: { task } }));
  return <Chip name="task" text={found.data?.display_name ?? task} />;
}

/** A filter that has no control of its own. A click removes it. */
function Chip({ name, text }: { name: keyof Filters; text: string }) {
  const remove = () => {
    setQuery({ [name]: "" });
    focusScreen();
  };
  return (
    <button type="button" class="filter-chip" title="Remove this filter" onClick={remove}>
      <span class="clip">
        {name}: <strong>{text}</strong>
      </span>
      <X size={14} aria-hidden />
    </button>
  );
}
