import { signal } from "@preact/signals";
import type { JsonObject } from "./types";

/** The cursors of the pages seen so far, in the list that `key` describes. */
export type Paging = { key: string; cursors: string[] };

function read() {
  const [path = "", search] = location.hash.replace(/^#\/?/, "").split(/\?(.*)/);
  // Segments go into the paths of requests, so none may climb out of its own.
  const segments = path.split("/").filter((segment) => !/^(\.|%2e)*$/i.test(segment) && !segment.includes("\\"));
  const paging: Paging | undefined = history.state?.paging;
  return { segments, query: new URLSearchParams(search), paging };
}

/** The screen is named by the URL's fragment, so the server has only one page to serve. */
export const place = signal(read());

addEventListener("hashchange", () => {
  place.value = read();
});

export const parameter = (name: string) => place.value.query.get(name) ?? "";

/** Leaves out the parameters that are empty. */
export function withQuery(path: string, query: JsonObject): string {
  const given = Object.entries(query).filter(([, value]) => value);
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return search ? `${path}?${search}` : path;
}

export function go(path: string) {
  location.hash = path;
}

/** Changes some of the fragment's parameters without a new entry in the history. */
export function setQuery(changes: JsonObject) {
  const { segments, query } = place.value;
  history.replaceState(null, "", withQuery(`#/${segments.join("/")}`, { ...Object.fromEntries(query), ...changes }));
  place.value = read();
}

/** Keeps a list's page in the history's entry, where Back and a reload find it. */
export function setPaging(paging: Paging) {
  history.replaceState({ paging }, "");
  place.value = read();
}
