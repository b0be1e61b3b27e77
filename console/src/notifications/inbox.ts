import { signal } from "@preact/signals";
import { api } from "../lib/api";
import { recall, remember } from "../lib/session";
import { listen } from "../lib/socket";
import type { Frame, User } from "../lib/types";

export const KINDS = new Map([
  ["task_notification", { name: "Task notification", tone: "notice" }],
  ["task_warning", { name: "Warning", tone: "pending" }],
  ["task_broken", { name: "Task broken", tone: "broken" }],
]);

export const unread = signal(0);

/** The newest notification, and how many have come since the banner was last dismissed. */
export const banner = signal<{ frame: Frame; total: number } | undefined>(undefined);

let readKey = "";

export function watchInbox(user: User) {
  readKey = `read:${user.name}`;
  const readUpTo = recall<number>(localStorage, readKey) ?? 0;
  api.get("/api/v1/notifications").then(
    ({ notifications }) => {
      const missed = notifications.filter(({ timestamp }) => Date.parse(timestamp) > readUpTo);
      unread.value = Math.max(unread.value, missed.length);
    },
    () => {},
  );
  listen((frames) => {
    const events = frames.filter(({ type }) => KINDS.has(type));
    // A warning must not be hidden by the results that came with it.
    const frame = events.findLast(({ type }) => type !== "task_notification") ?? events.at(-1);
    if (frame) {
      unread.value += events.length;
      banner.value = { frame, total: (banner.value?.total ?? 0) + events.length };
    }
  });
}

export function markRead(newest: { timestamp: string }) {
  unread.value = 0;
  banner.value = undefined;
  remember(localStorage, readKey, Date.parse(newest.timestamp));
}
