import { useState } from "preact/hooks";
import { asText } from "../lib/format";
import type { Json, Schema } from "../lib/types";
import type { Control } from "./Field";

export type Bound<T = Json | undefined> = { value: T; onChange: (value: T) => void };

/** Text that is not of the schema's type stays text. In a step it may be a reference, and otherwise the server says so. */
function parse(text: string, schema: Schema): Json | undefined {
  if (text === "") return undefined;
  if (schema.type === "string") return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function show(value: Json | undefined, schema: Schema): string {
  const misread = typeof value === "string" && value !== "" && parse(value, schema) !== value;
  return misread ? JSON.stringify(value) : asText(value, 2);
}

type Props = Bound & { schema: Schema; control: Partial<Control> & { "aria-label"?: string }; lines?: number };

/** A value of any type, typed as text. What was typed stays as it is for as long as it means the value. */
export function ValueInput({ schema, control, lines, value, onChange }: Props) {
  const [typed, setTyped] = useState("");
  const current = asText(parse(typed, schema)) === asText(value);
  const examples = schema.examples?.map((example) => asText(example)) ?? [];
  const listId = examples.length > 1 ? `${control.name}-examples` : undefined;
  const common = {
    ...control,
    value: current ? typed : show(value, schema),
    placeholder: asText(schema.default) || (examples.length === 1 ? examples[0] : ""),
    onInput: (event: { currentTarget: { value: string } }) => {
      setTyped(event.currentTarget.value);
      onChange(parse(event.currentTarget.value, schema));
    },
  };
  return lines ? (
    <textarea {...common} rows={lines} class={control.name?.endsWith("prompt") ? "" : "mono"} />
  ) : (
    <>
      <input {...common} list={listId} autocomplete="off" />
      {listId && (
        <datalist id={listId}>
          {examples.map((example) => (
            <option key={example} value={example} />
          ))}
        </datalist>
      )}
    </>
  );
}
