import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { api } from "./api";
import type { User } from "./types";

export const UserContext = createContext<User>({ name: "", org: "", role: "member", timezone: "UTC" });

export const useUser = () => useContext(UserContext);

export async function signOut() {
  await api.post("/sign-out");
  sessionStorage.clear();
  location.assign("/");
}

/** Storage may be full or forbidden, and nothing that is kept there is needed. */
export function remember(storage: Storage, key: string, value: unknown) {
  try {
    storage.setItem(key, JSON.stringify(value));
  } catch {
    storage.removeItem(key);
  }
}

export function recall<T>(storage: Storage, key: string): T | undefined {
  try {
    return JSON.parse(storage.getItem(key) ?? "");
  } catch {
    return undefined;
  }
}
