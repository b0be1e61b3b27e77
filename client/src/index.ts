export { type ClientOptions, Tickhouse } from "./client.js";
export type { Json, JsonObject } from "./json.js";
export type { Answer, Body, Method, Options, Path, Schemas } from "./operations.js";
export { Problem } from "./problem.js";
export type { AnyFrame, EventSocket, Frame, FrameOf, SocketOptions, SocketState } from "./socket.js";
export type { TokenSource } from "./token.js";
export * from "./tools.js";
