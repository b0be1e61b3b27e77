import type { Schemas } from "./operations.js";
import { Problem } from "./problem.js";
import type { TokenHolder } from "./token.js";
import { withQuery } from "./url.js";

export type Frame = Schemas["Frame"];
export type AnyFrame = Schemas["AnyFrame"];
export type FrameOf<T extends Frame["type"]> = Frame & { type: T };

/** `connecting` covers the waits between attempts too. */
export type SocketState = "connecting" | "open" | "closed";

export type SocketOptions = Omit<Schemas["SocketQuery"], "hello"> & {
  /** Gets every frame, including those of types that other programs write. */
  onFrame?: (frame: AnyFrame) => void;
  /** Is called at each change, and after each failed attempt with its cause, if that can be found out. */
  onState?: (state: SocketState, problem?: Problem) => void;
  /** The longest wait between two attempts; 10 s by default. */
  maxRetryMs?: number;
  /** For Node.js 20, which has none of its own: that of the package `ws`. */
  WebSocket?: new (
    url: string,
    protocols: string[],
  ) => unknown;
};

const FIRST_RETRY_MS = 250;
const HELLO_TIMEOUT_MS = 20_000;
const POLICY_VIOLATION = 1008;

/** A WebSocket that reconnects at its last frame's cursor, so that no stored event is lost or repeated. */
export class EventSocket {
  readonly #url: string;
  readonly #tokens: TokenHolder;
  readonly #probe: () => Promise<unknown>;
  readonly #options: SocketOptions;
  readonly #listeners = new Set<(frame: AnyFrame) => void>();
  readonly #unsent: string[] = [];
  #socket: WebSocket | undefined;
  #state: SocketState = "connecting";
  #cursor: string | undefined;
  #failures = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Use `Tickhouse.connect`. `probe` makes any request with the client's token. */
  constructor(url: string, tokens: TokenHolder, probe: () => Promise<unknown>, options: SocketOptions) {
    if (!options.WebSocket && !globalThis.WebSocket) {
      throw new TypeError("There is no WebSocket here; use Node.js 22, or pass that of the package ws as WebSocket.");
    }
    if (options.cursor && !/^\d+-\d+$/.test(options.cursor)) {
      throw new TypeError('cursor must be that of a frame, such as "42-1"');
    }
    this.#url = url;
    this.#tokens = tokens;
    this.#probe = probe;
    this.#options = options;
    this.#cursor = options.cursor;
    if (options.onFrame) this.#listeners.add(options.onFrame);
    this.#open();
  }

  get state(): SocketState {
    return this.#state;
  }

  /** Where the socket resumes. Keep it, and pass it as `cursor`, to resume after a restart. */
  get cursor(): string | undefined {
    return this.#cursor;
  }

  /** Listens for the frames of one type. Gives a function that stops listening. */
  on<T extends Frame["type"]>(type: T, listener: (frame: FrameOf<T>) => void): () => void {
    const filtered = (frame: AnyFrame) => frame.type === type && listener(frame as FrameOf<T>);
    this.#listeners.add(filtered);
    return () => this.#listeners.delete(filtered);
  }

  /** Sends a chat message, at once or when the socket is open again. Its answer is a `response` frame. */
  say(text: string): void {
    if (this.#state === "closed") throw new Problem("The socket is closed.");
    const frame: Schemas["MessageFrame"] = { type: "message", text };
    this.#unsent.push(JSON.stringify(frame));
    this.#flush();
  }

  close(): void {
    this.#drop();
    this.#enter("closed");
  }

  async #open() {
    try {
      const token = await this.#tokens.current();
      if (this.#state === "closed") return;
      const { scope, deltas, WebSocket: Socket = WebSocket } = this.#options;
      const url = withQuery(this.#url, { hello: true, cursor: this.#cursor, scope, deltas });
      const socket = new Socket(url, token === undefined ? [] : ["tickhouse", `bearer.${token}`]) as WebSocket;
      this.#socket = socket;
      socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
      socket.onclose = ({ code }) => this.#lost(token, code);
      // Some implementations send no close after a failed handshake.
      socket.onerror = () => this.#lost(token);
      this.#timer = setTimeout(() => this.#lost(token), HELLO_TIMEOUT_MS);
    } catch (cause) {
      this.#retry(Problem.from(cause));
    }
  }

  #receive(frame: AnyFrame) {
    this.#cursor = frame.cursor ?? this.#cursor;
    if (frame.type === "hello" && this.#state === "connecting") {
      clearTimeout(this.#timer);
      this.#failures = 0;
      this.#enter("open");
      this.#flush();
    }
    for (const listener of [...this.#listeners]) {
      isolated(() => listener(frame));
    }
  }

  async #lost(token: string | undefined, code?: number) {
    const wasOpen = this.#state === "open";
    this.#drop();
    if (wasOpen) this.#enter("connecting");
    if (code === POLICY_VIOLATION) await this.#tokens.discard(token);
    // A browser does not say why a handshake failed. A request does, and it renews a token that has expired.
    const problem = wasOpen ? undefined : await this.#probe().then(() => undefined, Problem.from);
    this.#retry(problem);
  }

  #retry(problem?: Problem) {
    if (this.#state === "closed") return;
    // Random, so that the clients of a restarted server do not all come back together.
    const longest = Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, this.#options.maxRetryMs ?? 10_000);
    this.#timer = setTimeout(() => this.#open(), (longest * (1 + Math.random())) / 2);
    if (problem) this.#enter("connecting", problem);
  }

  #drop() {
    clearTimeout(this.#timer);
    const socket = this.#socket;
    this.#socket = undefined;
    if (socket) {
      socket.onmessage = socket.onclose = socket.onerror = () => {};
      socket.close();
    }
  }

  #flush() {
    const socket = this.#socket;
    if (this.#state === "open" && socket && socket.readyState === socket.OPEN) {
      for (const text of this.#unsent.splice(0)) {
        socket.send(text);
      }
    }
  }

  #enter(state: SocketState, problem?: Problem) {
    this.#state = state;
    isolated(() => this.#options.onState?.(state, problem));
  }
}

/** A listener's error is thrown apart from the socket's work, so that it stops neither that nor other listeners. */
function isolated(call: () => void) {
  try {
    call();
  } catch (cause) {
    queueMicrotask(() => {
      throw cause;
    });
  }
}
