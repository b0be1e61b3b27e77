import { withQuery } from "../lib/api";

export type StreamAddress = { name: string; owner: string };

/** Both the screen's path and the API's. Without an owner, the stream is the user's own. */
export function streamPath({ name, owner }: StreamAddress, suffix = ""): string {
  return withQuery(`streams/${encodeURIComponent(name)}${suffix}`, { owner });
}

/** The stream that a task of `owner` names as NAME or OWNER/NAME. */
export function addressOf(reference: string, owner: string): StreamAddress {
  const slash = reference.indexOf("/");
  return slash > 0
    ? { owner: reference.slice(0, slash), name: reference.slice(slash + 1) }
    : { owner, name: reference };
}
