import type { Answer, Arguments, CallOptions, Method, PagedPath, Path } from "./operations.js";
import { Problem, problemOf } from "./problem.js";
import { EventSocket, type SocketOptions } from "./socket.js";
import { TokenHolder, type TokenSource } from "./token.js";
import { type Query, withQuery } from "./url.js";

export type ClientOptions = {
  /** The server's address, with any prefix that a proxy adds. In a browser, the page's own origin by default. */
  url?: string;
  /** Without one, the browser's cookie is used, which works only on the server's own origin. */
  token?: TokenSource;
  fetch?: typeof fetch;
};

type AnyOptions = CallOptions & { path?: Record<string, string>; query?: Query; body?: unknown };

/** Calls Tickhouse. Paths are those of `/openapi.json`, and a failed call throws a {@link Problem}. */
export class Tickhouse {
  readonly #url: string;
  readonly #tokens: TokenHolder;
  readonly #fetch: typeof fetch;

  constructor(options: ClientOptions = {}) {
    const url = options.url ?? globalThis.location?.origin;
    if (!url || !/^https?:\/\//.test(url)) {
      throw new TypeError('url must be the address of the server, such as "http://127.0.0.1:8000"');
    }
    this.#url = url.replace(/\/+$/, "");
    this.#tokens = new TokenHolder(options.token);
    this.#fetch = (input, init) => (options.fetch ?? fetch)(input, init);
  }

  get<P extends Path<"get">>(path: P, ...[options]: Arguments<"get", P>): Promise<Answer<"get", P>> {
    return this.#call("get", path, options);
  }

  post<P extends Path<"post">>(path: P, ...[options]: Arguments<"post", P>): Promise<Answer<"post", P>> {
    return this.#call("post", path, options);
  }

  put<P extends Path<"put">>(path: P, ...[options]: Arguments<"put", P>): Promise<Answer<"put", P>> {
    return this.#call("put", path, options);
  }

  patch<P extends Path<"patch">>(path: P, ...[options]: Arguments<"patch", P>): Promise<Answer<"patch", P>> {
    return this.#call("patch", path, options);
  }

  delete<P extends Path<"delete">>(path: P, ...[options]: Arguments<"delete", P>): Promise<Answer<"delete", P>> {
    return this.#call("delete", path, options);
  }

  /** Gives a successful answer unread, for its headers or to stream its body. */
  request<M extends Method, P extends Path<M>>(method: M, path: P, ...[options]: Arguments<M, P>): Promise<Response> {
    return this.#send(method, path, options as AnyOptions | undefined);
  }

  /** Gives each page of a list in turn. A stream's rows have no last page, so those end at the first empty one. */
  async *pages<P extends PagedPath>(path: P, ...[options]: Arguments<"get", P>): AsyncGenerator<Answer<"get", P>> {
    const given = (options ?? {}) as AnyOptions;
    let cursor = given.query?.cursor;
    while (true) {
      const page = await this.#call<{ next_cursor: string | null; rows?: unknown[] }>("get", path, {
        ...given,
        query: { ...given.query, cursor },
      });
      yield page as Answer<"get", P>;
      if (!page.next_cursor || page.rows?.length === 0) return;
      cursor = page.next_cursor;
    }
  }

  /** Opens the WebSocket of a chat session, and keeps it open until it is closed. */
  connect(session: string, options: SocketOptions = {}): EventSocket {
    const url = `${this.#url.replace(/^http/, "ws")}/ws/${encodeURIComponent(session)}`;
    return new EventSocket(
      url,
      this.#tokens,
      () => this.get("/api/v1/users/{user}", { path: { user: "me" } }),
      options,
    );
  }

  async #call<T>(method: Method, path: string, options: unknown): Promise<T> {
    const given = options as AnyOptions | undefined;
    const response = await this.#send(method, path, given);
    const text = await response.text().catch((cause) => unreachable(cause, given?.signal));
    if (response.headers.get("Content-Type")?.startsWith("application/json") && text) return JSON.parse(text);
    return (text || undefined) as T;
  }

  async #send(method: Method, template: string, options: AnyOptions = {}): Promise<Response> {
    const { body, signal, idempotencyKey } = options;
    const url = withQuery(this.#url + fill(template, options.path), options.query ?? {});
    const headers = new Headers(options.headers);
    const plain = body instanceof Blob || (typeof body === "string" && !template.startsWith("/api/"));
    const content = body === undefined || plain ? body : JSON.stringify(body);
    if (content !== body && !headers.has("Content-Type")) headers.set("Content-Type", "application/json");
    if (idempotencyKey !== undefined) headers.set("Idempotency-Key", idempotencyKey);

    // A request that got 401 has done nothing, so it is safe to send once more.
    for (let renewed = false; ; renewed = true) {
      const token = await this.#tokens.current();
      if (token !== undefined) headers.set("Authorization", `Bearer ${token}`);
      const init = { method: method.toUpperCase(), headers, body: content, signal };
      const response = await this.#fetch(url, init).catch((cause) => unreachable(cause, signal));
      if (response.ok) return response;
      const problem = await problemOf(response);
      if (response.status !== 401 || renewed || !(await this.#tokens.discard(token))) throw problem;
    }
  }
}

function fill(template: string, values: Record<string, string> = {}): string {
  return template.replace(/\{(\w+)}/g, (_, name: string) => {
    const value = values[name];
    // Any of these would change the route, since a URL drops its dot segments even when they are encoded.
    if (!value || value === "." || value === "..") {
      throw new Problem(`${name}: must not be empty, "." or ".."`, 422, name);
    }
    return encodeURIComponent(value);
  });
}

function unreachable(cause: unknown, signal: AbortSignal | undefined): never {
  throw signal?.aborted ? cause : new Problem("The server cannot be reached.", 0, "", undefined, { cause });
}
