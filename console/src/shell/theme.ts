import { computed, effect, signal } from "@preact/signals";
import { recall, remember } from "../lib/session";

const system = matchMedia("(prefers-color-scheme: dark)");
const systemDark = signal(system.matches);
const chosenDark = signal(recall<boolean | null>(localStorage, "dark") ?? null);

export const dark = computed(() => chosenDark.value ?? systemDark.value);

export function applyTheme() {
  system.addEventListener("change", () => {
    systemDark.value = system.matches;
  });
  effect(() => {
    document.documentElement.style.colorScheme = dark.value ? "dark" : "light";
  });
}

/** Choosing what the system has means following the system again. */
export function toggleTheme() {
  chosenDark.value = dark.value === systemDark.value ? !dark.value : null;
  remember(localStorage, "dark", chosenDark.value);
}
