import { useLayoutEffect, useRef } from "preact/hooks";
import { useAction } from "../lib/hooks";
import { Alert, Button, type Parent } from "../ui/basics";
import { Dialog } from "../ui/Dialog";
import { FaultContext, useRefusal } from "./Field";

type Props = Parent & {
  title: string;
  /** The text of the button that submits. */
  verb: string;
  danger?: boolean;
  action: () => Promise<unknown>;
  onClose: () => void;
};

/** A form in a dialog. It starts at its first field, and stays open with what was typed if the server refuses it. */
export function FormDialog({ title, verb, danger, action, onClose, children }: Props) {
  const { busy, problem, run } = useAction();
  const form = useRef<HTMLFormElement>(null);
  const fault = useRefusal(problem, form);
  // The browser also reports a close after this dialog has made way for another, which must stay open.
  const onDismiss = () => form.current && onClose();
  useLayoutEffect(() => form.current?.querySelector<HTMLElement>("input, select, button")?.focus(), []);
  const onSubmit = (event: Event) => {
    event.preventDefault();
    if (!busy) run(action);
  };
  return (
    <Dialog title={title} onClose={onDismiss}>
      <form ref={form} class="stack dialog-form" aria-busy={busy} onSubmit={onSubmit}>
        <FaultContext.Provider value={fault}>{children}</FaultContext.Provider>
        <Alert problem={problem} />
        <div class="row end">
          <Button onClick={onClose}>Cancel</Button>
          <Button kind={danger ? "danger" : "primary"} submit>
            {busy ? "Working…" : verb}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
