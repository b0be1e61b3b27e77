import { CirclePlay, Pause, Trash2, Zap } from "lucide-preact";
import { useState } from "preact/hooks";
import { api } from "../lib/api";
import { plural } from "../lib/format";
import { useAction } from "../lib/hooks";
import type { Task } from "../lib/types";
import { Alert, Button, Notice } from "../ui/basics";
import { ConfirmDelete } from "../ui/Dialog";
import type { Selection } from "../ui/selection";

const DONE = { run: "started", pause: "paused", resume: "resumed", delete: "deleted" };

type BulkAction = keyof typeof DONE;
type Outcome = { action: BulkAction; done: number; refused: { task: Task; error?: string }[] };

/** Acts on the selected tasks. Those for which that fails stay selected, and are listed with the cause. */
export function useBulkActions(selection: Selection<Task>, onChange: () => void) {
  const { busy, problem, run } = useAction();
  const [outcome, setOutcome] = useState<Outcome>();
  const [deleting, setDeleting] = useState(false);
  const tasks = selection.items;

  const apply = async (action: BulkAction) => {
    setOutcome(undefined);
    const body = { action, ids: tasks.map(({ id }) => id) };
    const { results } = await api.post("/api/v1/tasks/bulk", { body }).finally(onChange);
    const errors = new Map(results.filter(({ ok }) => !ok).map(({ id, error }) => [id, error]));
    const done = tasks.filter(({ id }) => !errors.has(id));
    const refused = tasks.filter(({ id }) => errors.has(id)).map((task) => ({ task, error: errors.get(task.id) }));
    selection.set(done, false);
    setOutcome({ action, done: done.length, refused });
  };

  const buttons = (
    <>
      <Button icon={Zap} label="Run the selected tasks" disabled={busy} onClick={() => run(() => apply("run"))}>
        Run
      </Button>
      <Button icon={Pause} label="Pause the selected tasks" disabled={busy} onClick={() => run(() => apply("pause"))}>
        Pause
      </Button>
      <Button
        icon={CirclePlay}
        label="Resume the selected tasks"
        disabled={busy}
        onClick={() => run(() => apply("resume"))}
      >
        Resume
      </Button>
      <Button icon={Trash2} label="Delete the selected tasks" disabled={busy} onClick={() => setDeleting(true)}>
        Delete
      </Button>
    </>
  );

  const report = (
    <>
      <Notice>{outcome?.done ? `${plural(outcome.done, "task")} ${DONE[outcome.action]}.` : undefined}</Notice>
      <Alert problem={problem}>
        {!!outcome?.refused.length && (
          <>
            {plural(outcome.refused.length, "task")} could not be {DONE[outcome.action]}:
            <ul>
              {outcome.refused.map(({ task, error }) => (
                <li key={task.id}>
                  <strong>{task.display_name}</strong> <code>{task.id}</code>: {error}
                </li>
              ))}
            </ul>
          </>
        )}
      </Alert>
    </>
  );

  const dialog = deleting && (
    <ConfirmDelete
      title={`Delete ${plural(tasks.length, "task")}?`}
      keep="Cancel"
      action={() => apply("delete")}
      onClose={() => setDeleting(false)}
    >
      The runs go too, and any that is under way is interrupted. This cannot be undone.
    </ConfirmDelete>
  );

  return { buttons, report, dialog };
}
