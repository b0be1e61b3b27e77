import { asText, isObject } from "../lib/format";
import type { Json, JsonObject } from "../lib/types";

type Value = Json | undefined;

const same = (a: Value, b: Value) => asText(a) === asText(b);

const namesOf = (...objects: JsonObject[]) => [...new Set(objects.flatMap(Object.keys))];

/** The fields of `after` that differ, as the body of a PATCH. */
export function changes(before: JsonObject, after: JsonObject): JsonObject {
  const changed = Object.keys(after).filter((name) => !same(before[name], after[name]));
  return Object.fromEntries(changed.map((name) => [name, after[name] ?? null]));
}

export type Difference = { path: string; before: Value; after: Value };

/** What differs between two objects, down to the fields of the objects in them. A list is one value. */
export function differences(before: JsonObject, after: JsonObject, prefix = ""): Difference[] {
  return namesOf(before, after).flatMap((name) => {
    const [old, next] = [before[name] ?? {}, after[name] ?? {}];
    if (isObject(old) && isObject(next)) return differences(old, next, `${prefix}${name}.`);
    return same(before[name], after[name]) ? [] : { path: prefix + name, before: before[name], after: after[name] };
  });
}

/** `theirs`, with each change from `base` to `mine` made again. Where both changed a value, mine is kept. */
export function merged(base: JsonObject, mine: JsonObject, theirs: JsonObject): JsonObject {
  const pick = (old: Value, own: Value, other: Value) => {
    if (same(old, own)) return other;
    return isObject(old) && isObject(own) && isObject(other) ? merged(old, own, other) : own;
  };
  return Object.fromEntries(namesOf(theirs, mine).map((name) => [name, pick(base[name], mine[name], theirs[name])]));
}
