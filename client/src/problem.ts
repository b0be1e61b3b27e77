/** A request that failed. */
export class Problem extends Error {
  override readonly name = "Problem";

  /**
   * @param status 0 if no answer came
   * @param field the path of the input at fault, if the server named one
   * @param retryAfter the seconds to wait, if the server named them
   */
  constructor(
    message: string,
    readonly status = 0,
    readonly field = "",
    readonly retryAfter?: number,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  static from(cause: unknown): Problem {
    if (cause instanceof Problem) return cause;
    return new Problem(cause instanceof Error ? cause.message : String(cause), 0, "", undefined, { cause });
  }
}

/** A proxy's error page, which is not problem JSON, gives only its status. */
export async function problemOf(response: Response): Promise<Problem> {
  const body: { detail?: string; field?: string } | null = await response.json().catch(() => null);
  const retryAfter = Number.parseInt(response.headers.get("Retry-After") ?? "", 10);
  return new Problem(
    body?.detail ?? `The server answered ${response.status}.`,
    response.status,
    body?.field,
    Number.isNaN(retryAfter) ? undefined : retryAfter,
  );
}
