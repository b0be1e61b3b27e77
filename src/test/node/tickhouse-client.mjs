// ChatProductTest runs this where the packed client is installed, with the token of an admin.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import { anthropicTools, openAiTools, Tickhouse } from "tickhouse-client";

const url = process.env.TICKHOUSE_URL;
const admin = new Tickhouse({ url, token: process.env.TICKHOUSE_TOKEN });
const newUser = () => admin.post("/api/v1/users", { body: { name: `u-${randomUUID()}`, role: "member" } });
const newClient = async () => new Tickhouse({ url, token: (await newUser()).token });
const reminder = (name) => ({ name, schedule: "900h", route_id: "remind", prompt: name });
const next = (socket, type) => new Promise((resolve) => socket.on(type, resolve));

test("a list comes page by page, and a path's value is encoded", async () => {
  const client = await newClient();
  await client.post("/api/v1/tasks/batch", { body: { tasks: ["a", "b", "c? #1"].map(reminder) } });
  const sizes = [];
  for await (const page of client.pages("/api/v1/tasks", { query: { limit: 2 } })) sizes.push(page.tasks.length);
  assert.deepEqual(sizes, [2, 1]);
  assert.equal((await client.get("/api/v1/tasks/{task}", { path: { task: "c? #1" } })).prompt, "c? #1");
  await assert.rejects(client.delete("/api/v1/tasks/{task}", { path: { task: ".." } }), { field: "task" });
});

test("a stream's pages end, and a key makes a post safe to repeat", async () => {
  const client = await newClient();
  const path = { name: "orders" };
  await client.post("/api/v1/streams/{name}", { path, body: { n: 1 }, idempotencyKey: "k" });
  await client.post("/api/v1/streams/{name}", { path, body: new Blob(['{"n":1}']), idempotencyKey: "k" });
  const rows = [];
  for await (const page of client.pages("/api/v1/streams/{name}/rows", { path, query: { cursor: "0" } })) {
    rows.push(...page.rows.map(({ data }) => data));
  }
  assert.deepEqual(rows, [{ n: 1 }]);
});

test("a refusal is a Problem, an abort is not, and no content is undefined", async () => {
  const body = { ...reminder("x"), retries: "many" };
  await assert.rejects(admin.post("/api/v1/tasks", { body }), { name: "Problem", status: 422, field: "retries" });
  await assert.rejects(admin.get("/health", { signal: AbortSignal.abort() }), { name: "AbortError" });
  assert.equal(await admin.post("/api/v1/runs/claim", { body: { wait: "0s" } }), undefined);
});

test("calls that are refused together share one new token, and a bad one is not tried for ever", async () => {
  const tokens = ["th_stale", (await newUser()).token];
  const client = new Tickhouse({ url, token: async () => tokens.shift() ?? assert.fail("asked a third time") });
  await Promise.all([1, 2, 3].map(() => client.get("/api/v1/tasks")));
  await assert.rejects(new Tickhouse({ url, token: () => "th_wrong" }).get("/api/v1/tasks"), { status: 401 });
});

test("a socket renews a refused token, and resumes at a cursor", { timeout: 60_000 }, async (context) => {
  const tokens = ["th_stale", (await newUser()).token];
  const client = new Tickhouse({ url, token: () => tokens.shift() });
  const first = client.connect("node");
  context.after(() => first.close());
  await next(first, "hello");
  first.close();
  const { id } = await client.post("/api/v1/tasks", { body: reminder("Missed") });
  await client.post("/api/v1/tasks/{task}/run", { path: { task: id } });
  const second = client.connect("node", { cursor: first.cursor });
  context.after(() => second.close());
  const [changed, result] = await Promise.all([next(second, "task_changed"), next(second, "task_notification")]);
  assert.deepEqual([changed.change, result.text], ["created", "Missed"]);
});

test("the tools run in both shapes, and other tools' calls are left alone", async () => {
  const client = await newClient();
  const openAi = await openAiTools(client);
  const call = (id, name, text) => ({ id, type: "function", function: { name, arguments: text } });
  const messages = await openAi.run([
    call("1", "create_cron_task", '{"name": "Tea", "cron": "0 0 29 2 *", "prompt": "Tea"}'),
    call("2", "get_weather", "{}"),
    call("3", "pause_task", '{"name": '),
  ]);
  assert.deepEqual(messages.map((message) => message.tool_call_id), ["1", "3"]);
  assert.match(messages[0].content, /Created user_tea/);
  assert.match(messages[1].content, /JSON/);

  const anthropic = await anthropicTools(client);
  const use = (id, name) => ({ type: "tool_use", id, name: "pause_task", input: { name } });
  const results = await anthropic.run([{ type: "text", text: "Pausing" }, use("a", "Tea"), use("b", "Coffee")]);
  assert.deepEqual(results.map((result) => [result.tool_use_id, result.is_error]), [["a", false], ["b", true]]);
  assert.equal(anthropic.definitions.length, openAi.definitions.length);
});
