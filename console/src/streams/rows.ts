import { useEffect, useState } from "preact/hooks";
import { type Answer, Problem } from "tickhouse-client";
import { api } from "../lib/api";
import type { StreamRow } from "../lib/types";
import type { StreamAddress } from "./address";

export const ROWS_SHOWN = 50;
const REST_MS = 500;
const RETRY_MS = 3000;

type RowPage = Answer<"get", "/api/v1/streams/{name}/rows">;

/** Keeps each number as it was written, where the browser can. Otherwise a long id would be rounded. */
function keepNumber(_key: string, value: unknown, context?: { source?: string }): unknown {
  const { rawJSON } = JSON as { rawJSON?: (text: string) => unknown };
  return typeof value === "number" && rawJSON && context?.source ? rawJSON(context.source) : value;
}

/** The newest rows of a stream, newest first. While `following`, they are read again whenever a new one comes. */
export function useRows({ name, owner }: StreamAddress, following: boolean, version: number) {
  const [state, setState] = useState<{ rows?: StreamRow[]; problem?: Problem }>({});

  useEffect(() => {
    const ended = new AbortController();
    let timer: number | undefined;
    const read = async (page: { limit: number; wait?: string; cursor?: string }): Promise<RowPage> => {
      const options = { path: { name }, query: { owner, ...page }, signal: ended.signal };
      const response = await api.request("get", "/api/v1/streams/{name}/rows", options);
      return JSON.parse(await response.text(), keepNumber);
    };
    const round = async () => {
      let restMs = REST_MS;
      try {
        // A hidden tab holds none of the few connections that a browser opens to one host.
        if (!document.hidden) {
          const { rows, next_cursor } = await read({ limit: ROWS_SHOWN });
          setState({ rows });
          if (!following) return;
          await read({ limit: 1, wait: "20s", cursor: next_cursor });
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
  }, [name, owner, following, version]);

  return state;
}
