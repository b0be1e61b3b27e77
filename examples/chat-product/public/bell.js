/** @import { EventSocket, Tickhouse } from "tickhouse-client" */
import { byId, element, localTime, reloader, showError } from "./page.js";

/**
 * @param {Tickhouse} tickhouse
 * @param {EventSocket} socket
 */
export function showBell(tickhouse, socket) {
  const reload = reloader(async () => {
    const { notifications, unread } = await tickhouse.get("/api/v1/notifications", { query: { limit: 20 } });
    const items = notifications.map(({ text, timestamp, read }) =>
      element("li", read ? "" : "unread", element("p", "", text), element("small", "muted", localTime(timestamp))),
    );
    byId("notifications").replaceChildren(...items);
    byId("unread").textContent = unread ? String(unread) : "";
  });
  socket.on("hello", reload);
  socket.on("task_notification", reload);
  socket.on("task_warning", reload);
  socket.on("task_broken", reload);
  // Sent to all of the user's tabs, whichever of them marked something.
  socket.on("notifications_read", reload);

  byId("mark-read").onclick = () =>
    tickhouse.post("/api/v1/notifications/read", { body: { all: true } }).catch(showError);
}
