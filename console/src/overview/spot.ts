/** A place in a chart: one time, and one series of it or all of them. */
export type Spot = { index: number; series?: number };

const filled = <T>(items: T[], test: (item: T) => boolean) => items.flatMap((item, at) => (test(item) ? [at] : []));

/** Where a key leads, in a chart that has a column of values for each time. Places without a value are passed over. */
export function moved(columns: number[][], { index, series }: Spot, key: string): Spot {
  const times = filled(columns, (column) => column.some(Boolean));
  const parts = filled(columns[index] ?? [], Boolean);
  switch (key) {
    case "ArrowUp":
      return { index, series: parts.find((part) => part > (series ?? -1)) };
    case "ArrowDown":
      return { index, series: parts.findLast((part) => part < (series ?? Infinity)) };
    case "ArrowLeft":
      return { index: times.findLast((time) => time < index) ?? index };
    case "ArrowRight":
      return { index: times.find((time) => time > index) ?? index };
    default:
      return { index: times.at(key === "Home" ? 0 : -1) ?? index };
  }
}
