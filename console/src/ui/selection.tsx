import { X } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { count } from "../lib/format";
import { Button, type Parent } from "./basics";

type Item = { id: string };

export type Selection<T> = {
  items: T[];
  /** What can be selected on the page that is shown. */
  offered: T[];
  has: (item: T) => boolean;
  set: (items: T[], selected: boolean) => void;
};

/** The ticked rows of a list. They stay ticked from page to page, until `key` changes. */
export function useSelection<T extends Item>(key: string, offered: T[]): Selection<T> {
  const [state, setState] = useState({ key, items: [] as T[] });
  useLayoutEffect(() => setState({ key, items: [] }), [key]);
  const items = state.key === key ? state.items : [];
  return {
    items,
    offered,
    has: (item) => items.some(({ id }) => id === item.id),
    set: (changed, selected) =>
      setState((old) => {
        const others = old.items.filter(({ id }) => changed.every((item) => item.id !== id));
        return { ...old, items: selected ? [...others, ...changed] : others };
      }),
  };
}

export function SelectHeader() {
  return (
    <th class="select">
      <span class="unseen">Selected</span>
    </th>
  );
}

export function SelectBox<T>({ selection, item, label }: { selection: Selection<T>; item: T; label: string }) {
  return (
    <input
      type="checkbox"
      aria-label={`Select ${label}`}
      checked={selection.has(item)}
      onChange={(event) => selection.set([item], event.currentTarget.checked)}
    />
  );
}

type BarProps<T> = Parent & { selection: Selection<T>; title: string; aside?: ComponentChildren };

/** The head of a list. While rows are selected, its children take the place of `aside`. */
export function SelectionBar<T>({ selection, title, aside, children }: BarProps<T>) {
  const { items, offered, has, set } = selection;
  const box = useRef<HTMLInputElement>(null);
  const active = items.length > 0;
  const wasActive = useRef(active);
  const all = offered.length > 0 && offered.every(has);

  // The buttons go with the selection, and one of them may have had the focus.
  useLayoutEffect(() => {
    if (wasActive.current && document.activeElement === document.body) box.current?.focus({ preventScroll: true });
    wasActive.current = active;
  }, [active]);

  return (
    <div class={`list-head ${active ? "active" : ""}`}>
      <input
        ref={box}
        type="checkbox"
        aria-label="Select all on this page"
        checked={all}
        indeterminate={active && !all}
        onChange={() => set(offered, !all)}
      />
      <h2 aria-live="polite">{active ? `${count(items.length)} selected` : title}</h2>
      <div key={active} class="row">
        {active ? children : aside}
        {active && <Button icon={X} label="Clear the selection" kind="quiet" onClick={() => set(items, false)} />}
      </div>
    </div>
  );
}
