// A run in a few words.
import { count, elapsed } from "../lib/format";
import type { Run } from "../lib/types";

export const FAILURES = ["failed", "timed_out"];

export const hasFailed = ({ status }: { status?: string }) => FAILURES.includes(status ?? "");

export const triggerOf = (run: Run) => (run.retry_of ? "retry" : run.trigger);

export function took({ started_at, finished_at }: Run): string {
  return started_at && finished_at ? elapsed(started_at, finished_at) : "";
}

export function totals(run: Run): string {
  return Object.entries(run.totals)
    .filter(([name]) => name !== "model_wait_ms")
    .map(([name, value]) => `${name} ${count(value)}`)
    .join(", ");
}
