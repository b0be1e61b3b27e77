// Never run. The compiler fails if the client's types come to accept one of these mistakes.
import type { Tickhouse } from "tickhouse-client";

export async function mistakes(client: Tickhouse) {
  // @ts-expect-error There is no such path.
  client.get("/api/v1/task");
  // @ts-expect-error The path does not have this method.
  client.delete("/api/v1/tasks");
  // @ts-expect-error The path's value is missing.
  client.get("/api/v1/tasks/{task}");
  // @ts-expect-error The body is missing.
  client.post("/api/v1/tasks");
  // @ts-expect-error A field is misspelt.
  client.post("/api/v1/tasks", { body: { name: "a", shedule: "1h" } });
  // @ts-expect-error There is no such state.
  client.get("/api/v1/tasks", { query: { state: "asleep" } });
  // @ts-expect-error The server would ignore the key.
  client.post("/chat", { body: { text: "Hello" }, idempotencyKey: "k" });
  // @ts-expect-error The answer is not a page.
  client.pages("/api/v1/status");
  // @ts-expect-error A claim may come back empty.
  (await client.post("/api/v1/runs/claim")).run_id;
  // @ts-expect-error Only other frames have that field.
  client.connect("a").on("task_warning", (frame) => frame.delta);
}

export async function correctCalls(client: Tickhouse): Promise<string> {
  client.connect("a").on("task_warning", (frame) => frame.text.length);
  const body = { name: "a", schedule: null, on: { stream: "orders" }, metadata: { plan: [1] } };
  return (await client.post("/api/v1/tasks", { body, idempotencyKey: "k" })).id;
}
