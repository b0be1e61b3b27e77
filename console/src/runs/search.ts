import { api } from "../lib/api";
import type { Run } from "../lib/types";
import type { queryOf } from "./filters";

/** How many runs the API lists or retries at once. */
export const MOST_RUNS = 1000;

const MOST_REQUESTS = 10;

type Query = Partial<ReturnType<typeof queryOf>>;

export type Found = { runs: Run[]; next_cursor: string | null };

/**
 * A search for text may answer with few runs or none, and a cursor. This goes on until it has `limit` runs or the list
 * ends, but for a few requests only, so what it gives may still be short.
 */
export async function findRuns(query: Query, limit: number, start = ""): Promise<Found> {
  const runs: Run[] = [];
  let cursor: string | null = start;
  for (let request = 0; request < MOST_REQUESTS && cursor !== null && runs.length < limit; request++) {
    const page: Found = await api.get("/api/v1/runs", { query: { ...query, cursor, limit: limit - runs.length } });
    runs.push(...page.runs);
    cursor = page.next_cursor;
  }
  return { runs, next_cursor: cursor };
}

/** The retries of these runs, newest first. They are looked for among the newest manual runs. */
export async function findRetries(runs: Run[]): Promise<Run[]> {
  const oldest = runs.at(-1);
  if (!oldest) return [];
  const task = runs.every(({ task_id }) => task_id === oldest.task_id) ? oldest.task_id : "";
  const manual = await findRuns({ task, trigger: "manual", from: oldest.scheduled_for }, MOST_RUNS);
  const ids = new Set<string | null>(runs.map(({ id }) => id));
  return manual.runs.filter(({ retry_of }) => ids.has(retry_of));
}

export async function retry(runs: Run[]): Promise<Run[]> {
  return (await api.post("/api/v1/runs/retry", { body: { ids: runs.map(({ id }) => id) } })).runs;
}
