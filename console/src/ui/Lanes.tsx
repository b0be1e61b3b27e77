import { count } from "../lib/format";
import "./lanes.css";

/** Times are in milliseconds. */
export type Bar = { from: number; to: number; value: number; title: string };

/** `colour` names a CSS variable. A `flat` lane shows only when, and not how much. */
export type Lane = { name: string; colour: string; height: number; bars: Bar[]; flat?: boolean };

type Props = { label: string; lanes: Lane[]; from: number; to: number; ticks: number[]; tick: (at: number) => string };

const LEAST_HEIGHT = 4;
const LEAST_WIDTH = 0.3;

/** Figures of different sizes over one time axis, each in a lane with its own scale. */
export function Lanes({ label, lanes, from, to, ticks, tick }: Props) {
  const place = (at: number) => Math.min(100, ((at - from) / (to - from)) * 100);
  return (
    <div class="lanes" role="img" aria-label={label}>
      {lanes.map(({ name, colour, height, bars, flat }) => {
        const peak = Math.max(0, ...bars.map(({ value }) => value));
        return (
          <div key={name} class="lane">
            <div class="spread">
              <strong>{name}</strong>
              {!flat && <span class="muted">{peak ? `peak ${count(peak)}` : "none"}</span>}
            </div>
            <div class={`bars ${flat ? "flat" : ""}`} style={{ height, color: `var(--${colour})` }}>
              {bars
                .filter(({ value }) => value > 0)
                .map((bar) => (
                  <i
                    key={bar.from}
                    title={bar.title}
                    style={{
                      left: `${place(bar.from)}%`,
                      width: `${Math.max(LEAST_WIDTH, place(bar.to) - place(bar.from))}%`,
                      height: `${Math.max(LEAST_HEIGHT, (bar.value / peak) * 100)}%`,
                    }}
                  />
                ))}
            </div>
          </div>
        );
      })}
      <div class="ticks">
        {ticks.map((at) => (
          <span key={at} style={{ left: `${place(at)}%` }}>
            {tick(at)}
          </span>
        ))}
      </div>
    </div>
  );
}
