// Queries Tickhouse with ClickHouse's own client, and prints what it saw. Arguments: the URL, and a text to echo.
import { createClient } from "@clickhouse/client";

const [url, text] = process.argv.slice(2);
const client = createClient({ url, password: process.env.TICKHOUSE_TOKEN });
const json = async (options) => (await client.query(options)).json();

const seen = {
  ping: (await client.ping()).success,
  rows: await json({ query: "SELECT {text:String} AS echo", query_params: { text }, format: "JSONEachRow" }),
  whole: await json({ query: "SELECT count() AS n FROM runs;" }),
  error: await json({ query: "SELECT nothing FROM runs" }).catch((error) => error.type),
};
await client.close();
console.log(JSON.stringify(seen));
