import { RefreshCw } from "lucide-preact";
import { useEffect, useRef } from "preact/hooks";
import { differences } from "../form/changes";
import { api } from "../lib/api";
import { useAction, useLoad } from "../lib/hooks";
import type { Task } from "../lib/types";
import { Deed } from "../tasks/History";
import { Alert, Button, FromNow } from "../ui/basics";

const MOST_NAMED = 3;

/** The edits since a revision, newest first. The breaker's stop is on record too, but makes no revision. */
async function editsSince(id: string, revision: number) {
  const path = { task: id };
  const [task, { changes }] = await Promise.all([
    api.get("/api/v1/tasks/{task}", { path }),
    api.get("/api/v1/tasks/{task}/history", { path, query: { limit: MOST_NAMED } }),
  ]);
  return changes.filter(({ action }) => action !== "break").slice(0, task.revision - revision);
}

type Props = { id: string; revision: number; onReload: (latest: Task) => void };

/** Says who has changed a task since the form got its `revision`, and offers its newest version. */
export function Conflict({ id, revision, onReload }: Props) {
  const path = { task: id };
  const newer = useLoad(id, () => editsSince(id, revision)).data;
  const { problem, run } = useAction();
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => element.current?.querySelector("button")?.focus(), []);

  return (
    <div ref={element} class="callout conflict spread">
      <div class="grow" role="alert">
        <strong>Not saved: the task has changed since you opened it.</strong>
        {newer?.map((change) => {
          const fields = differences(change.before, change.after).map(({ path }) => path);
          return (
            <p key={change.changed_at}>
              <Deed change={change} />
              {change.action === "update" && `: ${fields.join(", ")}`} · <FromNow at={change.changed_at} />
            </p>
          );
        })}
      </div>
      <Button icon={RefreshCw} onClick={() => run(() => api.get("/api/v1/tasks/{task}", { path }).then(onReload))}>
        Reload and keep my changes
      </Button>
      <Alert problem={problem} />
    </div>
  );
}
