/** @import { EventSocket, Tickhouse } from "tickhouse-client" */
import { byId, element, showError } from "./page.js";

export const SESSION = "web";
const HISTORY = 50;

/**
 * @param {Tickhouse} tickhouse
 * @param {EventSocket} socket
 */
export function showChat(tickhouse, socket) {
  const list = byId("messages");
  /** The answers that are being written, by the id of their message. @type {Map<string, HTMLElement>} */
  const drafts = new Map();

  /** @type {(kind: string, ...content: (Node | string)[]) => HTMLElement} */
  const add = (kind, ...content) => {
    const item = list.appendChild(element("li", kind, ...content));
    list.scrollTop = list.scrollHeight;
    return item;
  };

  byId("compose").onsubmit = (event) => {
    event.preventDefault();
    socket.say(byId("text").value);
    add("user", byId("text").value);
    byId("text").value = "";
  };
  socket.on("text_delta", ({ message_id, delta, replace }) => {
    if (!message_id) return;
    const draft = drafts.get(message_id) ?? add("assistant muted");
    draft.textContent = (replace ? "" : draft.textContent) + delta;
    drafts.set(message_id, draft);
  });
  socket.on("response", ({ message_id, text, ok }) => {
    drafts.get(message_id)?.remove();
    drafts.delete(message_id);
    add(ok ? "assistant" : "assistant failed", text);
  });
  socket.on("error", ({ text }) => add("assistant failed", text));
  socket.on("task_notification", ({ text }) => add("assistant result", element("small", "", "Scheduled"), text));

  readHistory(tickhouse).then((earlier) => {
    list.prepend(...earlier);
    list.scrollTop = list.scrollHeight;
  }, showError);
}

/** @param {Tickhouse} tickhouse */
async function readHistory(tickhouse) {
  const { threads } = await tickhouse.get("/api/v1/threads", { query: { folder: "chat" } });
  const thread = threads.find(({ session_id }) => session_id === SESSION);
  if (!thread) return [];
  const { messages } = await tickhouse.get("/api/v1/threads/{thread}", {
    path: { thread: thread.id },
    query: { cursor: String(Math.max(0, thread.message_count - HISTORY)) },
  });
  // Tickhouse puts a note of the results that it has delivered before the user's words, for the model.
  return messages
    .filter(({ role, text }) => role !== "tool" && text)
    .map(({ role, text }) => element("li", role, text.replace(/^<delivered>\n.*?\n<\/delivered>\s*/s, "")));
}
