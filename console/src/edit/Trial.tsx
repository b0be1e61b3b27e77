import { FlaskConical, History } from "lucide-preact";
import { useState } from "preact/hooks";
import { asText } from "../lib/format";
import { useAction } from "../lib/hooks";
import type { JsonObject } from "../lib/types";
import { Alert, Button, Card } from "../ui/basics";
import { Records } from "../ui/Records";
import { BacktestChart } from "./BacktestChart";
import { requireFilled } from "./draft";
import { type Backtest, backtest, questionOf, type TestResult, test } from "./trials";

const RANGES = [
  [1, "the last hour"],
  [6, "the last 6 hours"],
  [24, "the last 24 hours"],
  [7 * 24, "the last 7 days"],
  [30 * 24, "the last 30 days"],
] as const;
const MOST_COLUMNS = 6;
const LONGEST_CELL = 160;

type Outcome = { asked: string; test?: TestResult; backtest?: Backtest };

/** Shows what the draft's condition or query gives now, and how often it would have woken the task. */
export function Trial({ draft, owner }: { draft: JsonObject; owner: string }) {
  const question = questionOf(draft, owner);
  const asked = JSON.stringify(question);
  const [hours, setHours] = useState(24);
  const [outcome, setOutcome] = useState<Outcome>();
  const { busy, problem, run } = useAction();
  const attempt = (needed: JsonObject, work: () => Promise<Omit<Outcome, "asked">>) => () =>
    busy ||
    run(async () => {
      setOutcome(undefined);
      requireFilled(needed);
      setOutcome({ asked, ...(await work()) });
    });
  const onTest = attempt({ on: draft.on, query: draft.query }, async () => ({ test: await test(question) }));
  const onBacktest = attempt(draft, async () => ({ backtest: await backtest(question, hours) }));

  return (
    <Card
      title="Try it"
      aside={
        <div class="row trial-buttons">
          <Button icon={FlaskConical} onClick={onTest}>
            Test
          </Button>
          <Button icon={History} onClick={onBacktest}>
            Backtest
          </Button>
          <select
            name="range"
            aria-label="Range of the backtest"
            value={hours}
            onChange={(event) => setHours(Number(event.currentTarget.value))}
          >
            {RANGES.map(([value, name]) => (
              <option key={value} value={value}>
                {name}
              </option>
            ))}
          </select>
        </div>
      }
    >
      <div id="trial" class="stack" aria-live="polite">
        <Alert problem={problem} />
        {!outcome && !problem && (
          <p class="muted">
            {busy
              ? "Trying…"
              : `Test shows what the ${draft.on ? "condition" : "query"} gives now, and Backtest how often the task would have run. Neither saves anything or calls a model.`}
          </p>
        )}
        {outcome && outcome.asked !== asked && <p class="warning">The trigger has changed since this result.</p>}
        {outcome?.test && <TestRows {...outcome.test} />}
        {outcome?.backtest && <BacktestChart of={outcome.backtest} />}
      </div>
    </Card>
  );
}

function TestRows({ headline, note, rows }: TestResult) {
  const names = [...new Set(rows.flatMap(Object.keys))];
  const cut = (text: string) => (text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text);
  const columns = names
    .slice(0, MOST_COLUMNS)
    .map((name) => ({ name, cell: (row: JsonObject) => <code>{cut(asText(row[name]))}</code> }));
  return (
    <>
      <p>
        <strong>{headline}.</strong> <span class="muted">{note}</span>
      </p>
      {columns.length > 0 && <Records label="Rows" columns={columns} rows={rows} />}
      {names.length > MOST_COLUMNS && <p class="hint">Not shown: {names.slice(MOST_COLUMNS).join(", ")}</p>}
    </>
  );
}
