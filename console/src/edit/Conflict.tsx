import { RefreshCw } from "lucide-preact";
import { useEffect, useRef } from "preact/hooks";
import { differences } from "../form/changes";
import { api } from "../lib/api";
import { useAction, useLoad } from "../lib/hooks";
import type { Task } from "../lib/types";
import { Deed } from "../tasks/History";
import { Alert, Button, FromNow } from "../ui/basics";

const MOST_NAMED = 3;

/** Says who has changed a task since the form got it at `since`, and offers its newest version. */
export function Conflict({ id, since, onReload }: { id: string; since: string; onReload: (latest: Task) => void }) {
  const path = { task: id };
  const history = useLoad(id, () => api.get("/api/v1/tasks/{task}/history", { path, query: { limit: MOST_NAMED } }));
  const { problem, run } = useAction();
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => element.current?.querySelector("button")?.focus(), []);
  const newer = history.data?.changes.filter(({ changed_at }) => Date.parse(changed_at) > Date.parse(since));

  return (
    <div ref={element} class="callout conflict spread">
      <div class="grow" role="alert">
        <strong>Not saved: the task has changed since you opened it.</strong>
        {newer?.map((change) => {
          const fields = differences(change.before, change.after).map(({ path }) => path);
          return (
            <p key={change.changed_at}>
              <Deed change={change} />
              {change.action === "update" && `: ${fields.join(", ")}`} <FromNow at={change.changed_at} />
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
