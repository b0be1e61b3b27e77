import type { Answer, Schemas } from "tickhouse-client";
import { api } from "../lib/api";
import { count, words } from "../lib/format";
import { useLoad } from "../lib/hooks";
import { Card, Progress } from "../ui/basics";

export const LIMIT_NAMES = {
  fires_per_minute: "Fires a minute",
  bytes_per_day: "Bytes stored a day",
  requests_per_second: "Requests a second",
  open_sockets: "Open sockets",
  runs_at_once: "Runs at once",
  deliveries_per_minute: "Deliveries a minute",
  max_tasks: "Most tasks",
  min_interval: "Shortest interval",
  daily_token_budget: "Model tokens a day",
};

/** The limits whose use the server does not report. */
const UNMETERED = ["max_tasks", "min_interval", "daily_token_budget"] as const;
const NEARLY = 0.8;

type Use = Answer<"get", "/api/v1/users/{user}/limits">["limits"][number];

function bytes(value: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, value)) / 10));
  return `${Number((value / 1024 ** power).toFixed(1))} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

export function Limits({ title, user }: { title: string; user: Schemas["User"] }) {
  // The user is in the key, so that an edit shows at once.
  const loaded = useLoad(
    JSON.stringify(user),
    () => api.get("/api/v1/users/{user}/limits", { path: { user: user.name } }),
    { everyMs: 5000 },
  );
  const bound = loaded.data?.limits.filter(({ limit }) => limit !== null);
  const own = UNMETERED.flatMap((name) => (user[name] === null ? [] : { name, value: user[name] }));
  return (
    <Card title={title} aside={!!bound?.length && <span class="hint">in use now, on this server</span>}>
      <Progress of={loaded} />
      {bound?.length === 0 && own.length === 0 && <p class="muted">None. The settings do not bind an operator.</p>}
      <ul id="limits" class="limits">
        {bound?.map((use) => (
          <Meter key={use.name} {...use} />
        ))}
        {own.map(({ name, value }) => (
          <li key={name}>
            <LimitName name={name} overridden />
            <strong>{typeof value === "number" ? count(value) : value}</strong>
          </li>
        ))}
      </ul>
    </Card>
  );
}

function LimitName({ name, overridden }: { name: string; overridden: boolean }) {
  return (
    <span class="row muted">
      {LIMIT_NAMES[name as keyof typeof LIMIT_NAMES] ?? words(name)}
      {overridden && <span class="chip system">own limit</span>}
    </span>
  );
}

function Meter({ name, limit, burst, used, overridden }: Use) {
  const format = name === "bytes_per_day" ? bytes : count;
  const share = burst ? Math.min(1, used / burst) : 1;
  return (
    <li>
      <LimitName name={name} overridden={overridden} />
      <strong>{format(limit ?? 0)}</strong>
      <span class={`share ${share === 1 ? "tone-failed" : share >= NEARLY ? "tone-pending" : ""}`}>
        <i style={{ width: `${share * 100}%` }} />
      </span>
      <span class={share === 1 ? "error" : "hint"}>
        {share === 1 && "Reached: "}
        {format(used)} in use{burst !== limit && `, of ${format(burst ?? 0)} at once`}
      </span>
    </li>
  );
}
