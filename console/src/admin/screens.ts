import { Coins, HeartPulse, KeyRound, type LucideIcon, Users } from "lucide-preact";
import type { ComponentType } from "preact";
import { atLeast, type Role } from "./roles";
import { SpendPage } from "./SpendPage";
import { StatusPage } from "./StatusPage";
import { AccountPage } from "./UserPage";
import { UsersPage } from "./UsersPage";

export type AdminScreen = {
  /** The first segment of the address. A second one is the component's `id`. */
  path: string;
  label: string;
  icon: LucideIcon;
  /** The least role that may open it. */
  role: Role;
  component: ComponentType<{ id?: string }>;
};

export const SCREENS: AdminScreen[] = [
  { path: "spend", label: "Spend", icon: Coins, role: "member", component: SpendPage },
  { path: "status", label: "Status", icon: HeartPulse, role: "member", component: StatusPage },
  { path: "users", label: "Users", icon: Users, role: "admin", component: UsersPage },
  { path: "account", label: "Account", icon: KeyRound, role: "member", component: AccountPage },
];

export const screensFor = (role: Role) => SCREENS.filter((screen) => atLeast(role, screen.role));
