// Short names for the client's types.
import type { Schemas } from "tickhouse-client";

// Other programs write events too, so the console relies on no field of a frame's payload.
export type { AnyFrame as Frame, Json, JsonObject } from "tickhouse-client";

export type User = Pick<Schemas["User"], "name" | "org" | "role" | "timezone">;
export type Task = Schemas["Task"];
export type Activity = Schemas["Activity"];
export type Run = Schemas["Run"];
export type Span = Schemas["Span"];
export type FailureCause = Schemas["FailureCause"];
export type Schema = Schemas["JsonSchema"];
export type Route = Schemas["Route"];
export type Thread = Schemas["Thread"];
export type Message = Schemas["Message"];
export type Stream = Schemas["Stream"];
export type StreamRow = Schemas["StreamRow"];
