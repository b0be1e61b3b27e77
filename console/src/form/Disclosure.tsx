import { useContext, useLayoutEffect, useRef } from "preact/hooks";
import type { Parent } from "../ui/basics";
import { FaultContext } from "./Field";

/** Fields that are out of the way until they are wanted, or one of them is at fault. */
export function Disclosure({ title, open, children }: Parent & { title: string; open?: boolean }) {
  const element = useRef<HTMLDetailsElement>(null);
  const fault = useContext(FaultContext);
  useLayoutEffect(() => {
    if (fault && element.current?.querySelector(".error")) element.current.open = true;
  }, [fault]);
  return (
    <details ref={element} class="disclosure" open={open}>
      <summary>{title}</summary>
      <div class="stack">{children}</div>
    </details>
  );
}
