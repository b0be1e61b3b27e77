// Reads the options and the answer of each operation out of the generated types.
import type { components, paths } from "./schema.generated.js";

/** The named schemas of `/openapi.json`, as in `Schemas["Task"]`. */
export type Schemas = components["schemas"];

export type Method = "get" | "post" | "put" | "patch" | "delete";

/** The paths that have this method. */
export type Path<M extends Method> = { [P in keyof paths]: M extends keyof paths[P] ? P : never }[keyof paths];

type Operation<M extends Method, P> = P extends keyof paths ? (M extends keyof paths[P] ? paths[P][M] : never) : never;

type Content<Holder> = Holder extends { content: infer Types }
  ? Types extends { "application/json": infer Value }
    ? Value
    : string
  : undefined;

type Success<Responses> = Content<Responses[Exclude<keyof Responses, "default">]>;

/** What a call gives: JSON, the text of an answer of another type, or undefined for one without a body. */
export type Answer<M extends Method, P extends Path<M>> =
  Operation<M, P> extends { responses: infer Responses } ? Success<Responses> : never;

/** The JSON that a call takes. */
export type Body<M extends Method, P extends Path<M>> =
  Operation<M, P> extends { requestBody?: infer Holder } ? Content<NonNullable<Holder>> : never;

export type CallOptions = {
  signal?: AbortSignal;
  headers?: Record<string, string>;
  /** Makes the call safe to repeat, on a route that takes `Idempotency-Key`. */
  idempotencyKey?: string;
};

type ParameterOptions<O> = O extends { parameters: infer Places }
  ? Pick<Places, keyof Places & ("path" | "query")>
  : never;

type KeyOption<O> = O extends { parameters: { header?: infer Headers } }
  ? "Idempotency-Key" extends keyof NonNullable<Headers>
    ? [NonNullable<Headers>] extends [never]
      ? { idempotencyKey?: never }
      : unknown
    : { idempotencyKey?: never }
  : never;

/** A blob is sent as it is. */
type BodyOption<M extends Method, P extends Path<M>> =
  Operation<M, P> extends { requestBody?: never }
    ? { body?: never }
    : Operation<M, P> extends { requestBody: unknown }
      ? { body: Body<M, P> | Blob }
      : { body?: Body<M, P> | Blob };

export type Options<M extends Method, P extends Path<M>> = CallOptions &
  ParameterOptions<Operation<M, P>> &
  KeyOption<Operation<M, P>> &
  BodyOption<M, P>;

/** The options may be left out if none of them is required. */
export type Arguments<M extends Method, P extends Path<M>> =
  Record<never, never> extends Options<M, P> ? [options?: Options<M, P>] : [options: Options<M, P>];

/** The paths whose answers are pages. */
export type PagedPath = {
  [P in Path<"get">]: Answer<"get", P> extends { next_cursor: string | null } ? P : never;
}[Path<"get">];
