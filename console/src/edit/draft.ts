import type { Problem } from "tickhouse-client";
import type { Fault } from "../form/Field";
import { asText, browserZone } from "../lib/format";
import type { JsonObject, Task, User } from "../lib/types";
import { AGENT } from "./catalogue";

/** A task as the form holds it. The prompt is in `config`, where the route's schema has it. */
export type Draft = JsonObject & { route_id: string; config: JsonObject };

export function blank(user: User): Draft {
  return {
    enabled: true,
    timezone: user.timezone === "UTC" ? browserZone : user.timezone,
    route_id: AGENT,
    config: {},
  };
}

export function draftOf(task: Task): Draft {
  const { prompt, config, ...rest } = task;
  return { ...rest, config: prompt ? { ...config, prompt } : config };
}

/** The fields that differ, so that an edit leaves alone what someone else has changed meanwhile. */
export function changes(before: JsonObject, after: JsonObject): JsonObject {
  const changed = Object.keys(after).filter((name) => asText(before[name]) !== asText(after[name]));
  return Object.fromEntries(changed.map((name) => [name, after[name] ?? null]));
}

/** The body of the request that creates the draft, or turns `before` into it. */
export function bodyOf(draft: Draft, before?: Draft): JsonObject {
  const body = changes(before ?? {}, draft);
  if (body.config || body.route_id) {
    const { prompt, ...rest } = draft.config;
    Object.assign(body, typeof prompt === "string" ? { prompt, config: rest } : { prompt: null, config: draft.config });
  }
  // Left out, these two would follow the stored name and the targets, against what the form shows.
  if (before && body.name) body.display_name = draft.display_name;
  if (body.notification_targets) body.output_mode = draft.output_mode ?? "store_only";
  return body;
}

export function faultOf(problem: Problem): Fault {
  const path = problem.field.replace(/\[(\d+)]/g, ".$1");
  const prefix = `${problem.field}: `;
  return {
    path: path === "prompt" ? "config.prompt" : path,
    message: problem.message.startsWith(prefix) ? problem.message.slice(prefix.length) : problem.message,
  };
}
