import { signal } from "@preact/signals";
import { api } from "../lib/api";
import { listen } from "../lib/socket";
import type { Frame } from "../lib/types";

const REST_MS = 1000;

export const KINDS = new Map([
  ["task_notification", { name: "Task notification", tone: "notice" }],
  ["task_warning", { name: "Warning", tone: "pending" }],
  ["task_broken", { name: "Task broken", tone: "broken" }],
]);

export const unread = signal(0);

/** The newest notification, and how many have come since the banner was last dismissed. */
export const banner = signal<{ frame: Frame; total: number } | undefined>(undefined);

let counting = false;
let outdated = false;

/** The server keeps the count, so that it is the same in every tab and browser. One request is under way at a time. */
async function recount() {
  outdated = true;
  while (outdated && !counting) {
    outdated = false;
    counting = true;
    const answer = await api.get("/api/v1/notifications/unread").catch(() => undefined);
    unread.value = answer?.unread ?? unread.value;
    await new Promise((resolve) => setTimeout(resolve, REST_MS));
    counting = false;
  }
}

export function watchInbox() {
  listen((frames) => {
    if (frames.some(({ type }) => KINDS.has(type) || type === "hello" || type === "notifications_read")) recount();
    const events = frames.filter(({ type }) => KINDS.has(type));
    // A warning must not be hidden by the results that came with it.
    const frame = events.findLast(({ type }) => type !== "task_notification") ?? events.at(-1);
    if (frame) {
      banner.value = { frame, total: (banner.value?.total ?? 0) + events.length };
    }
  });
}

export function markRead() {
  unread.value = 0;
  banner.value = undefined;
  api.post("/api/v1/notifications/read", { body: { all: true } }).catch(recount);
}
