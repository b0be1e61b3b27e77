// The shapes of the public API, as far as the console reads them.

export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [name: string]: Json | undefined };

export type User = { name: string; org: string; role: "analyst" | "member" | "admin" | "operator"; timezone: string };

export type Target = { type: string; target?: string | null };

export type Task = JsonObject & {
  id: string;
  name: string;
  display_name: string;
  description: string;
  owner: string | null;
  system: boolean;
  schedule: string | null;
  on: { stream: string; where?: string; debounce?: string } | null;
  schedule_text: string;
  schedule_error: string | null;
  timezone: string;
  route_id: string;
  prompt: string | null;
  config: JsonObject;
  query: string | null;
  enabled: boolean;
  state: "active" | "paused" | "broken" | "orphan" | "completed";
  next_run_at: string | null;
  consecutive_failures: number;
  notification_targets: Target[];
  revision: number;
  updated_at: string;
};

export type RunSummary = { id: string; status: string; reason: string | null; scheduled_for: string };
export type Activity = { running: boolean; runs: RunSummary[] };

export type StepResult = {
  step: number;
  route_id: string;
  status: string;
  result?: Json;
  error?: string | null;
  duration_ms?: number | null;
  truncated?: boolean;
};

export type Delivery = {
  id: string;
  channel: string;
  target: string;
  status: string;
  attempts: number;
  error: string | null;
};

export type Run = RunSummary & {
  task_id: string;
  task_name: string;
  trigger: string;
  slot_count: number;
  started_at: string | null;
  finished_at: string | null;
  retry_at: string | null;
  error: string | null;
  attempt: number;
  output: string | null;
  thread_id: string | null;
  token_count: number;
  totals: Record<string, number>;
  step_results: StepResult[];
  deliveries?: Delivery[];
};

export type Schema = {
  type?: string | string[];
  title?: string;
  description?: string;
  default?: Json;
  examples?: Json[];
  enum?: Json[];
  properties?: Record<string, Schema>;
  additionalProperties?: boolean | Schema;
  required?: string[];
  items?: Schema;
};

export type Route = { id: string; aliases: string[]; description: string; schema: Schema };

export type Thread = {
  id: string;
  folder: string;
  title: string;
  owner: string | null;
  task_id: string | null;
  session_id: string | null;
  message_count: number;
  summary: string | null;
  updated_at: string;
};

export type Message = {
  position: number;
  role: "user" | "assistant" | "tool";
  text: string;
  timestamp: string;
  run_id?: string | null;
  tool?: string;
  failed?: boolean;
  tool_calls?: { id: string; tool: string; arguments: string }[];
};

export type Paged = { next_cursor: string | null };
export type ThreadPage = Thread & Paged & { messages: Message[] };
export type Folders = { folders: { name: string; threads: number }[] };
export type Stats = { tasks: Record<Task["state"] | "total", number> };

/** A frame of the WebSocket. Other programs write events too, so no field of the payload can be relied on. */
export type Frame = JsonObject & { type: string; id: string; timestamp: string; cursor?: string };

export type Stream = {
  name: string;
  owner: string;
  shared: boolean;
  built_in: boolean;
  writable: boolean;
  hook: { verify: string } | null;
  rows: number;
  last_row_at: string | null;
  created_at: string | null;
};
