import { RotateCw } from "lucide-preact";
import { useState } from "preact/hooks";
import { count, plural, words } from "../lib/format";
import { useAction, useLoad } from "../lib/hooks";
import { setQuery } from "../lib/router";
import type { FailureCause, Run } from "../lib/types";
import { Alert, Button, FromNow, Progress } from "../ui/basics";
import { Dialog } from "../ui/Dialog";
import { type Filters, failureStatuses, queryOf } from "./filters";
import { findRetries, findRuns, MOST_RUNS, retry } from "./search";

const SHOWN_AT_FIRST = 3;

type Props = { causes: FailureCause[]; filters: Filters; onRetried: (retries: Run[]) => void };

const titleOf = ({ error, reason }: FailureCause) => error ?? words(reason ?? "unknown");

/** The failures in groups, the largest first. */
export function Causes({ causes, filters, onRetried }: Props) {
  const [all, setAll] = useState(false);
  const [retrying, setRetrying] = useState<FailureCause>();
  const shown = causes.filter(({ cause }, place) => all || place < SHOWN_AT_FIRST || cause === filters.cause);
  const most = causes[0]?.runs ?? 1;

  return (
    <section class="card list">
      <header class="list-head">
        <h2>Failures by cause</h2>
        {causes.length > SHOWN_AT_FIRST && (
          <button type="button" class="link" aria-expanded={all} onClick={() => setAll(!all)}>
            {all ? "Show fewer" : `Show all ${causes.length}`}
          </button>
        )}
      </header>
      <ul class="feed causes">
        {shown.map((group) => (
          <li key={group.cause}>
            <span class="size">
              <strong>{count(group.runs)}</strong>
              <span class="unseen">runs</span>
              <i style={{ width: `${(group.runs / most) * 100}%` }} />
            </span>
            <div>
              <button
                type="button"
                class="clip"
                title={titleOf(group)}
                aria-pressed={group.cause === filters.cause}
                onClick={() => setQuery({ cause: group.cause === filters.cause ? "" : group.cause })}
              >
                {titleOf(group)}
              </button>
              <p class="row hint">
                <code class="badge">{group.reason}</code>
                {group.last_task_name}
                {group.tasks > 1 && ` and ${plural(group.tasks - 1, "other task")}`}
                <span>
                  · <FromNow at={group.last_at} />
                </span>
              </p>
            </div>
            <div class="row">
              <Button href={`#/runs/${group.last_run_id}`}>Latest run</Button>
              <Button icon={RotateCw} onClick={() => setRetrying(group)}>
                Retry all
              </Button>
            </div>
          </li>
        ))}
      </ul>
      {retrying && (
        <RetryGroup group={retrying} filters={filters} onRetried={onRetried} onClose={() => setRetrying(undefined)} />
      )}
    </section>
  );
}

type GroupProps = Omit<Props, "causes"> & { group: FailureCause; onClose: () => void };

/** Leaves out the runs that have a retry, so that retrying a group twice does no work twice. */
function RetryGroup({ group, filters, onRetried, onClose }: GroupProps) {
  const { busy, problem, run } = useAction();
  const loaded = useLoad(group.cause, async () => {
    const query = queryOf({ ...filters, status: failureStatuses(filters), cause: group.cause });
    const { runs, next_cursor } = await findRuns(query, MOST_RUNS);
    const retried = new Set((await findRetries(runs)).map(({ retry_of }) => retry_of));
    return { runs: runs.filter(({ id }) => !retried.has(id)), retried: retried.size, partial: !!next_cursor };
  });
  const { runs = [], retried = 0, partial } = loaded.data ?? {};
  const confirm = async () => {
    onRetried(await retry(runs.toReversed()));
    onClose();
  };

  return (
    <Dialog title="Retry this group?" onClose={onClose}>
      <pre>{titleOf(group)}</pre>
      <Progress of={loaded} />
      {loaded.data && (
        <p>
          Each run starts again with its input, and its task as that is now.
          {retried > 0 && ` Left out: ${plural(retried, "run")} with a retry already.`}
          {partial && " Only the newest runs are taken. Choose an earlier time for the rest."}
        </p>
      )}
      <Alert problem={problem} />
      <div class="row end">
        <Button onClick={onClose}>Cancel</Button>
        <Button kind="primary" disabled={busy || runs.length === 0} onClick={() => run(confirm)}>
          Retry {loaded.data && plural(runs.length, "run")}
        </Button>
      </div>
    </Dialog>
  );
}
