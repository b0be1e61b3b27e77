import { api } from "../lib/api";
import { count, duration, plural, words } from "../lib/format";
import { useLoad } from "../lib/hooks";
import { place, setQuery } from "../lib/router";
import { runsLink } from "../runs/filters";
import { Card, Choices, FromNow, Heading, type Parent, Progress, Status, Time } from "../ui/basics";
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
  const inWindow = (status = "") => runsLink({ status, from: times[0] });
  const inBucket = (index: number, filters = {}) => runsLink({ ...filters, from: times[index], to: times[index + 1] });

  return (
    <>
      <Heading title="Overview" note="How the tasks within your reach are doing.">
        <Choices label="Window" options={WINDOWS} value={window} onChange={(next) => setQuery({ window: next })} />
      </Heading>
      <Progress of={overview} />
      {overview.data && (
        <>
          <div class="tiles">
            <Tile name="Active tasks" value={tasks ? count(tasks.active) : "…"} href="#/tasks?state=active">
              <a href="#/tasks?state=paused">{count(tasks?.paused ?? 0)} paused</a>
            </Tile>
            <Tile
              name="Need attention"
              value={tasks ? count(troubled) : "…"}
              href="#/tasks?failing=true&sort=-failures"
              bad={troubled > 0}
            >
              <a href="#/tasks?state=broken">{count(tasks?.broken ?? 0)} broken</a>
              <a href="#/tasks?state=orphan">{plural(tasks?.orphan ?? 0, "orphan")}</a>
            </Tile>
            <Tile name="Runs" value={count(ran)} href={inWindow("succeeded,failed,timed_out")}>
              <a href={inWindow("skipped")}>and {count(total("skipped"))} skipped</a>
            </Tile>
            <Tile
              name="Succeeded"
              value={ran ? `${Math.floor(((ran - failed) / ran) * 1000) / 10}%` : "–"}
              href={inWindow("succeeded")}
            >
              {plural(total("succeeded"), "run")}
            </Tile>
            <Tile name="Failed" value={count(failed)} href={inWindow("failed,timed_out")} bad={failed > 0}>
              <a href={inWindow("timed_out")}>{count(total("timed_out"))} timed out</a>
            </Tile>
            <Tile name="Tokens" value={count(total("input_tokens", "output_tokens"))} href={inWindow()}>
              {count(total("output_tokens"))} of them output
            </Tile>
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
              link={(index, status) =>
                inBucket(index, { status: status === undefined ? "" : Object.keys(OUTCOMES)[status] })
              }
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
                link={(index) => inBucket(index, { trigger: "scheduled" })}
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
                link={(index) => inBucket(index)}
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
  href,
  bad,
  children,
}: Parent & { name: string; value: string; href: string; bad?: boolean }) {
  return (
    <div class={`card tile ${bad ? "bad" : ""}`}>
      <a href={href}>
        <span class="muted">{name}</span>
        <strong>{value}</strong>
      </a>
      <span class="hint row">{children}</span>
    </div>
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
          link={() => "#/tasks?state=active&sort=next_run_at"}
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
