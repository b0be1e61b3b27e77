import { Problem } from "tickhouse-client";

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * Makes an element. Strings become text, never markup.
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @param {string} instant */
export const localTime = (instant) => new Date(instant).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

/** @param {unknown} cause */
export function showError(cause) {
  byId("error").textContent = Problem.from(cause).message;
}

/**
 * Gives a function that runs `load`, one call at a time. Many requests during a call lead to one more call.
 * @param {() => Promise<void>} load
 */
export function reloader(load) {
  let wanted = false;
  let busy = false;
  return async () => {
    wanted = true;
    while (wanted && !busy) {
      wanted = false;
      busy = true;
      await load().catch(showError);
      busy = false;
    }
  };
}
