import { useEffect, useRef, useState } from "preact/hooks";
import type { Control } from "./Field";

export type Option = { value: string; label: string; hint: string; keywords?: string };

type Props = {
  control: Control;
  options: Option[];
  value: string;
  placeholder: string;
  disabled?: boolean;
  onChange: (value: string) => void;
};

/** A combobox: type to narrow the options, and choose one with the arrows and Enter, or the pointer. */
export function Picker({ control, options, value, placeholder, disabled, onChange }: Props) {
  // Undefined while the list is closed.
  const [search, setSearch] = useState<string>();
  const [active, setActive] = useState(0);
  const list = useRef<HTMLDivElement>(null);
  const open = search !== undefined;
  const wanted = search?.trim().toLowerCase() ?? "";
  const named = ({ label }: Option) => Number(label.toLowerCase().includes(wanted));
  const matches = options
    .filter(({ label, hint, keywords }) => `${label} ${hint} ${keywords ?? ""}`.toLowerCase().includes(wanted))
    .sort((a, b) => named(b) - named(a));
  const chosen = options.find((option) => option.value === value)?.label ?? value;

  useEffect(() => {
    if (open) list.current?.children[active]?.scrollIntoView({ block: "nearest" });
  }, [open, active]);

  const narrow = (text: string) => {
    setSearch(text);
    setActive(
      text
        ? 0
        : Math.max(
            0,
            options.findIndex((option) => option.value === value),
          ),
    );
  };
  const choose = (option?: Option) => {
    if (option) onChange(option.value);
    setSearch(undefined);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (move && !open) narrow("");
    else if (move) setActive((active + move + matches.length) % (matches.length || 1));
    else if (open && event.key === "Enter") choose(matches[active]);
    else if (open && event.key === "Escape") choose();
    else return;
    event.preventDefault();
  };

  return (
    <div class="picker">
      <input
        {...control}
        role="combobox"
        autocomplete="off"
        aria-expanded={open}
        aria-controls={`${control.id}-list`}
        aria-activedescendant={open ? `${control.id}-${active}` : undefined}
        disabled={disabled}
        placeholder={chosen || placeholder}
        value={search ?? chosen}
        onFocus={(event) => event.currentTarget.select()}
        onClick={() => open || narrow("")}
        onInput={(event) => narrow(event.currentTarget.value)}
        onBlur={() => choose()}
        onKeyDown={onKeyDown}
      />
      <div
        ref={list}
        id={`${control.id}-list`}
        role="listbox"
        tabIndex={-1}
        hidden={!open}
        onMouseDown={(event) => event.preventDefault()}
      >
        {open &&
          matches.map((option, index) => (
            <button
              key={option.value}
              id={`${control.id}-${index}`}
              type="button"
              role="option"
              tabIndex={-1}
              aria-selected={index === active}
              onClick={() => choose(option)}
            >
              <strong>{option.label}</strong>
              <span class="muted">{option.hint}</span>
            </button>
          ))}
        {matches.length === 0 && <p class="muted">Nothing matches.</p>}
      </div>
    </div>
  );
}
