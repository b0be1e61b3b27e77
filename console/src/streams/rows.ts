import { useEffect, useState } from "preact/hooks";
import { Problem, request } from "../lib/api";
import type { JsonObject } from "../lib/types";

export const ROWS_SHOWN = 50;
const REST_MS = 500;
const RETRY_MS = 3000;

export type StreamRow = { cursor: string; received_at: string; data: JsonObject };
type RowPage = { rows: StreamRow[]; next_cursor: string };

/** Keeps each number as it was written, where the browser can. Otherwise a long id would be rounded. */
function keepNumber(_key: string, value: unknown, context?: { source?: string }): unknown {
  const { rawJSON } = JSON as { rawJSON?: (text: string) => unknown };
  return typeof value === "number" && rawJSON && context?.source ? rawJSON(context.source) : value;
}

/** The newest rows at `path`, newest first. While `following`, they are read again whenever a new one comes. */
export function useRows(path: string, following: boolean, version: number) {
  const [state, setState] = useState<{ rows?: StreamRow[]; problem?: Problem }>({});

  useEffect(() => {
    const ended = new AbortController();
    let timer: number | undefined;
    const read = async (query: string): Promise<RowPage> => {
      const response = await request(
        "GET",
        `${path}${path.includes("?") ? "&" : "?"}${query}`,
        undefined,
        ended.signal,
      );
      return JSON.parse(await response.text(), keepNumber);
    };
    const round = async () => {
      let restMs = REST_MS;
      try {
        // A hidden tab holds none of the few connections that a browser opens to one host.
        if (!document.hidden) {
          const { rows, next_cursor } = await read(`limit=${ROWS_SHOWN}`);
          setState({ rows });
          if (!following) return;
          await read(`limit=1&wait=20s&cursor=${next_cursor}`);
        }
      } catch (cause) {
        if (ended.signal.aborted) return;
        setState((old) => ({ ...old, problem: Problem.from(cause) }));
        restMs = RETRY_MS;
      }
      if (!ended.signal.aborted) timer = setTimeout(round, restMs);
    };
    round();
    return () => {
      ended.abort();
      clearTimeout(timer);
    };
  }, [path, following, version]);

  return state;
}
