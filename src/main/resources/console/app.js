const banner = document.querySelector("#banner");
let cursor = "";
let refresh = null;

function row(task) {
  const next = task.next_run_at ? new Date(task.next_run_at).toLocaleString() : "";
  const tr = document.createElement("tr");
  for (const text of [task.name, task.schedule_text, task.state, next]) {
    tr.insertCell().textContent = text;
  }
  return tr;
}

async function loadTasks() {
  refresh = null;
  const page = await (await fetch("/api/v1/tasks")).json();
  const note = document.querySelector("#note");
  if (!page.tasks) {
    note.textContent = page.detail;
    return;
  }
  document.querySelector("#tasks tbody").replaceChildren(...page.tasks.map(row));
  if (page.tasks.every((task) => task.system)) {
    note.textContent = "No tasks yet. Make one with: tickhouse task create";
  } else {
    note.textContent = page.next_cursor ? "These are the first 100 tasks." : "";
  }
}

function connect() {
  const socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws/console?hello=true&cursor=${cursor}`);
  socket.onmessage = (message) => {
    const frame = JSON.parse(message.data);
    cursor = frame.cursor;
    if (frame.text !== undefined) {
      banner.querySelector("strong").textContent = frame.task_name ?? "";
      banner.querySelector("p").textContent = frame.text;
      banner.hidden = false;
    }
    refresh ??= setTimeout(loadTasks, 300);
  };
  socket.onclose = () => setTimeout(connect, 1000);
}

connect();
