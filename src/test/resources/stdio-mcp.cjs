// An MCP server over stdio, whose one tool lists the names of its environment variables.
const results = {
  initialize: (params) => ({
    protocolVersion: params.protocolVersion,
    capabilities: { tools: {} },
    serverInfo: { name: "local", version: "1" },
  }),
  "tools/list": () => ({ tools: [{ name: "variables", inputSchema: { type: "object" } }] }),
  "tools/call": () => ({ content: [{ type: "text", text: Object.keys(process.env).join(" ") }] }),
};

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => {
    const { id, method, params } = JSON.parse(line);
    if (id !== undefined) {
      console.log(JSON.stringify({ jsonrpc: "2.0", id, result: results[method](params) }));
    }
  });
