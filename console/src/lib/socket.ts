import { signal } from "@preact/signals";
import { get, withQuery } from "./api";
import type { Frame } from "./types";

export const SESSION = "console";

const FLUSH_MS = 200;
const LONGEST_RETRY_MS = 10_000;

export const connected = signal(false);

type Listener = (frames: Frame[]) => void;

const listeners = new Set<Listener>();
let socket: WebSocket | undefined;
let cursor = "";
let pending: Frame[] = [];

/** Frames arrive in batches, a few a second, so that a flood costs the screen no more than a trickle. */
export function listen(listener: Listener): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function say(text: string) {
  socket?.send(JSON.stringify({ type: "message", text }));
}

/** Stays connected for good, and resumes at the last frame's cursor, so that nothing is lost or repeated. */
export function connect(retryMs = 250) {
  const path = withQuery(`/ws/${SESSION}`, { hello: true, cursor });
  let nextRetryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS);
  socket = new WebSocket(location.origin.replace(/^http/, "ws") + path);
  socket.onmessage = ({ data }) => {
    const frame: Frame = JSON.parse(data);
    cursor = frame.cursor ?? cursor;
    if (frame.type === "hello") {
      connected.value = true;
      nextRetryMs = 250;
    }
    if (pending.push(frame) === 1) {
      setTimeout(flush, FLUSH_MS);
    }
  };
  socket.onclose = () => {
    connected.value = false;
    // A browser does not say why a socket was refused. A request shows whether the session has ended.
    get("users/me").catch(() => {});
    setTimeout(() => connect(nextRetryMs), nextRetryMs);
  };
}

function flush() {
  const frames = pending;
  pending = [];
  for (const listener of listeners) {
    listener(frames);
  }
}
