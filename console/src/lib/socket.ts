import { signal } from "@preact/signals";
import type { EventSocket } from "tickhouse-client";
import { api } from "./api";
import type { Frame } from "./types";

export const SESSION = "console";

const FLUSH_MS = 200;

export const connected = signal(false);

type Listener = (frames: Frame[]) => void;

const listeners = new Set<Listener>();
let socket: EventSocket | undefined;
let pending: Frame[] = [];

/** Frames arrive in batches, a few a second, so that a flood costs the screen no more than a trickle. */
export function listen(listener: Listener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function say(text: string) {
  socket?.say(text);
}

export function connect() {
  socket = api.connect(SESSION, {
    onState(state) {
      connected.value = state === "open";
    },
    onFrame(frame) {
      if (pending.push(frame) === 1) setTimeout(flush, FLUSH_MS);
    },
  });
}

function flush() {
  const frames = pending;
  pending = [];
  for (const listener of listeners) {
    listener(frames);
  }
}
