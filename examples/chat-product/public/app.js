import { Problem, Tickhouse } from "tickhouse-client";
import { showBell } from "./bell.js";
import { SESSION, showChat } from "./chat.js";
import { byId, showError } from "./page.js";
import { showTasks } from "./tasks.js";

/**
 * Calls the product's own back end.
 * @param {string} method
 * @param {string} path
 */
async function backEnd(method, path) {
  const response = await fetch(path, { method });
  const answer = await response.json();
  if (!response.ok) throw new Problem(answer.detail, response.status);
  return answer;
}

async function start() {
  const { name, tickhouseUrl } = await backEnd("GET", "/session");
  const tickhouse = new Tickhouse({ url: tickhouseUrl, token: async () => (await backEnd("POST", "/token")).token });
  const socket = tickhouse.connect(SESSION, {
    onState(state, problem) {
      byId("connection").className = state;
      byId("connection").textContent = state === "open" ? "Live" : "Reconnecting…";
      byId("error").textContent = problem?.message ?? "";
    },
  });
  showChat(tickhouse, socket);
  showTasks(tickhouse, socket);
  showBell(tickhouse, socket);
  byId("user").textContent = name;
  byId("sign-in").hidden = true;
  byId("app").hidden = byId("bell").hidden = false;
}

byId("sign-in").onsubmit = (event) => {
  event.preventDefault();
  const timezone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const query = new URLSearchParams({ name: byId("name").value, timezone });
  backEnd("POST", `/sign-in?${query}`).then(start).catch(showError);
};

start().catch((cause) => {
  byId("sign-in").hidden = false;
  if (cause.status !== 401) showError(cause);
});
