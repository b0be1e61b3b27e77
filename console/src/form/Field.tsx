import { type ComponentChildren, createContext } from "preact";
import { useContext, useId } from "preact/hooks";

/** What the server refused, and the dotted path of the input that it named. */
export type Fault = { path: string; message: string };

export const FaultContext = createContext<Fault | undefined>(undefined);

/** The fault, if it is at `path` or inside it. */
export function useFault(path: string): Fault | undefined {
  const fault = useContext(FaultContext);
  return fault && `${fault.path}.`.startsWith(`${path}.`) ? fault : undefined;
}

/** What ties a control to its label, hint and error. */
export type Control = { id: string; name: string; "aria-describedby": string; "aria-invalid": boolean };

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
      {children({ id, name: path, "aria-describedby": `${id}-note`, "aria-invalid": !!fault })}
      <p id={`${id}-note`} class={fault ? "error" : "hint"}>
        {fault?.message ?? hint}
      </p>
    </div>
  );
}
