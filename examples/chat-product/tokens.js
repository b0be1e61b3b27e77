// All that the product's back end does with Tickhouse. The admin's token never leaves it.
import { randomUUID } from "node:crypto";
import { Problem, Tickhouse } from "tickhouse-client";

const { TICKHOUSE_URL = "http://127.0.0.1:8000", TICKHOUSE_TOKEN, TOKEN_LIFETIME = "15m" } = process.env;
if (!TICKHOUSE_TOKEN) throw new Error("Set TICKHOUSE_TOKEN to the token of an admin.");

export const tickhouseUrl = TICKHOUSE_URL;
const tickhouse = new Tickhouse({ url: TICKHOUSE_URL, token: TICKHOUSE_TOKEN });

/**
 * Gives the name in Tickhouse of one of the product's users, whom it creates at their first visit.
 * @param {string} externalId
 * @param {string} timezone
 */
export async function findOrCreateUser(externalId, timezone) {
  const find = async () => (await tickhouse.get("/api/v1/users", { query: { external_id: externalId } })).users[0];
  const create = () =>
    tickhouse.post("/api/v1/users", {
      body: { name: `u-${randomUUID()}`, role: "member", external_id: externalId, timezone },
    });
  try {
    return ((await find()) ?? (await create())).name;
  } catch (cause) {
    // Another request has just created them.
    const created = cause instanceof Problem && cause.status === 409 && (await find());
    if (created) return created.name;
    throw cause;
  }
}

/** @param {string} user */
export async function mintToken(user) {
  const { token } = await tickhouse.post("/api/v1/users/{user}/tokens", {
    path: { user },
    body: { label: "web", expires_in: TOKEN_LIFETIME, scopes: ["chat", "notifications", "tasks:read", "tasks:write"] },
  });
  return token;
}
