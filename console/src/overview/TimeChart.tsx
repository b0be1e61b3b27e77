import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from "chart.js";
import { useEffect, useRef, useState } from "preact/hooks";
import { dark } from "../shell/theme";
import { moved, type Spot } from "./spot";

Chart.register(
  BarController,
  BarElement,
  CategoryScale,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
);
Chart.defaults.font.family = "Inter, system-ui, sans-serif";
Chart.defaults.font.size = 11;

/** `colour` names a CSS variable. */
export type Series = { name: string; colour: string; values: (number | null)[] };

type Props = {
  label: string;
  type: "bar" | "line";
  times: string[];
  series: Series[];
  format: (value: number) => string;
  /** What stands in place of a chart with no values. */
  nothing: string;
  /** Where the values of one time lead, or that of one series among them. */
  link?: (index: number, series?: number) => string;
};

/** A canvas knows neither CSS variables nor light-dark(), so an element works the colour out. */
function resolve(variable: string, element: HTMLElement): string {
  element.style.color = `var(--${variable})`;
  return getComputedStyle(element).color;
}

function labelsOf(times: string[]): string[] {
  const days = (Date.parse(times.at(-1) ?? "") - Date.parse(times[0] ?? "")) / 86_400_000;
  const weekday = days > 2 ? "short" : undefined;
  const format = new Intl.DateTimeFormat(undefined, { weekday, hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
  return times.map((time) => format.format(new Date(time)));
}

export function TimeChart({ label, type, times, series, format, nothing, link }: Props) {
  const [chosen, setChosen] = useState<Spot>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const chart = useRef<Chart<"bar" | "line", (number | null)[], string>>();
  const isDark = dark.value;
  const empty = series.every(({ values }) => values.every((value) => (type === "bar" ? !value : value === null)));

  useEffect(() => () => chart.current?.destroy(), []);
  useEffect(() => {
    const element = canvas.current as HTMLCanvasElement;
    element.style.colorScheme = isDark ? "dark" : "light";
    const [text, grid] = [resolve("muted", element), resolve("line", element)];
    const stacked = type === "bar";
    chart.current ??= new Chart(element, { type, data: { datasets: [] } });
    const hidden = chart.current.data.datasets.map((_, index) => !chart.current?.isDatasetVisible(index));
    chart.current.data = {
      labels: labelsOf(times),
      datasets: series.map(({ name, colour, values }, index) => ({
        label: name,
        data: values,
        hidden: hidden[index],
        backgroundColor: resolve(colour, element),
        borderColor: resolve(colour, element),
        ...(stacked ? { borderRadius: 2, categoryPercentage: 0.9 } : { borderWidth: 2, pointRadius: 1.5 }),
      })),
    };
    chart.current.options = {
      animation: false,
      responsive: true,
      maintainAspectRatio: false,
      interaction: { mode: "index", intersect: false },
      scales: {
        x: {
          stacked,
          grid: { display: false },
          border: { color: grid },
          ticks: { color: text, maxRotation: 0, maxTicksLimit: 8, autoSkipPadding: 16 },
        },
        y: {
          stacked,
          beginAtZero: true,
          grid: { color: grid },
          border: { display: false },
          ticks: { color: text, precision: 0, maxTicksLimit: 5, callback: (value) => format(Number(value)) },
        },
      },
      plugins: {
        legend: { display: series.length > 1, position: "bottom", labels: { color: text, boxWidth: 8, boxHeight: 8 } },
        tooltip: { callbacks: { label: ({ dataset, parsed }) => ` ${dataset.label}: ${format(parsed.y ?? 0)}` } },
      },
    };
    chart.current.update();
    chart.current.resize();
  }, [type, times, series, format, isDark]);

  const picture = <canvas ref={canvas} role="img" aria-label={label} />;
  if (!link) {
    return (
      <div class={`chart ${empty ? "blank" : ""}`}>
        {picture}
        {empty && <p class="muted">{nothing}</p>}
      </div>
    );
  }

  const columns = times.map((_, index) => series.map(({ values }) => values[index] ?? 0));
  const spot = chosen && chosen.index < times.length ? chosen : moved(columns, { index: 0 }, "End");
  const shown = series.map((_, place) => place).filter((place) => place === (spot.series ?? place));
  const figures = shown.map((place) => `${series[place]?.name} ${format(columns[spot.index]?.[place] ?? 0)}`);

  const showTooltip = (index?: number) => {
    const active = index === undefined ? [] : series.map((_, datasetIndex) => ({ datasetIndex, index }));
    chart.current?.tooltip?.setActiveElements(active, { x: 0, y: 0 });
    chart.current?.update();
  };
  const point = (event: PointerEvent) => {
    const [bar] = chart.current?.getElementsAtEventForMode(event, "point", { intersect: true }, false) ?? [];
    const [column] = chart.current?.getElementsAtEventForMode(event, "index", { intersect: false }, false) ?? [];
    if (column) setChosen({ index: column.index, series: bar?.datasetIndex });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.altKey || event.metaKey || !/^(Arrow|Home|End)/.test(event.key)) return;
    event.preventDefault();
    const next = moved(columns, spot, event.key);
    setChosen(next);
    showTooltip(next.index);
  };
  // A click on the legend, below the plot, hides a series.
  const onClick = (event: MouseEvent) => {
    if (event.detail && event.offsetY > (chart.current?.chartArea.bottom ?? 0)) event.preventDefault();
  };

  return (
    <div class={`chart ${empty ? "blank" : ""}`}>
      <a
        href={empty ? undefined : link(spot.index, spot.series)}
        onPointerMove={point}
        onPointerDown={point}
        onKeyDown={onKeyDown}
        onClick={onClick}
        onFocus={({ currentTarget }) => currentTarget.matches(":focus-visible") && showTooltip(spot.index)}
        onBlur={() => showTooltip()}
      >
        {picture}
        <span class="spot">
          <span aria-live="polite">
            {labelsOf(times)[spot.index]}: {figures.join(", ")}.
          </span>{" "}
          Arrow keys choose, and Enter opens.
        </span>
      </a>
      {empty && <p class="muted">{nothing}</p>}
    </div>
  );
}
