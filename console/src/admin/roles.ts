import type { Schemas } from "tickhouse-client";
import type { User } from "../lib/types";

export type Role = Schemas["Role"];

/** An analyst has SQL alone, and so ranks below a member here. */
const RANKS: Role[] = ["analyst", "member", "admin", "operator"];

export const atLeast = (role: Role, least: Role) => RANKS.indexOf(role) >= RANKS.indexOf(least);

/** The roles that this user may give, which are also those of the users that they manage. */
export function managedRoles({ role }: User): Role[] {
  if (role === "operator") return ["member", "admin", "analyst", "operator"];
  return role === "admin" ? ["member", "admin"] : [];
}
