import { CalendarClock, Database, Waves } from "lucide-preact";
import { useRef } from "preact/hooks";
import { Disclosure } from "../form/Disclosure";
import { SchemaForm } from "../form/SchemaForm";
import { useUser } from "../lib/session";
import type { JsonObject, Schema } from "../lib/types";
import { Choices } from "../ui/basics";
import { ScheduleField } from "./ScheduleField";
import { StreamFields } from "./StreamFields";

const KINDS = [
  { kind: "schedule", Icon: CalendarClock, name: "On a schedule", note: "At set times, or once" },
  { kind: "stream", Icon: Waves, name: "On a stream's rows", note: "When a matching row arrives" },
  { kind: "query", Icon: Database, name: "On a SQL query", note: "When a query finds rows" },
] as const;

type Kind = (typeof KINDS)[number]["kind"];

/** The fields that belong to a kind of trigger, as they are for a task that has none. */
const UNSET = { on: null, query: null, for: null, into: null, only_on_change: false };

const QUERY_MODES: [string, string][] = [
  ["always", "Each time"],
  ["change", "When the rows change"],
  ["alert", "As an alert"],
];

type Props = { draft: JsonObject; update: (fields: JsonObject) => void; schema: Schema };

/** What wakes the task. The kind is read from the draft, where an empty text is a field that is yet to be filled. */
export function TriggerFields({ owner, fixed, ...props }: Props & { owner: string; fixed?: boolean }) {
  const { draft, update, schema } = props;
  const operator = useUser().role === "operator";
  const current: Kind = draft.on ? "stream" : draft.query != null ? "query" : "schedule";
  // What was typed for a kind is still there after a look at another.
  const typed = useRef<Partial<Record<Kind, JsonObject>>>({});
  const choose = (kind: Kind) => {
    typed.current[current] = Object.fromEntries([...Object.keys(UNSET), "schedule"].map((name) => [name, draft[name]]));
    const fresh = { schedule: {}, stream: { on: { stream: "" }, schedule: null }, query: { query: "" } }[kind];
    update({ ...UNSET, ...(typed.current[kind] ?? fresh) });
  };
  const scheduled = current !== "stream" || draft.schedule != null;

  return (
    <>
      {!fixed && (
        <fieldset class="kinds" aria-label="What wakes the task">
          {KINDS.filter(({ kind }) => kind !== "query" || operator || current === kind).map(
            ({ kind, Icon, name, note }) => (
              <label key={kind}>
                <input type="radio" name="kind" value={kind} checked={kind === current} onChange={() => choose(kind)} />
                <Icon size={18} aria-hidden />
                <strong>{name}</strong>
                <span class="hint">{note}</span>
              </label>
            ),
          )}
        </fieldset>
      )}
      {current === "stream" && <StreamFields draft={draft} update={update} owner={owner} />}
      {current === "query" && <QueryFields {...props} />}
      {scheduled && <ScheduleField draft={draft} update={update} />}
      <SchemaForm
        schema={schema}
        path=""
        only={scheduled ? ["timezone", "enabled"] : ["enabled"]}
        value={draft}
        onChange={update}
      />
    </>
  );
}

function QueryFields({ draft, update, schema }: Props) {
  const mode = draft.for != null ? "alert" : draft.only_on_change ? "change" : "always";
  const choose = (next: string) =>
    update(
      next === "alert"
        ? { for: draft.for ?? "5m", only_on_change: false, into: null }
        : { for: null, only_on_change: next === "change" },
    );
  const field = (name: string, empty: string | null) => (
    <SchemaForm
      schema={schema}
      path=""
      only={[name]}
      value={draft}
      onChange={(next) => update({ [name]: next[name] ?? empty })}
    />
  );
  return (
    <>
      {field("query", "")}
      <div class="columns">
        <div class="field">
          <span class="label">Run the task</span>
          <Choices label="Run the task" options={QUERY_MODES} value={mode} onChange={choose} />
          <p class="hint">
            {mode === "always" && "At each slot at which the query gives rows."}
            {mode === "change" && "Not while the rows are the same as last time."}
            {mode === "alert" && "Once while the rows last, with a notice when they go."}
          </p>
        </div>
        {mode === "alert" && field("for", "")}
      </div>
      {mode !== "alert" && (
        <Disclosure title="Append the rows to a table" open={!!draft.into || undefined}>
          {field("into", null)}
        </Disclosure>
      )}
    </>
  );
}
