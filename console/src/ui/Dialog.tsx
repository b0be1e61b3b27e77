import { X } from "lucide-preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { focusScreen } from "../lib/focus";
import { useAction } from "../lib/hooks";
import { Alert, Button, type Parent } from "./basics";

type Props = Parent & { title: string; wide?: boolean; onClose: () => void };

/** A modal dialog. The browser keeps the focus inside, closes it on Escape, and gives the focus back. */
export function Dialog({ title, wide, onClose, children }: Props) {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={element} class={wide ? "wide" : ""} aria-labelledby={id} onClose={onClose}>
      <header class="spread">
        <h2 id={id}>{title}</h2>
        <Button icon={X} label="Close" kind="quiet" onClick={onClose} />
      </header>
      <div class="stack">{children}</div>
    </dialog>
  );
}

type ConfirmProps = Props & { action: () => Promise<unknown>; keep?: string };

export function ConfirmDelete({ title, onClose, action, keep = "Keep it", children }: ConfirmProps) {
  const { busy, problem, run } = useAction();
  const confirm = async () => {
    await action();
    onClose();
    // The button that opened the dialog goes with what was deleted.
    setTimeout(focusScreen);
  };
  return (
    <Dialog title={title} onClose={onClose}>
      <p>{children}</p>
      <Alert problem={problem} />
      <div class="row end">
        <Button onClick={onClose}>{keep}</Button>
        <Button kind="danger" disabled={busy} onClick={() => run(confirm)}>
          Delete
        </Button>
      </div>
    </Dialog>
  );
}
