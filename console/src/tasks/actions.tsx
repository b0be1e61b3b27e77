import { CirclePlay, Pause, Pencil, RefreshCw, ScrollText, Trash2, Zap } from "lucide-preact";
import { useState } from "preact/hooks";
import { Problem } from "tickhouse-client";
import { api } from "../lib/api";
import { useAction } from "../lib/hooks";
import type { Task } from "../lib/types";
import { RunLog } from "../runs/RunLog";
import { Button } from "../ui/basics";
import { ConfirmDelete } from "../ui/Dialog";

export type Actions = ReturnType<typeof useTaskActions>;

/** What can be done to any task of a screen, and the dialog that this has opened. */
export function useTaskActions(onChange: () => void, onDelete = onChange) {
  const { problem, run } = useAction();
  const [open, setOpen] = useState<{ task: Task; deleting?: boolean }>();
  const close = () => setOpen(undefined);

  const dialog = open?.deleting ? (
    <ConfirmDelete
      title={`Delete ${open.task.display_name}?`}
      action={() => api.delete("/api/v1/tasks/{task}", { path: { task: open.task.id } }).then(onDelete)}
      onClose={close}
    >
      Its runs go with it, and one that is under way is interrupted. This cannot be undone.
    </ConfirmDelete>
  ) : (
    open && <RunLog task={open.task} onClose={close} />
  );

  return {
    problem,
    dialog,
    setOpen,
    perform: (action: () => Promise<unknown>) => run(() => action().finally(onChange)),
  };
}

async function runNow(task: Task) {
  const run = await api.post("/api/v1/tasks/{task}/run", { path: { task: task.id } });
  if (run.status === "skipped") {
    throw new Problem(`The run of ${task.display_name} was skipped: ${run.reason}.`);
  }
}

export function RetrySync({ task, actions }: { task: Task; actions: Actions }) {
  const retry = async () => {
    const { schedule_error } = await api.patch("/api/v1/tasks/{task}", { path: { task: task.id }, body: {} });
    if (schedule_error) {
      throw new Problem(`${task.display_name} still cannot fire: ${schedule_error}`);
    }
  };
  return task.state === "orphan" ? (
    <Button icon={RefreshCw} onClick={() => actions.perform(retry)}>
      Retry sync
    </Button>
  ) : null;
}

export function TaskButtons({ task, actions, compact }: { task: Task; actions: Actions; compact?: boolean }) {
  const named = (name: string) => (compact ? ({ label: name, kind: "quiet" } as const) : { children: name });
  const toggle = () =>
    api.post(`/api/v1/tasks/{task}/${task.enabled ? "pause" : "resume"}`, { path: { task: task.id } });
  return (
    <>
      <Button icon={Zap} {...named("Run now")} onClick={() => actions.perform(() => runNow(task))} />
      <Button
        icon={task.enabled ? Pause : CirclePlay}
        {...named(task.enabled ? "Pause" : "Resume")}
        disabled={task.state === "completed"}
        onClick={() => actions.perform(toggle)}
      />
      <Button icon={ScrollText} {...named("Run log")} onClick={() => actions.setOpen({ task })} />
      <Button icon={Pencil} {...named("Edit")} href={`#/tasks/${task.id}/edit`} />
      <Button
        icon={Trash2}
        {...named("Delete")}
        disabled={task.system}
        onClick={() => actions.setOpen({ task, deleting: true })}
      />
    </>
  );
}
