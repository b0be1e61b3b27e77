import { api } from "../lib/api";
import { count, duration, plural, words } from "../lib/format";
import { useLoad } from "../lib/hooks";
import { place, setQuery } from "../lib/router";
import { Card, Choices, FromNow, Heading, Progress, Status, Time } from "../ui/basics";
import { TimeChart } from "./TimeChart";

const OUTCOMES = {
  succeeded: "green-fill",
  failed: "red-fill",
  timed_out: "amber-fill",
  cancelled: "muted",
  skipped: "faint",
};
const WINDOWS: [string, string][] = [
  ["1h", "1 hour"],
  ["24h", "24 hours"],
  ["7d", "7 days"],
];
const REFRESH = { everyMs: 10_000 };

type Figure = keyof typeof OUTCOMES | "input_tokens" | "output_tokens" | "lag_p50_ms" | "lag_p99_ms";

const sum = (values: (number | null)[]) => values.reduce<number>((total, value) => total + (value ?? 0), 0);

export function OverviewPage() {
  const window = place.value.query.get("window") ?? "24h";
  const overview = useLoad(
    window,
    () => api.get("/api/v1/overview", { query: { window: window as "1h" | "24h" | "7d" } }),
    REFRESH,
  );
  const tasks = useLoad("stats", () => api.get("/api/v1/stats", { query: { window: "1s" } }), REFRESH).data?.tasks;
  const buckets = overview.data?.buckets ?? [];
  const times = buckets.map(({ start }) => start);
  const values = (figure: Figure) => buckets.map((bucket) => bucket[figure]);
  const series = (figure: Figure, name: string, colour: string) => ({ name, colour, values: values(figure) });
  const total = (...figures: Figure[]) => sum(figures.flatMap(values));
  const failed = total("failed", "timed_out");
  const ran = failed + total("succeeded");
  const troubled = tasks ? tasks.broken + tasks.orphan : 0;

  return (
    <>
      <Heading title="Overview" note="How the tasks within your reach are doing.">
        <Choices label="Window" options={WINDOWS} value={window} onChange={(next) => setQuery({ window: next })} />
      </Heading>
      <Progress of={overview} />
      {overview.data && (
        <>
          <div class="tiles">
            <Tile
              name="Active tasks"
              value={tasks ? count(tasks.active) : "…"}
              note={`${count(tasks?.paused ?? 0)} paused`}
              href="#/tasks?state=active"
            />
            <Tile
              name="Need attention"
              value={tasks ? count(troubled) : "…"}
              note={`${count(tasks?.broken ?? 0)} broken, ${plural(tasks?.orphan ?? 0, "orphan")}`}
              href={`#/tasks?state=${tasks?.orphan && !tasks.broken ? "orphan" : "broken"}`}
              bad={troubled > 0}
            />
            <Tile name="Runs" value={count(ran)} note={`and ${count(total("skipped"))} skipped`} />
            <Tile
              name="Succeeded"
              value={ran ? `${Math.floor(((ran - failed) / ran) * 1000) / 10}%` : "–"}
              note={`${count(failed)} failed`}
            />
            <Tile
              name="Tokens"
              value={count(total("input_tokens", "output_tokens"))}
              note={`${count(total("output_tokens"))} of them output`}
            />
          </div>
          <Card title="Runs by outcome">
            <TimeChart
              label={`${plural(ran, "run")}, of which ${failed} failed`}
              type="bar"
              times={times}
              series={Object.entries(OUTCOMES).map(([status, colour]) =>
                series(status as Figure, words(status), colour),
              )}
              format={count}
              nothing="No runs in this window."
            />
          </Card>
          <div class="columns">
            <Card title="Fire lag" aside={<span class="hint">from the slot to the trigger</span>}>
              <TimeChart
                label="The median and the 99th percentile of fire lag"
                type="line"
                times={times}
                series={[
                  series("lag_p50_ms", "median", "accent-fill"),
                  series("lag_p99_ms", "99th percentile", "amber-fill"),
                ]}
                format={duration}
                nothing="Nothing fired in this window."
              />
            </Card>
            <Card title="Token spend">
              <TimeChart
                label="Input and output tokens"
                type="bar"
                times={times}
                series={[
                  series("input_tokens", "input", "accent-fill"),
                  series("output_tokens", "output", "blue-fill"),
                ]}
                format={count}
                nothing="No model was called in this window."
              />
            </Card>
          </div>
        </>
      )}
      <NextDay />
      <ClockHealth />
    </>
  );
}

function Tile({
  name,
  value,
  note,
  href,
  bad,
}: {
  name: string;
  value: string;
  note: string;
  href?: string;
  bad?: boolean;
}) {
  const Tag = href ? "a" : "div";
  return (
    <Tag class={`card tile ${bad ? "bad" : ""}`} href={href}>
      <span class="muted">{name}</span>
      <strong>{value}</strong>
      <span class="hint">{note}</span>
    </Tag>
  );
}

function NextDay() {
  const upcoming = useLoad("upcoming", () => api.get("/api/v1/upcoming"), REFRESH);
  if (!upcoming.data) return <Progress of={upcoming} />;
  const { hours, next, partial } = upcoming.data;
  const values = hours.map(({ slots }) => slots);
  const total = `${partial ? "at least " : ""}${plural(sum(values), "slot")}`;
  return (
    <div class="columns">
      <Card title="Next 24 hours" aside={<span class="hint">{total}</span>}>
        <TimeChart
          label={`${total} in the next 24 hours`}
          type="bar"
          times={hours.map(({ start }) => start)}
          series={[{ name: "slots", colour: "accent-fill", values }]}
          format={count}
          nothing="Nothing is due."
        />
      </Card>
      <Card title="Up next">
        {next.length === 0 && <p class="loading">Nothing is due.</p>}
        <ol class="up-next">
          {next.map(({ task_id, display_name, due_at }) => (
            <li key={task_id}>
              <a class="clip" href={`#/tasks/${task_id}`}>
                {display_name}
              </a>
              <FromNow at={due_at} />
              <Time at={due_at} />
            </li>
          ))}
        </ol>
      </Card>
    </div>
  );
}

function ClockHealth() {
  const health = useLoad("status", () => api.get("/api/v1/status"), { everyMs: 5000 });
  return (
    <Card title="The clock's health">
      <Progress of={health} />
      <dl class="facts">
        {!health.problem &&
          health.data?.checks.map(({ name, ok, detail }) => (
            <div key={name}>
              <dt class="row">
                {name} <Status value={ok ? "healthy" : "failed"} />
              </dt>
              <dd>{detail}</dd>
            </div>
          ))}
      </dl>
    </Card>
  );
}
