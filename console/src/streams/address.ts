import { withQuery } from "../lib/router";

export type StreamAddress = { name: string; owner: string };

/** The path of a stream's screen. Without an owner, the stream is the user's own. */
export function streamPath({ name, owner }: StreamAddress): string {
  return withQuery(`streams/${encodeURIComponent(name)}`, { owner });
}

/** The options that name the stream in a call. */
export function streamOptions({ name, owner }: StreamAddress) {
  return { path: { name }, query: { owner } };
}

/** The stream that a task of `owner` names as NAME or OWNER/NAME. */
export function addressOf(reference: string, owner: string): StreamAddress {
  const slash = reference.indexOf("/");
  return slash > 0
    ? { owner: reference.slice(0, slash), name: reference.slice(slash + 1) }
    : { owner, name: reference };
}
