import { api } from "../lib/api";
import { useLoad } from "../lib/hooks";
import { Heading, Status } from "../ui/basics";
import { runsLink } from "./filters";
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
            <code>{id}</code>
            {run && <a href={`#/tasks/${taskId}`}>Open task</a>}
            {run && <a href={runsLink({ task: taskId, from: "all" })}>Its other runs</a>}
          </>
        }
      >
        <RunButtons trace={trace} />
      </Heading>
      <RunDetail trace={trace} />
    </>
  );
}
