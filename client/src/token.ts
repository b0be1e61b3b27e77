/** A token, or a function that gets a new one. The function is called at first, and whenever its token is refused. */
export type TokenSource = string | (() => string | Promise<string>);

/** Holds the token that a client's requests and sockets share, so that one expiry causes one renewal. */
export class TokenHolder {
  readonly #source: TokenSource | undefined;
  #held: Promise<string> | undefined;

  constructor(source: TokenSource | undefined) {
    this.#source = source;
  }

  /** Undefined means that the browser's cookie is used. */
  async current(): Promise<string | undefined> {
    const source = this.#source;
    if (typeof source !== "function") return source;
    this.#held ??= Promise.resolve()
      .then(source)
      .catch((cause) => {
        this.#held = undefined;
        throw cause;
      });
    return this.#held;
  }

  /** Forgets a token that was refused, unless it has been replaced already. Says whether another can be had. */
  async discard(token: string | undefined): Promise<boolean> {
    const held = this.#held;
    if ((await held?.catch(() => undefined)) === token && this.#held === held) this.#held = undefined;
    return typeof this.#source === "function";
  }
}
