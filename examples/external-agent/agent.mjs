// An outside agent: claims the runs of tasks that have `executor: external`, and answers each with its prompt in
// capitals. Replace `think` with your own model call. Needs Node 18, TICKHOUSE_URL and TICKHOUSE_TOKEN.
import { setTimeout as sleep } from "node:timers/promises";

const url = process.env.TICKHOUSE_URL ?? "http://127.0.0.1:8000";
const LEASE_SECONDS = 30;

// `signal` fires when the run is no longer ours: it was cancelled, timed out or given to another agent.
async function think(claim, signal) {
  signal.throwIfAborted();
  return claim.prompt.toUpperCase();
}

// Waits out a server that is away. Every call here is safe to repeat.
async function post(path, body) {
  for (;;) {
    const response = await fetch(`${url}/api/v1/runs/${path}`, {
      method: "POST",
      headers: { Authorization: `Bearer ${process.env.TICKHOUSE_TOKEN}` },
      body: JSON.stringify(body),
    }).catch(() => null);
    if (response && response.status < 500) {
      return { status: response.status, body: response.status === 204 ? null : await response.json() };
    }
    await sleep(1000);
  }
}

async function work(claim) {
  const { run_id: run, attempt } = claim;
  const lost = new AbortController();
  const renewal = setInterval(
    async () => {
      const renewed = await post(`${run}/renew`, { attempt, lease: `${LEASE_SECONDS}s` });
      if (renewed.status !== 200) {
        lost.abort();
      }
    },
    (LEASE_SECONDS * 1000) / 3,
  );
  const report = await think(claim, lost.signal).then(
    (output) => ({ output }),
    (error) => ({ error: String(error) }),
  );
  clearInterval(renewal);
  const answer = await post(`${run}/result`, { attempt, ...report });
  console.log(`${claim.task_name}: ${answer.status === 200 ? answer.body.status : answer.body.detail}`);
}

for (;;) {
  const claimed = await post("claim", { lease: `${LEASE_SECONDS}s` });
  if (claimed.status === 200) {
    await work(claimed.body);
  } else if (claimed.status !== 204) {
    console.error(claimed.body.detail);
    process.exit(1);
  }
}
