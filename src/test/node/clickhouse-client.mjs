// Uses Tickhouse through ClickHouse's own client, and prints what it saw. Arguments: the URL, and a text to echo.
import { createClient } from "@clickhouse/client";

const [url, text] = process.argv.slice(2);
const analyst = createClient({ url, password: process.env.TICKHOUSE_TOKEN });
const member = createClient({ url, password: process.env.MEMBER_TOKEN });
const json = async (client, options) => (await client.query(options)).json();

const seen = {
  ping: (await analyst.ping()).success,
  rows: await json(analyst, { query: "SELECT {text:String} AS echo", query_params: { text }, format: "JSONEachRow" }),
  whole: await json(analyst, { query: "SELECT count() AS n FROM runs;", clickhouse_settings: { max_execution_time: 30 } }),
  error: await json(analyst, { query: "SELECT nothing FROM runs" }).catch((error) => error.type),
  created: await json(member, { query: "CREATE TASK node SCHEDULE 900h PROMPT {text:String};", query_params: { text } }),
  listed: await json(member, { query: "SHOW TASKS", format: "JSONEachRow" }),
  mistake: await member.command({ query: "PAUSE TASK node now" }).catch((error) => `${error.type} ${error.message}`),
};
await Promise.all([analyst.close(), member.close()]);
console.log(JSON.stringify(seen));
