import { Problem, type Schemas } from "tickhouse-client";
import { api } from "../lib/api";
import { asText } from "../lib/format";
import type { JsonObject } from "../lib/types";

export type Result = Schemas["QueryResult"];

/** Keeps the digits of an integer that a JavaScript number would round, where the browser gives them. */
function parse(json: string) {
  return JSON.parse(json, (_, value, context?: { source?: string }) =>
    Number.isInteger(value) && !Number.isSafeInteger(value) ? (context?.source ?? value) : value,
  );
}

export async function runQuery(query: string, signal: AbortSignal): Promise<Result> {
  return parse(await (await api.request("post", "/api/v1/sql", { body: { query }, signal })).text());
}

/** Hands over each batch of new rows, until `signal` aborts or the server ends the stream. */
export async function follow(query: string, signal: AbortSignal, onRows: (rows: JsonObject[]) => void) {
  const { body } = await api.request("post", "/api/v1/sql/follow", { body: { query }, signal });
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop() ?? "";
    const rows: JsonObject[] = lines.filter(Boolean).map(parse);
    const error = rows.find((row) => row.$error)?.$error;
    if (error) throw new Problem(asText(error));
    onRows(rows);
  }
  throw new Problem("The server ended the live tail.");
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Some split an unquoted cell at `;` or a tab. */
function cell(text: string): string {
  const safe = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) && !/^-\d[\d.e+-]*$/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function downloadCsv({ columns, rows }: Result) {
  const lines = [columns, ...rows.map((row) => columns.map((column) => asText(row[column])))];
  const csv = lines.map((line) => `${line.map(cell).join()}\r\n`);
  const href = URL.createObjectURL(new Blob(csv, { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: "tickhouse.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
