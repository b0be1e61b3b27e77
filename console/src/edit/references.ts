import { isObject } from "../lib/format";
import type { Json, JsonObject } from "../lib/types";

// Steps name each other by position, so moving or removing one must renumber the references to the others.

const REFERENCE = /(?<!\$)\$step_(\d+)(?=[_.])/g;

function renumbered(value: Json | undefined, positionOf: (old: number) => number): Json | undefined {
  if (typeof value === "string") return value.replace(REFERENCE, (_, old) => `$step_${positionOf(Number(old))}`);
  if (Array.isArray(value)) return value.map((item) => renumbered(item, positionOf) ?? null);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, part]) => {
      // A nested list numbers its own steps.
      const nested = name === "args" && isObject(part) && Array.isArray(part.steps);
      return [name, nested ? part : renumbered(part, positionOf)];
    }),
  );
}

/** The steps that were at the positions in `order`, still naming the same steps as before. */
export function rearranged(steps: JsonObject[], order: number[]): JsonObject[] {
  const positionOf = (old: number) => (order.includes(old) ? order.indexOf(old) : old);
  return order.map((old) => renumbered(steps[old], positionOf) as JsonObject);
}

export function positionsNamedBy(step: JsonObject): number[] {
  const named: number[] = [];
  renumbered(step, (position) => {
    named.push(position);
    return position;
  });
  return named;
}
