import { asText, count, isObject, plural } from "../lib/format";
import type { Span } from "../lib/types";
import { Card } from "../ui/basics";

/** The first of the rows that a run read. They come as a text if they were too long to keep whole. */
export function RowSample({ span: { name, rows, count: total = 0 } }: { span: Span }) {
  const objects = Array.isArray(rows) ? rows.filter(isObject) : [];
  const columns = [...new Set(objects.flatMap(Object.keys))];
  const shown = objects.length && objects.length < total ? `the first ${count(objects.length)} of ` : "";
  return (
    <Card
      title="The rows that woke it"
      aside={
        <span class="hint">
          {shown}
          {plural(total, "row")} from <code>{name}</code>
        </span>
      }
    >
      {columns.length === 0 ? (
        <pre>{asText(rows, 2)}</pre>
      ) : (
        <div class="scroll">
          <table class="result">
            <thead>
              <tr>
                {columns.map((column) => (
                  <th key={column}>{column}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {[...objects.entries()].map(([position, row]) => (
                <tr key={position}>
                  {columns.map((column) => (
                    <td key={column} title={asText(row[column])}>
                      {asText(row[column])}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </Card>
  );
}
