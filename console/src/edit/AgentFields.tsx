import { Disclosure } from "../form/Disclosure";
import { Field } from "../form/Field";
import { Picker } from "../form/Picker";
import { SchemaField, SchemaForm } from "../form/SchemaForm";
import type { Bound } from "../form/ValueInput";
import { asText, localTime, plural } from "../lib/format";
import type { JsonObject, Schema } from "../lib/types";
import { AGENT, type Catalogue, findRoute, useCatalogue } from "./catalogue";

const FIRST = ["prompt", "model", "character", "thread_mode"];
const OF_NEW_THREADS = ["folder", "auto_append_after_first"];
const PLACED = [...FIRST, ...OF_NEW_THREADS, "thread_id", "available_tools"];

/** The agent's schema, with what this server offers as choices and suggestions. */
function withChoices({ routes, models, characters, tools, folders }: Catalogue): Schema {
  const schema = structuredClone(findRoute(routes, AGENT)?.schema ?? {});
  const { model, character, folder, seed_calls, available_tools } = schema.properties ?? {};
  const amend = (part: Schema | undefined, more: Schema) => part && Object.assign(part, more);
  amend(model, { enum: models, description: models.length ? "" : "This server has no model yet." });
  amend(character, { enum: characters, description: "A named system prompt." });
  amend(folder, { examples: folders });
  amend(seed_calls?.items?.properties?.tool, { examples: tools });
  amend(available_tools, { description: "With none listed, the model has no tools." });
  amend(available_tools?.items, { examples: tools });
  return schema;
}

export function AgentFields({ path, owner, value, onChange }: Bound<JsonObject> & { path: string; owner: string }) {
  const catalogue = useCatalogue();
  const schema = withChoices(catalogue);
  const mode = value.thread_mode ?? "append";
  const change = (next: JsonObject) => {
    const modeChanged = next.thread_mode !== value.thread_mode;
    onChange(modeChanged ? { ...next, thread_id: undefined, auto_append_after_first: undefined } : next);
  };
  const fields = (only: string[]) => (
    <SchemaForm schema={schema} path={path} only={only} value={value} onChange={change} />
  );
  const threads = catalogue.threads
    .filter((thread) => thread.owner === owner)
    .map(({ id, title, folder, message_count, updated_at }) => ({
      value: id,
      label: title,
      hint: `${folder} · ${plural(message_count, "message")} · ${localTime(updated_at)}`,
      keywords: id,
    }));

  return (
    <>
      {fields(FIRST)}
      {mode === "new" && fields(OF_NEW_THREADS)}
      {mode === "append" && (
        <Field path={`${path}.thread_id`} label="Thread to append to">
          {(control) => (
            <Picker
              control={control}
              options={[{ value: "", label: "The task's own session", hint: "Made at the first run" }, ...threads]}
              value={asText(value.thread_id)}
              placeholder="Search threads…"
              onChange={(id) => onChange({ ...value, thread_id: id || undefined })}
            />
          )}
        </Field>
      )}
      <Disclosure title="Tools, pre-seeded calls, turns and budgets">
        <SchemaField
          name="limited"
          schema={{
            type: "boolean",
            title: "Limit the tools",
            description: "Otherwise the model may call all of them.",
          }}
          path={`${path}.limited`}
          value={value.available_tools !== undefined}
          onChange={(limited) => onChange({ ...value, available_tools: limited ? [] : undefined })}
        />
        {value.available_tools !== undefined && fields(["available_tools"])}
        {fields(Object.keys(schema.properties ?? {}).filter((name) => !PLACED.includes(name)))}
      </Disclosure>
    </>
  );
}
