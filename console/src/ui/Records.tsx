import type { ComponentChildren } from "preact";
import "./records.css";

export type Column<T> = { name: string; cell: (row: T) => ComponentChildren; kind?: "number" | "actions" };

type Props<T> = { label: string; columns: Column<T>[]; rows: T[]; keyOf?: (row: T) => string };

/** A table that never scrolls sideways. On a narrow screen, each row becomes a block of named values. */
export function Records<T>({ label, columns, rows, keyOf }: Props<T>) {
  return (
    <table class="records" aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ name, kind }) => (
            <th key={name} scope="col" class={kind}>
              <span>{name}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={keyOf?.(row) ?? index}>
            {columns.map(({ name, kind, cell }) => (
              <td key={name} class={kind} data-name={name}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
