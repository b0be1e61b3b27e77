import { signal } from "@preact/signals";
import { ChevronLeft, ChevronRight, CircleAlert, CircleCheck, type LucideIcon } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Problem } from "tickhouse-client";
import { browserZone, fromNow, localTime, words } from "../lib/format";
import type { Loaded, Pages } from "../lib/hooks";

export type Parent = { children?: ComponentChildren };

/** The time, renewed each second. */
export const now = signal(Date.now());
setInterval(() => {
  now.value = Date.now();
}, 1000);

type ButtonProps = Parent & {
  icon?: LucideIcon;
  /** The name of a button that shows only its icon. */
  label?: string;
  kind?: "primary" | "danger" | "quiet";
  submit?: boolean;
  disabled?: boolean;
  href?: string;
  onClick?: () => void;
};

export function Button({ icon: Icon, label, kind, submit, disabled, href, onClick, children }: ButtonProps) {
  const common = { class: `button ${kind ?? ""} ${children ? "" : "icon"}`, title: label, "aria-label": label };
  const content = (
    <>
      {Icon && <Icon size={15} aria-hidden />}
      {children}
    </>
  );
  return href ? (
    <a {...common} href={href}>
      {content}
    </a>
  ) : (
    // Unlike `disabled`, `aria-disabled` leaves the focus on a button that its own click has turned off.
    <button
      {...common}
      type={submit ? "submit" : "button"}
      aria-disabled={disabled}
      onClick={disabled ? (event) => event.preventDefault() : onClick}
    >
      {content}
    </button>
  );
}

export function Status({ value }: { value: string }) {
  return <span class={`status tone-${value}`}>{words(value)}</span>;
}

export function Time({ at }: { at?: string | null }) {
  return at ? (
    <time dateTime={at} title={`${browserZone}; ${at}`}>
      {localTime(at)}
    </time>
  ) : null;
}

export function FromNow({ at }: { at: string }) {
  return <span class="muted nowrap">{fromNow(at, Math.max(now.value, Date.now()))}</span>;
}

export function Alert({ problem, children }: Parent & { problem?: Problem }) {
  return problem || children ? (
    <div class="alert" role="alert">
      <CircleAlert size={16} aria-hidden />
      <div>{problem?.message ?? children}</div>
    </div>
  ) : null;
}

/** Says what an action did. It is always there, since a screen reader announces only a change. */
export function Notice({ children }: Parent) {
  return (
    <div class="notice" role="status">
      {children && (
        <>
          <CircleCheck size={16} aria-hidden />
          <div>{children}</div>
        </>
      )}
    </div>
  );
}

/** What went wrong with a load, or that it is under way. */
export function Progress({ of }: { of: Loaded<unknown> }) {
  return of.problem || of.data ? (
    <Alert problem={of.problem} />
  ) : (
    <p class="loading" aria-busy>
      Loading…
    </p>
  );
}

type HeadingProps = Parent & { title: string; mark?: ComponentChildren; note?: ComponentChildren };

export function Heading({ title, mark, note, children }: HeadingProps) {
  useEffect(() => {
    document.title = `${title} · Tickhouse`;
  }, [title]);
  return (
    <header class="heading">
      <div>
        <h1>
          {mark}
          {title}
        </h1>
        {note && <div class="row muted">{note}</div>}
      </div>
      <div class="row">{children}</div>
    </header>
  );
}

export function Card({ title, aside, children }: Parent & { title: string; aside?: ComponentChildren }) {
  return (
    <section class="card padded stack">
      <header class="spread">
        <h2>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

export function Empty({ icon: Icon, title, children }: Parent & { icon: LucideIcon; title: string }) {
  return (
    <div class="empty">
      <Icon size={40} aria-hidden />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

/** Names and values. A fact without a value is left out. */
export function Facts({ of }: { of: Record<string, ComponentChildren> }) {
  const known = Object.entries(of).filter(([, value]) => value);
  return (
    <dl class="facts">
      {known.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

type ChoicesProps = {
  label: string;
  options: [value: string, text: ComponentChildren][];
  value: string;
  onChange: (value: string) => void;
};

export function Choices({ label, options, value, onChange }: ChoicesProps) {
  return (
    <fieldset class="choices" aria-label={label}>
      {options.map(([option, text]) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}

export function Pager({ pages, next }: { pages: Pages; next: string | null | undefined }) {
  const element = useRef<HTMLElement>(null);
  const seen = useRef(pages.number);
  // The list is the element before the pager, and a new page is read from its top.
  useEffect(() => {
    const list = element.current?.previousElementSibling;
    if (seen.current !== pages.number && list && list.getBoundingClientRect().top < 0) list.scrollIntoView();
    seen.current = pages.number;
  }, [pages.number]);
  return pages.number > 1 || next ? (
    <nav ref={element} class="pager" aria-label="Pages">
      <span class="muted">Page {pages.number}</span>
      <Button icon={ChevronLeft} label="Previous page" disabled={pages.number === 1} onClick={pages.back} />
      <Button
        icon={ChevronRight}
        label="Next page"
        disabled={!next}
        onClick={() => next && next !== pages.cursor && pages.forward(next)}
      />
    </nav>
  ) : null;
}
