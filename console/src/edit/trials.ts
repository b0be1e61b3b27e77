// Tries a draft without saving it. Every trial is a backtest, so it passes the same checks as the task would.
import { type Body, Problem, type Schemas } from "tickhouse-client";
import { api } from "../lib/api";
import { asText, count, isObject, localTime, plural } from "../lib/format";
import type { JsonObject } from "../lib/types";
import { addressOf, streamOptions } from "../streams/address";

export type Backtest = Schemas["Backtest"];
export type Question = Omit<Body<"post", "/api/v1/tasks/backtest">, "from" | "to">;
export type TestResult = { headline: string; note: string; rows: JsonObject[] };

const HOUR_MS = 3_600_000;
const ROWS_TESTED = 50;
const ROWS_SHOWN = 5;

const iso = (ms: number) => new Date(ms).toISOString();

const replay = (question: Question, from: string, to?: string) =>
  api.post("/api/v1/tasks/backtest", { body: { ...question, from, to } });

/** The parts of a draft that decide when it wakes. A stream is named in full, since the task may be another user's. */
export function questionOf(draft: JsonObject, owner: string): Question {
  const when = { schedule: asText(draft.schedule) || undefined, timezone: asText(draft.timezone) || undefined };
  if (!isObject(draft.on)) {
    const query = asText(draft.query);
    return { ...when, query, for: asText(draft.for) || undefined, only_on_change: draft.only_on_change === true };
  }
  const address = addressOf(asText(draft.on.stream).trim(), owner);
  return { ...when, on: { ...draft.on, stream: `${address.owner}/${address.name}` } };
}

export function backtest(question: Question, hours: number): Promise<Backtest> {
  return replay(question, iso(Date.now() - hours * HOUR_MS)).catch((cause) => {
    const { field, message, status } = Problem.from(cause);
    if (field !== "to") throw cause;
    throw new Problem(`Choose a shorter range: ${message.replace(/^to: |; end it at .*/g, "")}.`, status);
  });
}

export const test = (question: Question) => (question.on ? testCondition(question.on) : testQuery(question));

async function testCondition({ stream, where }: Schemas["StreamCondition"]): Promise<TestResult> {
  const { path, query } = streamOptions(addressOf(stream, ""));
  const { rows } = await api.get("/api/v1/streams/{name}/rows", { path, query: { ...query, limit: ROWS_TESTED } });
  const times = rows.map(({ received_at }) => Date.parse(received_at));
  const [first, last] = times.length ? [Math.min(...times), Math.max(...times)] : [Date.now(), Date.now()];
  const range = [iso(first), iso(last + 1)] as const;
  const matched = await replay({ on: { stream, where } }, ...range);
  if (rows.length === 0) return { headline: "The condition is valid", note: "The stream has no rows yet.", rows: [] };
  // Rows that were posted together share a time, so the range may hold more than were read.
  const all = rows.length < ROWS_TESTED ? rows.length : (await replay({ on: { stream } }, ...range)).rows;
  const samples = matched.when.flatMap(({ sample }) => sample).slice(-ROWS_SHOWN);
  return {
    headline: `${count(matched.rows)} of the newest ${plural(all, "row")} ${matched.rows === 1 ? "matches" : "match"}`,
    note: `Received since ${localTime(iso(first))}.${matched.rows > samples.length ? " Some of them:" : ""}`,
    rows: samples.reverse(),
  };
}

/** Runs the query for one slot, which is now. Its window is as long as the schedule's, or an hour without one. */
async function testQuery({ query, schedule, timezone }: Question): Promise<TestResult> {
  const preview =
    schedule &&
    (await api.post("/api/v1/schedules/preview", { body: { schedule, timezone: timezone ?? undefined, count: 2 } }));
  const [first, second] = preview ? preview.next.map(Date.parse) : [];
  const windowMs = first && second ? second - first : HOUR_MS;
  const end = Math.ceil(Date.now() / 1000) * 1000;
  const result = await replay({ query, schedule: `@every ${windowMs / 1000}s` }, iso(end - windowMs), iso(end));
  const rows = result.when[0]?.sample ?? [];
  const notes = [
    query?.includes("{last_run}") && `With {last_run} as ${localTime(iso(end - windowMs))}.`,
    result.rows === 0 && "A slot with no rows is skipped.",
    result.rows > rows.length && `The first ${rows.length}:`,
  ];
  return { headline: `The query gives ${plural(result.rows, "row")} now`, note: notes.filter(Boolean).join(" "), rows };
}
