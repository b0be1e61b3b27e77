import { signal } from "@preact/signals";
import type { Json, JsonObject } from "./types";

/** A request that failed. `field` is the path of the input at fault, if the server named one. */
export class Problem extends Error {
  constructor(
    message: string,
    readonly status = 0,
    readonly field = "",
  ) {
    super(message);
  }

  static from(cause: unknown): Problem {
    return cause instanceof Problem ? cause : new Problem(cause instanceof Error ? cause.message : String(cause));
  }
}

/** The page stays as it is when the session ends, so that nothing typed is lost. */
export const signedOut = signal(false);

/** A path without a leading slash is under /api/v1. A blob is sent as it is. */
export async function request(
  method: string,
  path: string,
  body?: Json | Blob,
  signal?: AbortSignal,
): Promise<Response> {
  const response = await fetch(path.startsWith("/") ? path : `/api/v1/${path}`, {
    method,
    signal,
    headers: body === undefined ? {} : { "Content-Type": "application/json" },
    body: body === undefined || body instanceof Blob ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Problem("The server cannot be reached.");
  });
  signedOut.value = response.status === 401;
  if (!response.ok) {
    const problem = await response.json().catch(() => ({}));
    throw new Problem(problem.detail ?? `The server answered ${response.status}.`, response.status, problem.field);
  }
  return response;
}

export async function send<T>(method: string, path: string, body?: Json): Promise<T> {
  return (await request(method, path, body)).json();
}

export function get<T>(path: string, query: JsonObject = {}): Promise<T> {
  return send("GET", withQuery(path, query));
}

/** Leaves out the parameters that are empty. */
export function withQuery(path: string, query: JsonObject): string {
  const given = Object.entries(query).filter(([, value]) => value);
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return search ? `${path}?${search}` : path;
}
