import { type ComponentChildren, createContext, type RefObject } from "preact";
import { useContext, useEffect, useId, useMemo } from "preact/hooks";
import type { Problem } from "tickhouse-client";

/** What the server refused, and the dotted path of the input that it named. */
export type Fault = { path: string; message: string };

export const FaultContext = createContext<Fault | undefined>(undefined);

/** The fault that a refusal names, whose field gets the focus. `renamed` has the fields that the form keeps elsewhere. */
export function useRefusal(
  problem: Problem | undefined,
  form: RefObject<HTMLElement>,
  renamed?: Record<string, string>,
) {
  const fault = useMemo((): Fault | undefined => {
    if (!problem) return undefined;
    const path = problem.field.replace(/\[(\d+)]/g, ".$1");
    const prefix = `${problem.field}: `;
    return {
      path: renamed?.[path] ?? path,
      message: problem.message.startsWith(prefix) ? problem.message.slice(prefix.length) : problem.message,
    };
  }, [problem, renamed]);
  useEffect(() => {
    if (fault) form.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [fault, form]);
  return fault;
}

/** The fault, if it is at `path` or inside it. */
export function useFault(path: string): Fault | undefined {
  const fault = useContext(FaultContext);
  return fault && `${fault.path}.`.startsWith(`${path}.`) ? fault : undefined;
}

/** What ties a control to its label, hint and error. */
export type Control = {
  id: string;
  name: string;
  "aria-required"?: boolean;
  "aria-describedby": string;
  "aria-invalid": boolean;
};

type Props = {
  path: string;
  label: string;
  hint?: string;
  required?: boolean;
  layout?: "wide" | "check";
  children: (control: Control) => ComponentChildren;
};

export function Field({ path, label, hint, required, layout, children }: Props) {
  const id = useId();
  const fault = useFault(path);
  return (
    <div class={`field ${layout ?? ""}`}>
      <label for={id} class={required ? "required" : ""}>
        {label}
      </label>
      {children({
        id,
        name: path,
        "aria-required": required,
        "aria-describedby": `${id}-note`,
        "aria-invalid": !!fault,
      })}
      <p id={`${id}-note`} class={fault ? "error" : "hint"}>
        {fault?.message ?? hint}
      </p>
    </div>
  );
}
