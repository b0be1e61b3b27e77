import { CalendarClock } from "lucide-preact";
import { api } from "../lib/api";
import { useLoad } from "../lib/hooks";
import { Button, Heading, Status } from "../ui/basics";

import { RunButtons, RunDetail } from "./RunDetail";
import { useTrace } from "./trace";

export function RunPage({ id }: { id: string }) {
  const trace = useTrace(id);
  const { run } = trace;
  const taskId = run?.task_id ?? "";
  const task = useLoad(taskId, async () => taskId && api.get("/api/v1/tasks/{task}", { path: { task: taskId } }));
  const name = task.data ? task.data.display_name : task.problem && run?.task_name;
  return (
    <>
      <Heading
        title={name ? `Run of ${name}` : "Run"}
        note={
          <>
            {run && <Status value={run.status} />}
            {run && <span class={`chip ${run.owner ? "user" : "system"}`}>{run.owner ?? "system"}</span>}
            <code>{id}</code>
          </>
        }
      >
        {run && (
          <Button icon={CalendarClock} href={`#/tasks/${taskId}`}>
            Open task
          </Button>
        )}
        <RunButtons trace={trace} />
      </Heading>
      <RunDetail trace={trace} />
    </>
  );
}
