import { Coins } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Schemas } from "tickhouse-client";
import { api } from "../lib/api";
import { count, plural } from "../lib/format";
import { useLoad } from "../lib/hooks";
import { place, setQuery, withQuery } from "../lib/router";
import { useUser } from "../lib/session";
import { Card, Choices, Empty, Heading, Progress } from "../ui/basics";
import { Lanes } from "../ui/Lanes";
import "./admin.css";

type Row = Schemas["SpendRow"];

const DAY_MS = 86_400_000;
const WINDOWS: [string, string][] = [
  ["1d", "24 hours"],
  ["7d", "7 days"],
  ["30d", "30 days"],
  ["90d", "90 days"],
];
const FIRST_SHOWN = 6;
const MOST_TICKS = 8;
const dayFormat = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric", timeZone: "UTC" });

const tokensOf = (row: Row) => row.input_tokens + row.output_tokens;
const percent = (part: number, all: number) =>
  part > 0 && part < all / 100 ? "<1%" : `${Math.round((part / (all || 1)) * 100)}%`;

async function loadSpend(window: string) {
  const by = async (by: "day" | "owner" | "task" | "model") =>
    (await api.get("/api/v1/spend", { query: { by, window } })).spend;
  const [days, owners, tasks, models] = await Promise.all([by("day"), by("owner"), by("task"), by("model")]);
  return { days, owners, tasks, models, since: Date.now() - Number.parseInt(window, 10) * DAY_MS };
}

export function SpendPage() {
  const { role } = useUser();
  const window = WINDOWS.find(([value]) => value === place.value.query.get("window"))?.[0] ?? "7d";
  const loaded = useLoad(window, () => loadSpend(window), { everyMs: 30_000 });
  const spend = loaded.data;
  const sum = (figure: (row: Row) => number) => spend?.days.reduce((total, row) => total + figure(row), 0) ?? 0;
  const [total, calls, input] = [sum(tokensOf), sum((row) => row.calls), sum((row) => row.input_tokens)];
  const tiles = [
    ["Tokens", total, "input and output"],
    [
      "Input",
      input,
      `${percent(
        sum((row) => row.cached_tokens),
        input,
      )} read from the cache`,
    ],
    ["Output", total - input, `${percent(total - input, total)} of all tokens`],
    ["Model calls", calls, `${plural(Math.round(total / calls), "token")} each, on average`],
  ] as const;

  return (
    <>
      <Heading title="Spend" note="The model tokens of the tasks and chats within your reach.">
        <Choices label="Window" options={WINDOWS} value={window} onChange={(next) => setQuery({ window: next })} />
      </Heading>
      <Progress of={loaded} />
      {spend?.days.length === 0 && (
        <div class="card">
          <Empty icon={Coins} title="No model was called in this window" />
        </div>
      )}
      {spend && spend.days.length > 0 && (
        <>
          <div class="tiles">
            {tiles.map(([name, value, note]) => (
              <div key={name} class="card tile">
                <span class="muted">{name}</span>
                <strong>{count(value)}</strong>
                <span class="hint">{note}</span>
              </div>
            ))}
          </div>
          <Card title="By day" aside={<span class="hint">days in UTC</span>}>
            <Days rows={spend.days} since={spend.since} />
          </Card>
          <div id="spend" class="columns">
            <Ranking title="By task" rows={spend.tasks} total={total} nameOf={taskName} />
            {role !== "member" && (
              <Ranking
                title="By owner"
                rows={spend.owners}
                total={total}
                nameOf={({ key }) =>
                  key ? (
                    <a href={withQuery("#/runs", { owner: key, from: new Date(spend.since).toISOString() })}>{key}</a>
                  ) : (
                    "System tasks"
                  )
                }
              />
            )}
            <Ranking title="By model" rows={spend.models} total={total} nameOf={({ key }) => key} />
          </div>
        </>
      )}
    </>
  );
}

function taskName({ key, display_name }: Row) {
  if (!key) return "Chat";
  return display_name ? <a href={`#/tasks/${key}`}>{display_name}</a> : <span title={key}>A deleted task</span>;
}

function Days({ rows, since }: { rows: Row[]; since: number }) {
  const from = since - (since % DAY_MS);
  const length = Math.ceil((Date.now() - from) / DAY_MS);
  const middles = Array.from({ length }, (_, day) => from + (day + 0.5) * DAY_MS);
  const every = Math.ceil(length / MOST_TICKS);
  const bars = rows.map((row) => {
    const start = Date.parse(row.key);
    const title = `${dayFormat.format(start)}: ${plural(tokensOf(row), "token")} in ${plural(row.calls, "call")}`;
    return { from: start, to: start + DAY_MS, value: tokensOf(row), title };
  });
  return (
    <Lanes
      label={bars.map(({ title }) => title).join("; ")}
      lanes={[{ name: "Tokens", colour: "accent-fill", height: 140, bars }]}
      from={from}
      to={from + length * DAY_MS}
      ticks={middles.filter((_, day) => day % every === Math.floor(every / 2))}
      tick={dayFormat.format}
    />
  );
}

type RankingProps = { title: string; rows: Row[]; total: number; nameOf: (row: Row) => ComponentChildren };

function Ranking({ title, rows, total, nameOf }: RankingProps) {
  const [all, setAll] = useState(false);
  const toggle = (
    <button type="button" class="link" aria-expanded={all} onClick={() => setAll(!all)}>
      {all ? "Show fewer" : `Show the top ${rows.length}`}
    </button>
  );
  return (
    <Card title={title} aside={rows.length > FIRST_SHOWN && toggle}>
      <ol class="ranking">
        {rows.slice(0, all ? undefined : FIRST_SHOWN).map((row) => (
          <li key={row.key}>
            <span class="clip">{nameOf(row)}</span>
            <strong>{count(tokensOf(row))}</strong>
            <span class="share">
              <i style={{ width: `${Math.min(100, (tokensOf(row) / (total || 1)) * 100)}%` }} />
            </span>
            <span class="hint">
              {plural(row.calls, "call")} · {count(row.input_tokens)} in · {count(row.output_tokens)} out
            </span>
            <span class="hint">{percent(tokensOf(row), total)}</span>
          </li>
        ))}
      </ol>
    </Card>
  );
}
