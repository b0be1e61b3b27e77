import type { Schemas } from "tickhouse-client";
import { type Difference, differences } from "../form/changes";
import { api } from "../lib/api";
import { asText, plural } from "../lib/format";
import { useLoad, usePages } from "../lib/hooks";
import type { Task } from "../lib/types";
import { Card, Pager, Progress, Time } from "../ui/basics";
import "./history.css";

export type Change = Schemas["TaskChange"];

const PAGE_SIZE = 10;
const VERBS: Record<Change["action"], string> = {
  create: "created",
  update: "edited",
  pause: "paused",
  resume: "resumed",
  break: "stopped",
  delete: "deleted",
  purge: "erased",
};
const WAYS: Record<string, string> = {
  api: "through the API",
  console: "in the console",
  sql: "with SQL",
  mcp: "over MCP",
  tool: "with a tool",
  chat: "in a chat",
};

export function History({ task }: { task: Task }) {
  const pages = usePages(task.id);
  const loaded = useLoad(`${task.id} ${task.etag} ${task.state} ${pages.cursor}`, () =>
    api.get("/api/v1/tasks/{task}/history", {
      path: { task: task.id },
      query: { limit: PAGE_SIZE, cursor: pages.cursor },
    }),
  );
  return (
    <Card title="History">
      <Progress of={loaded} />
      {loaded.data?.changes.length === 0 && <p class="muted">No change is on record.</p>}
      <ol class="history">
        {loaded.data?.changes.map((change) => (
          <Entry key={`${change.changed_at} ${change.action}`} change={change} />
        ))}
      </ol>
      <Pager pages={pages} next={loaded.data?.next_cursor} />
    </Card>
  );
}

function Entry({ change }: { change: Change }) {
  const { action, before, after, changed_at, token_id } = change;
  // That a pause turns `enabled` off says nothing new.
  const fields = differences(before, after).filter(({ path }) => action === "update" || path !== "enabled");
  return (
    <li class={action}>
      <div class="spread">
        <p title={token_id ? `With the token ${token_id}` : undefined}>
          <Deed change={change} />
        </p>
        <span class="muted">
          <Time at={changed_at} />
        </span>
      </div>
      {action === "create" && fields.length > 0 ? (
        <details>
          <summary>{plural(fields.length, "field")}</summary>
          <Differences of={fields} />
        </details>
      ) : (
        <Differences of={fields} />
      )}
    </li>
  );
}

/** Who did what, and by which way. */
export function Deed({ change: { actor, agent, action, via } }: { change: Change }) {
  const run = via?.match(/^run:(\w+)$/)?.[1];
  return (
    <>
      <strong>{actor || "The server"}</strong>
      {agent && ` (agent ${agent})`} {VERBS[action]} this task {action === "break" && "after repeated failures"}
      {run ? <a href={`#/runs/${run}`}>from an agent's run</a> : via && (WAYS[via] ?? via)}
    </>
  );
}

export function Differences({ of }: { of: Difference[] }) {
  return of.length ? (
    <dl class="differences">
      {of.map(({ path, before, after }) => (
        <div key={path}>
          <dt>{path}</dt>
          <dd>
            {asText(before) && <del>{asText(before)}</del>}
            {asText(before) && <span class="muted"> → </span>}
            {asText(after) ? <ins>{asText(after)}</ins> : <span class="muted">not set</span>}
          </dd>
        </div>
      ))}
    </dl>
  ) : null;
}
