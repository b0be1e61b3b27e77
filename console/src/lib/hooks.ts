import { useEffect, useRef, useState } from "preact/hooks";
import { Problem } from "tickhouse-client";
import { type Paging, place, setPaging } from "./router";
import { listen } from "./socket";
import type { Frame } from "./types";

const SHORTEST_REST_MS = 1000;
const REST_PER_WORK = 4;
const RETRY_MS = 5000;

type Refresh<T> = { when?: (frame: Frame, data: T | undefined) => boolean; everyMs?: number };

export type Loaded<T> = { data?: T; problem?: Problem; stale: boolean; reload: () => void };

function useLatest<T>(value: T) {
  const latest = useRef(value);
  latest.current = value;
  return latest;
}

export function useFrames(listener: (frames: Frame[]) => void) {
  const latest = useLatest(listener);
  useEffect(() => listen((frames) => latest.current(frames)), [latest]);
}

/**
 * Loads whenever `key` changes, and again as `refresh` says. However many events ask for that, one request is under way
 * at a time, a rest follows that grows with the time it took, and a hidden tab sends none. `stale` data is that of an
 * earlier key.
 */
export function useLoad<T>(key: string, load: () => Promise<T>, refresh: Refresh<T> = {}): Loaded<T> {
  const [state, setState] = useState<{ key?: string; data?: T; problem?: Problem }>({});
  const latest = useLatest({ load, refresh, data: state.data });
  const reload = useRef(() => {});

  useEffect(() => {
    let ended = false;
    let busy = false;
    let dueAt = 0;
    let restsUntil = 0;
    let timer: number | undefined;

    const plan = (time: number) => {
      dueAt = Math.min(dueAt, time);
      clearTimeout(timer);
      if (!ended && !busy && dueAt < Infinity && !(document.hidden && restsUntil)) {
        timer = setTimeout(run, Math.max(dueAt, restsUntil) - performance.now());
      }
    };

    const run = async () => {
      const began = performance.now();
      let againMs = latest.current.refresh.everyMs ?? Infinity;
      busy = true;
      dueAt = Infinity;
      try {
        const data = await latest.current.load();
        setState((old) => (ended ? old : { key, data }));
      } catch (cause) {
        const problem = Problem.from(cause);
        const passing = problem.status === 0 || problem.status === 401 || problem.status >= 500;
        againMs = passing ? RETRY_MS : Infinity;
        setState((old) => (ended ? old : { key, problem, data: passing && old.key === key ? old.data : undefined }));
      }
      const now = performance.now();
      busy = false;
      restsUntil = now + Math.max(SHORTEST_REST_MS, (now - began) * REST_PER_WORK);
      plan(now + againMs);
    };

    const onVisibility = () => plan(Infinity);
    const unlisten = listen((frames) => {
      const { refresh, data } = latest.current;
      // What was loaded before the socket first opened may have missed an event.
      if (refresh.when && frames.some((frame) => frame.type === "hello" || refresh.when?.(frame, data))) {
        plan(0);
      }
    });
    document.addEventListener("visibilitychange", onVisibility);
    reload.current = () => {
      restsUntil = 0;
      plan(0);
    };
    run();
    return () => {
      ended = true;
      clearTimeout(timer);
      unlisten();
      document.removeEventListener("visibilitychange", onVisibility);
    };
  }, [key, latest]);

  return { data: state.data, problem: state.problem, stale: state.key !== key, reload: () => reload.current() };
}

export function useDebounced<T>(value: T, delayMs = 250): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delayMs);
    return () => clearTimeout(timer);
  }, [value, delayMs]);
  return settled;
}

/** Something that the user sets off: whether it is under way, and why it failed. */
export function useAction() {
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState<Problem>();
  const run = async (action: () => Promise<unknown>) => {
    setBusy(true);
    setProblem(undefined);
    try {
      await action();
    } catch (cause) {
      setProblem(Problem.from(cause));
    }
    setBusy(false);
  };
  return { busy, problem, run };
}

export type Pages = ReturnType<typeof pagesOf>;

function pagesOf(key: string, paging: Paging | undefined, keep: (paging: Paging) => void) {
  const cursors = paging?.key === key ? paging.cursors : [];
  return {
    cursor: cursors.at(-1) ?? "",
    number: cursors.length + 1,
    forward: (cursor: string) => keep({ key, cursors: [...cursors, cursor] }),
    back: () => keep({ key, cursors: cursors.slice(0, -1) }),
  };
}

/** The cursors of the pages seen so far. A new `key` starts again at the first. */
export function usePages(key: string): Pages {
  return pagesOf(key, ...useState<Paging>());
}

/** The same for a screen's main list, whose page Back returns to. */
export function useScreenPages(key: string): Pages {
  return pagesOf(key, place.value.paging, setPaging);
}
