import { Disclosure } from "../form/Disclosure";
import { asText, count, duration, localTime, plural, words } from "../lib/format";
import { Facts, Time } from "../ui/basics";
import { type Lane, Lanes } from "../ui/Lanes";
import { type Column, Records } from "../ui/Records";
import type { Backtest } from "./trials";

const TICKS = 6;
const WAKES_LISTED = 10;
const SAMPLE_LENGTH = 160;
const TWO_DAYS_MS = 2 * 86_400_000;

type Wake = Backtest["when"][number];

const COLUMNS: Column<Wake>[] = [
  { name: "Woken", cell: ({ at }) => <Time at={at} /> },
  { name: "Rows", kind: "number", cell: ({ rows }) => count(rows) },
  { name: "First row", cell: ({ sample }) => <code>{asText(sample[0]).slice(0, SAMPLE_LENGTH)}</code> },
];

function lanesOf({ timeline, when, to }: Backtest): Lane[] {
  const bars = (figure: "rows" | "wakes", noun: string) =>
    timeline.map((step, index) => ({
      from: Date.parse(step.from),
      to: Date.parse(timeline[index + 1]?.from ?? to),
      value: step[figure],
      title: `${localTime(step.from)}: ${plural(step[figure], noun)}`,
    }));
  const firing = when
    .filter(({ resolved_at }) => resolved_at !== undefined)
    .map(({ at, resolved_at }) => {
      const span = { from: Date.parse(at), to: Date.parse(resolved_at ?? to) };
      const end = resolved_at ? `for ${duration(span.to - span.from)}` : "and still firing";
      return { ...span, value: 1, title: `Fired ${localTime(at)}, ${end}` };
    });
  return [
    { name: "Rows", colour: "blue-fill", height: 72, bars: bars("rows", "row") },
    firing.length
      ? { name: "Firing", colour: "red-fill", height: 14, bars: firing, flat: true }
      : { name: "Runs", colour: "accent-fill", height: 36, bars: bars("wakes", "run") },
  ];
}

export function BacktestChart({ of: result }: { of: Backtest }) {
  const [from, to] = [Date.parse(result.from), Date.parse(result.to)];
  const clock = new Intl.DateTimeFormat(
    undefined,
    to - from > TWO_DAYS_MS ? { month: "short", day: "numeric" } : { timeStyle: "short", hourCycle: "h23" },
  );
  const headline = `The task would have run ${plural(result.wakes, "time")}`;
  const skips = Object.entries(result.skipped).map(([reason, slots]) => [`Skipped: ${words(reason)}`, count(slots)]);
  return (
    <>
      <p>
        <strong>{headline}</strong> <span class="muted">since {localTime(result.from)}.</span>
      </p>
      {result.warnings.map((warning) => (
        <p key={warning} class="warning">
          Check this: {warning}
        </p>
      ))}
      <Lanes
        label={`${headline}, on ${plural(result.rows, "row")}`}
        lanes={lanesOf(result)}
        from={from}
        to={to}
        ticks={Array.from({ length: TICKS }, (_, index) => from + ((index + 0.5) * (to - from)) / TICKS)}
        tick={clock.format}
      />
      <Facts
        of={{
          Runs: count(result.wakes),
          Rows: count(result.rows),
          Slots: result.slots > 0 && count(result.slots),
          Resolved: result.resolved > 0 && count(result.resolved),
          ...Object.fromEntries(skips),
        }}
      />
      {result.wakes > 0 && (
        <Disclosure title={result.wakes > WAKES_LISTED ? `The first ${WAKES_LISTED} runs` : "The runs"}>
          <Records label="Runs" columns={COLUMNS} rows={result.when.slice(0, WAKES_LISTED)} />
        </Disclosure>
      )}
    </>
  );
}
