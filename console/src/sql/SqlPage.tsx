import { Download, Play, Radio, Square } from "lucide-preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Problem } from "tickhouse-client";
import { asText, duration, plural } from "../lib/format";
import { usePages } from "../lib/hooks";
import { recall, remember } from "../lib/session";
import type { JsonObject } from "../lib/types";
import { Alert, Button, Heading, Pager } from "../ui/basics";
import { EXAMPLES, TAIL_EXAMPLE } from "./examples";
import { downloadCsv, follow, type Result, runQuery } from "./results";

const PAGE_SIZE = 100;
const TAIL_KEPT = 1000;
const TAIL_REDRAW_MS = 300;
const LONGEST_CELL = 2000;

type Shown = { result: Result; note: string; key: number };

export function SqlPage() {
  const [query, setQuery] = useState(recall<string>(sessionStorage, "query") ?? EXAMPLES[0]?.query ?? "");
  const [shown, setShown] = useState<Shown>();
  const [problem, setProblem] = useState<Problem>();
  const [doing, setDoing] = useState<"query" | "tail">();
  const current = useRef<AbortController>();
  useEffect(() => () => current.current?.abort(), []);

  const edit = (text: string) => {
    setQuery(text);
    remember(sessionStorage, "query", text);
  };
  const start = async (kind: typeof doing, work: (signal: AbortSignal, key: number) => Promise<void>) => {
    current.current?.abort();
    const mine = new AbortController();
    current.current = mine;
    setDoing(kind);
    setProblem(undefined);
    setShown(undefined);
    await work(mine.signal, performance.now()).catch((cause) => mine.signal.aborted || setProblem(Problem.from(cause)));
    if (current.current === mine) setDoing(undefined);
  };
  const run = (text: string) =>
    start("query", async (signal, key) => {
      const result = await runQuery(text, signal);
      setShown({ result, key, note: `${plural(result.rows.length, "row")} in ${duration(performance.now() - key)}` });
    });
  const tail = (text: string) =>
    start("tail", async (signal, key) => {
      let rows: JsonObject[] = [];
      let total = 0;
      const redraw = setInterval(() => {
        const note = `${plural(total, "new row")}, newest first${total > TAIL_KEPT ? `; the last ${TAIL_KEPT} are kept` : ""}`;
        setShown({ result: { columns: Object.keys(rows[0] ?? {}), rows }, key, note });
      }, TAIL_REDRAW_MS);
      await follow(text, signal, (batch) => {
        total += batch.length;
        rows = [...batch.reverse(), ...rows].slice(0, TAIL_KEPT);
      }).finally(() => clearInterval(redraw));
    });
  const tryOut = (text: string, how: (text: string) => void) => () => {
    edit(text);
    how(text);
  };

  return (
    <>
      <Heading title="SQL" note="Read-only ClickHouse SQL over tasks, runs, fires and events. Times are UTC." />
      <div class="sql">
        <div class="stack">
          <textarea
            class="mono"
            aria-label="Query"
            rows={8}
            spellcheck={false}
            value={query}
            onInput={(event) => edit(event.currentTarget.value)}
            onKeyDown={(event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && run(query)}
          />
          <div class="spread">
            <div class="row">
              <Button icon={Play} kind="primary" onClick={() => run(query)}>
                Run
              </Button>
              <Button icon={doing ? Square : Radio} onClick={() => (doing ? current.current?.abort() : tail(query))}>
                {doing ? "Stop" : "Live tail"}
              </Button>
              <span class={doing ? "running" : "muted"}>
                {shown?.note ?? (doing ? "running…" : "Ctrl+Enter runs it")}
              </span>
            </div>
            <Button
              icon={Download}
              disabled={!shown?.result.columns.length}
              onClick={() => shown && downloadCsv(shown.result)}
            >
              Download CSV
            </Button>
          </div>
          <Alert problem={problem} />
          {!!shown?.result.columns.length && <ResultTable key={shown.key} result={shown.result} />}
        </div>
        <nav class="card examples" aria-label="Examples">
          <h2>Examples</h2>
          {EXAMPLES.map((example) => (
            <button
              key={example.title}
              type="button"
              aria-current={example.query === query}
              onClick={tryOut(example.query, run)}
            >
              {example.title}
            </button>
          ))}
          <button type="button" onClick={tryOut(TAIL_EXAMPLE, tail)}>
            Fires as they happen
          </button>
          <button type="button" onClick={tryOut("SHOW TABLES", run)}>
            The tables
          </button>
        </nav>
      </div>
    </>
  );
}

function ResultTable({ result: { columns, types, rows } }: { result: Result }) {
  const pages = usePages("");
  const first = Number(pages.cursor);
  const positions = Array.from({ length: Math.min(PAGE_SIZE, rows.length - first) }, (_, index) => first + index);
  const align = (column: string) => (typeof rows[0]?.[column] === "number" ? "number" : "");
  return (
    <>
      <div class="card scroll">
        <table class="result">
          <thead>
            <tr>
              {columns.map((column, index) => (
                <th key={column} class={align(column)} title={types?.[index]}>
                  {column}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {positions.map((position) => (
              <tr key={position}>
                {columns.map((column) => {
                  const value = rows[position]?.[column];
                  const text = asText(value).slice(0, LONGEST_CELL);
                  return (
                    <td key={column} class={align(column)} title={text}>
                      {value === null ? <span class="muted">NULL</span> : text}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <Pager pages={pages} next={first + PAGE_SIZE < rows.length ? String(first + PAGE_SIZE) : null} />
    </>
  );
}
