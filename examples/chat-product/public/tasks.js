/** @import { EventSocket, Schemas, Tickhouse } from "tickhouse-client" */
import { byId, element, localTime, reloader, showError } from "./page.js";

/**
 * @param {Tickhouse} tickhouse
 * @param {EventSocket} socket
 */
export function showTasks(tickhouse, socket) {
  /** @type {(label: string, action: () => Promise<unknown>) => HTMLElement} */
  const button = (label, action) =>
    Object.assign(element("button", "", label), { onclick: () => action().catch(showError) });

  /** @param {Schemas["Task"]} task */
  const item = ({ id, display_name, schedule_text, next_run_at, state, enabled }) => {
    const path = { task: id };
    const toggle = () => tickhouse.post(`/api/v1/tasks/{task}/${enabled ? "pause" : "resume"}`, { path });
    return element(
      "li",
      "",
      element("p", "spread", element("strong", "", display_name), element("span", `state ${state}`, state)),
      element("p", "muted", schedule_text),
      element("p", "muted", next_run_at ? `Next: ${localTime(next_run_at)}` : ""),
      element(
        "p",
        "actions",
        button("Run now", () => tickhouse.post("/api/v1/tasks/{task}/run", { path })),
        state === "completed" ? "" : button(enabled ? "Pause" : "Resume", toggle),
        button("Delete", () => tickhouse.delete("/api/v1/tasks/{task}", { path })),
      ),
    );
  };

  const reload = reloader(async () => {
    const items = [];
    for await (const page of tickhouse.pages("/api/v1/tasks")) {
      items.push(...page.tasks.map(item));
    }
    byId("tasks").replaceChildren(...items);
  });
  socket.on("hello", reload);
  socket.on("task_changed", reload);
  socket.on("run_done", reload);
}
