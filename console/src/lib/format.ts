import type { Json, JsonObject } from "./types";

const CLOCK = { hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" } as const;
const DAY = { month: "short", day: "numeric" } as const;
const thisYear = new Intl.DateTimeFormat(undefined, { ...DAY, ...CLOCK });
const otherYear = new Intl.DateTimeFormat(undefined, { year: "numeric", ...DAY, ...CLOCK });
const relative = new Intl.RelativeTimeFormat("en", { numeric: "always", style: "short" });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumFractionDigits: 1 });

export const browserZone = thisYear.resolvedOptions().timeZone;

export function localTime(instant: string): string {
  const date = new Date(instant);
  return (date.getFullYear() === new Date().getFullYear() ? thisYear : otherYear).format(date);
}

/** Empty for a zone that the server knows and the browser does not. */
export function timeIn(instant: string, timeZone: string): string {
  try {
    return new Date(instant).toLocaleString(undefined, { ...DAY, ...CLOCK, timeZone });
  } catch {
    return "";
  }
}

export function fromNow(instant: string, now: number): string {
  const seconds = (Date.parse(instant) - now) / 1000;
  const units = [
    ["day", 86_400],
    ["hour", 3600],
    ["minute", 60],
  ] as const;
  const [unit, size] = units.find(([, size]) => Math.abs(seconds) >= size * 1.5) ?? ["second", 1];
  return Math.abs(seconds) < 1 ? "now" : relative.format(Math.round(seconds / size), unit);
}

export function duration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 60_000) return `${(ms / 1000).toFixed(1)} s`;
  const minutes = Math.floor(ms / 60_000);
  return minutes < 60
    ? `${minutes} min ${Math.floor(ms / 1000) % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export const elapsed = (from: string, to: string) => duration(Math.max(0, Date.parse(to) - Date.parse(from)));

export const count = (value: number) => (value < 100_000 ? value.toLocaleString("en") : compact.format(value));

export const plural = (value: number, noun: string) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

export const words = (name: string) => name.replaceAll("_", " ");

/** A string as it is, nothing as nothing, and anything else as JSON. */
export function asText(value: Json | undefined, indent?: number): string {
  return typeof value === "string" ? value : value == null ? "" : JSON.stringify(value, null, indent);
}

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
