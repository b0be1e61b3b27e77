import manual from "../../../docs/sql.md";

/** The manual's queries, each under a comment that names it. */
export const EXAMPLES = [...manual.matchAll(/^-- (.+)\n([^;]+);/gm)].map(([, title = "", query = ""]) => ({
  title,
  query,
}));

export const TAIL_EXAMPLE = "SELECT task_name, scheduled_for, triggered_at, status FROM task_triggers";
