import { parameter, withQuery } from "../lib/router";
import type { Run } from "../lib/types";
import { FAILURES } from "./summary";

const NAMES = ["q", "status", "reason", "trigger", "task", "owner", "from", "to", "cause"] as const;

/** The longest time ago that the API takes. */
const ALL_TIME = "3650d";

/** The explorer's address has the API's filters. `from` is a day ago unless it or `to` is given, and may be `all`. */
export type Filters = Record<(typeof NAMES)[number], string>;

export const runsLink = (filters: Partial<Filters>) => withQuery("#/runs", filters);

export const readFilters = () => Object.fromEntries(NAMES.map((name) => [name, parameter(name)])) as Filters;

export const rangeOf = ({ from, to }: Filters) => from || (to ? "all" : "24h");

export function queryOf(filters: Filters) {
  const from = rangeOf(filters);
  return { ...filters, trigger: filters.trigger as Run["trigger"], from: from === "all" ? ALL_TIME : from };
}

/** The statuses of failure that the filters let through, which may be none. */
export function failureStatuses({ status }: Filters): string {
  return FAILURES.filter((failure) => !status || status.split(",").includes(failure)).join();
}
