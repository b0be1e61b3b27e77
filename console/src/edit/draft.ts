import { Problem } from "tickhouse-client";
import { changes } from "../form/changes";
import { browserZone, isObject } from "../lib/format";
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

/** Refuses a field that the chosen trigger needs and that is empty. The server would take it for another kind of task. */
export function requireFilled({ on, query, schedule, for: wait }: JsonObject) {
  const needed = { "on.stream": isObject(on) ? on.stream : undefined, query, for: wait, schedule };
  const [field] = Object.entries(needed).find(([, value]) => typeof value === "string" && !value.trim()) ?? [];
  if (field) throw new Problem(`${field}: is required`, 422, field);
}
