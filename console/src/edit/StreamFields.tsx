import { useRef } from "preact/hooks";
import { Field } from "../form/Field";
import { SchemaField } from "../form/SchemaForm";
import { text } from "../form/schemas";
import { api } from "../lib/api";
import { asText, isObject, plural } from "../lib/format";
import { useDebounced, useLoad } from "../lib/hooks";
import type { JsonObject } from "../lib/types";
import { addressOf, type StreamAddress, streamOptions } from "../streams/address";
import { useRows } from "../streams/rows";
import { Alert, Choices, FromNow } from "../ui/basics";

const SAMPLE_ROWS = 3;
const SAMPLE_LENGTH = 400;
const MOST_FIELDS = 40;
const MODES: [string, string][] = [
  ["rows", "As rows arrive"],
  ["digest", "As a digest"],
];
const DEBOUNCE = text("Debounce", "Wait until no row has matched for this long.", { default: "0s" });

type Props = { draft: JsonObject; update: (fields: JsonObject) => void; owner: string };

export function StreamFields({ draft, update, owner }: Props) {
  const on = isObject(draft.on) ? draft.on : {};
  const digest = draft.schedule != null;
  const condition = useRef<HTMLTextAreaElement>(null);
  const change = (fields: JsonObject, more?: JsonObject) => update({ on: { ...on, ...fields }, ...more });
  const streams = useLoad("streams", () => api.get("/api/v1/streams", { query: { limit: 200 } })).data?.streams;
  const names = streams
    ?.filter((stream) => stream.owner === owner || stream.shared)
    .map((stream) => (stream.owner === owner ? stream.name : `${stream.owner}/${stream.name}`));
  const reference = useDebounced(asText(on.stream).trim());
  const insert = (field: string) => {
    const input = condition.current;
    input?.setRangeText(field, input.selectionStart, input.selectionEnd, "end");
    input?.focus();
    change({ where: input?.value });
  };
  const choose = (mode: string) =>
    mode === "digest"
      ? change({ debounce: undefined }, { schedule: draft.schedule ?? "" })
      : update({ schedule: null });

  return (
    <>
      <div class="columns">
        <div class="stack">
          <SchemaField
            name="stream"
            path="on.stream"
            required
            schema={text("Stream", "NAME, or OWNER/NAME for a shared one.", { examples: names })}
            value={on.stream}
            onChange={(stream) => change({ stream: stream ?? "" })}
          />
          <Field path="on.where" label="Condition" hint="Empty takes every row.">
            {(control) => (
              <textarea
                {...control}
                ref={condition}
                class="mono"
                rows={4}
                spellcheck={false}
                placeholder="data.total > 100 AND has(data.tags, 'vip')"
                value={asText(on.where)}
                onInput={(event) => change({ where: event.currentTarget.value || undefined })}
              />
            )}
          </Field>
        </div>
        <div class="well stream-help">
          {reference ? (
            <StreamHelp key={reference} address={addressOf(reference, owner)} onField={insert} />
          ) : (
            <p class="muted">The stream's fields and newest rows show here.</p>
          )}
        </div>
      </div>
      <div class="columns">
        <div class="field">
          <span class="label">Run the task</span>
          <Choices label="Run the task" options={MODES} value={digest ? "digest" : "rows"} onChange={choose} />
          <p class="hint">
            {digest ? "At each slot, with the rows that have matched since the last." : "As soon as a row matches."}
          </p>
        </div>
        {!digest && (
          <SchemaField
            name="debounce"
            path="on.debounce"
            schema={DEBOUNCE}
            value={on.debounce}
            onChange={(debounce) => change({ debounce })}
          />
        )}
      </div>
    </>
  );
}

/** A field as a condition names it. A name that is not a plain word goes in brackets. */
function inCondition(path: string): string {
  const part = (name: string) => (/^[a-z_]\w*$/i.test(name) ? `.${name}` : `['${name.replaceAll("'", "''")}']`);
  return `data${path.split(".").map(part).join("")}`;
}

function StreamHelp({ address, onField }: { address: StreamAddress; onField: (field: string) => void }) {
  const { data, problem } = useLoad(address.name, () => api.get("/api/v1/streams/{name}", streamOptions(address)));
  if (problem?.status === 404) {
    return <p class="muted">There is no such stream yet. The task can wait for it: the first row posted makes it.</p>;
  }
  if (!data) return problem ? <Alert problem={problem} /> : <p class="muted">Loading…</p>;
  if (data.fields.length === 0) return <p class="muted">This stream has no rows yet.</p>;
  return (
    <>
      <div class="spread">
        <h3>Fields</h3>
        <span class="hint">press one to insert it</span>
      </div>
      <div class="row">
        {data.fields.slice(0, MOST_FIELDS).map(({ path, types }) => (
          <button
            key={path}
            type="button"
            aria-label={`Insert ${path} ${types.join(", ")}`}
            onClick={() => onField(inCondition(path))}
          >
            <code>{path}</code> <span class="muted">{types.join(", ")}</span>
          </button>
        ))}
        {data.fields.length > MOST_FIELDS && <span class="hint">and {data.fields.length - MOST_FIELDS} more</span>}
      </div>
      <div class="spread">
        <h3>Newest of {plural(data.rows, "row")}</h3>
        <span class="hint">{data.last_row_at && <FromNow at={data.last_row_at} />}</span>
      </div>
      <SampleRows address={address} />
    </>
  );
}

function SampleRows({ address }: { address: StreamAddress }) {
  const { rows, problem } = useRows(address, false, 0);
  return (
    <>
      <Alert problem={problem} />
      {rows?.slice(0, SAMPLE_ROWS).map(({ cursor, data }) => (
        <code key={cursor} class="sample">
          {asText(data).slice(0, SAMPLE_LENGTH)}
        </code>
      ))}
    </>
  );
}
