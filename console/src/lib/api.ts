import { signal } from "@preact/signals";
import { Tickhouse } from "tickhouse-client";

/** The page stays as it is when the session ends, so that nothing typed is lost. */
export const signedOut = signal(false);

export const api = new Tickhouse({
  async fetch(input, init) {
    const response = await fetch(input, init);
    signedOut.value = response.status === 401;
    return response;
  },
});
