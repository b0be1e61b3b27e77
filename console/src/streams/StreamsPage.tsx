import { Send } from "lucide-preact";
import { useState } from "preact/hooks";
import { api } from "../lib/api";
import { count } from "../lib/format";
import { useLoad, useScreenPages } from "../lib/hooks";
import { go } from "../lib/router";
import type { Stream } from "../lib/types";
import { Button, FromNow, Heading, Pager, Progress } from "../ui/basics";
import { streamPath } from "./address";
import { PostDialog } from "./PostDialog";

export function StreamsPage() {
  const pages = useScreenPages("streams");
  const [posting, setPosting] = useState(false);
  const list = useLoad(pages.cursor, () => api.get("/api/v1/streams", { query: { cursor: pages.cursor, limit: 50 } }), {
    everyMs: 10_000,
  });

  return (
    <>
      <Heading title="Streams" note="JSON rows that tasks can wait for. The first post makes a stream.">
        <Button icon={Send} kind="primary" onClick={() => setPosting(true)}>
          Post rows
        </Button>
      </Heading>
      <Progress of={list} />
      {list.data && (
        <div class="card scroll" aria-busy={list.stale}>
          <table id="streams">
            <thead>
              <tr>
                <th>Stream</th>
                <th>Owner</th>
                <th class="number">Rows</th>
                <th>Last row</th>
                <th>Notes</th>
              </tr>
            </thead>
            <tbody>
              {list.data.streams.map((stream) => (
                <tr key={streamPath(stream)}>
                  <td>
                    <a href={`#/${streamPath(stream)}`}>{stream.name}</a>
                  </td>
                  <td>
                    <span class="chip user">{stream.owner}</span>
                  </td>
                  <td class="number">{count(stream.rows)}</td>
                  <td>{stream.last_row_at && <FromNow at={stream.last_row_at} />}</td>
                  <td>
                    <div class="row">
                      <Badges stream={stream} />
                    </div>
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      <Pager pages={pages} next={list.data?.next_cursor} />
      {posting && <PostDialog onPosted={(stream) => go(`/${streamPath(stream)}`)} onClose={() => setPosting(false)} />}
    </>
  );
}

export function Badges({ stream: { built_in, shared, hook } }: { stream: Stream }) {
  return (
    <>
      {built_in && <code class="badge">built in</code>}
      {shared && <code class="badge">shared</code>}
      {hook && <code class="badge">{hook.verify === "none" ? "hook" : `${hook.verify} hook`}</code>}
    </>
  );
}
