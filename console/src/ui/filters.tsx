// Controls whose value is a parameter of the address.
import { api } from "../lib/api";
import { words } from "../lib/format";
import { useLoad } from "../lib/hooks";
import { parameter, setQuery } from "../lib/router";
import { useUser } from "../lib/session";

export function SearchFilter({ label }: { label: string }) {
  return (
    <input
      type="search"
      name="q"
      aria-label={label}
      placeholder={`${label}…`}
      value={parameter("q")}
      onInput={(event) => setQuery({ q: event.currentTarget.value })}
    />
  );
}

type Props = { name: string; label: string; options: [value: string, text: string][] };

/** A value in the address that is none of the options is shown as one more. */
export function FilterSelect({ name, label, options }: Props) {
  const current = parameter(name);
  return (
    <select
      name={name}
      aria-label={label}
      value={current}
      onChange={(event) => setQuery({ [name]: event.currentTarget.value })}
    >
      {options.map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
      {options.every(([value]) => value !== current) && (
        <option value={current}>{words(current).replaceAll(",", ", ")}</option>
      )}
    </select>
  );
}

/** A member sees only their own tasks, and so gets no such filter. */
export function OwnerFilter() {
  return useUser().role === "member" ? null : <Owners />;
}

function Owners() {
  const users = useLoad("users", () => api.get("/api/v1/users", { query: { limit: 1000 } }));
  const names = users.data?.users.map(({ name }) => name).sort() ?? [];
  const options = names.map((name): [string, string] => [name, name]);
  return <FilterSelect name="owner" label="Owner" options={[["", "Any owner"], ...options]} />;
}
