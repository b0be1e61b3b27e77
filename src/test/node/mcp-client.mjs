// Drives Tickhouse with the official MCP client, and prints what it saw. Arguments: a URL, or a command line for stdio.
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

const [target, ...args] = process.argv.slice(2);
const headers = { Authorization: `Bearer ${process.env.TICKHOUSE_TOKEN}` };
const transport = target.startsWith("http")
  ? new StreamableHTTPClientTransport(new URL(target), { requestInit: { headers } })
  : new StdioClientTransport({ command: target, args, env: process.env });

const client = new Client({ name: "tickhouse-test", version: "1" });
await client.connect(transport);
await client.ping();
const task = { name: "天气 by MCP", prompt: "line one\nline two", cron: "0 8 1 1 *", tz: "Asia/Tokyo" };
const seen = {
  server: client.getServerVersion().name,
  tools: (await client.listTools()).tools.map((tool) => tool.name),
  created: await client.callTool({ name: "create_cron_task", arguments: task }),
  mistake: await client.callTool({ name: "pause_task", arguments: { nmae: "x" } }),
  unknown: await client.callTool({ name: "no_such_tool" }).catch((error) => error.code),
};
await client.close();
console.log(JSON.stringify(seen));
