// The product's own server: its pages, its sessions, and the route from which a page gets its token for Tickhouse.
import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { Problem } from "tickhouse-client";
import { findOrCreateUser, mintToken, tickhouseUrl } from "./tokens.js";

const PAGES = new URL("public/", import.meta.url);
const CLIENT = new URL("node_modules/tickhouse-client/dist/", import.meta.url);
/** @type {Record<string, string>} */
const TYPES = { html: "text/html", css: "text/css", js: "text/javascript" };

/** @type {Map<string, {name: string, user: string}>} */
const sessions = new Map();

/** @typedef {{status: number, body: string | Buffer, headers?: Record<string, string>}} Reply */

/** @type {(status: number, value: object, headers?: Record<string, string>) => Reply} */
const json = (status, value, headers) => ({
  status,
  body: JSON.stringify(value),
  headers: { "Content-Type": "application/json", "Cache-Control": "no-store", ...headers },
});

/**
 * Believes whatever name it is given. A real product has its own sign-in here.
 * @param {URLSearchParams} query
 */
async function signIn(query) {
  const name = query.get("name")?.trim();
  if (!name) return json(422, { detail: "Enter a name." });
  const user = await findOrCreateUser(`demo|${name}`, query.get("timezone") ?? "UTC");
  const id = randomUUID();
  sessions.set(id, { name, user });
  return json(200, {}, { "Set-Cookie": `chat_session=${id}; HttpOnly; SameSite=Strict; Path=/` });
}

/** @type {(path: string) => Promise<Reply>} */
async function file(path) {
  const [, client, name, extension = ""] = path.match(/^\/(client\/)?([\w.-]+\.(html|css|js))$/) ?? [];
  const body = name && (await readFile(new URL(name, client ? CLIENT : PAGES)).catch(() => undefined));
  if (!body) return json(404, { detail: "There is no such page." });
  return { status: 200, body, headers: { "Content-Type": `${TYPES[extension]}; charset=utf-8` } };
}

/** @param {import("node:http").IncomingMessage} request */
async function answer({ method, url = "/", headers }) {
  const { pathname, searchParams } = new URL(url, "http://localhost");
  const session = sessions.get(headers.cookie?.match(/\bchat_session=([\w-]+)/)?.[1] ?? "");
  const signedOut = json(401, { detail: "Sign in first." });
  switch (`${method} ${pathname}`) {
    case "POST /sign-in":
      return signIn(searchParams);
    case "GET /session":
      return session ? json(200, { name: session.name, tickhouseUrl }) : signedOut;
    case "POST /token":
      return session ? json(200, { token: await mintToken(session.user) }) : signedOut;
    default:
      return file(pathname === "/" ? "/index.html" : pathname);
  }
}

const port = Number(process.env.PORT ?? 3000);
createServer(async (request, response) => {
  const { status, headers, body } = await answer(request).catch((cause) => {
    console.error(cause);
    return json(502, { detail: `Tickhouse: ${Problem.from(cause).message}` });
  });
  response.writeHead(status, headers).end(body);
}).listen(port, "127.0.0.1", () => console.log(`Open http://127.0.0.1:${port}`));
