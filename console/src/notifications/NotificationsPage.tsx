import { Bell } from "lucide-preact";
import { useEffect } from "preact/hooks";
import { api } from "../lib/api";
import { asText } from "../lib/format";
import { useLoad, useScreenPages } from "../lib/hooks";
import { Empty, Heading, Pager, Progress, Time } from "../ui/basics";
import { Markdown } from "../ui/Markdown";
import { TaskLink } from "./Banner";
import { KINDS, markRead } from "./inbox";

export function NotificationsPage() {
  const pages = useScreenPages("");
  const { cursor } = pages;
  const history = useLoad(cursor, () => api.get("/api/v1/notifications", { query: { cursor, limit: 25 } }), {
    when: ({ type }) => !cursor && KINDS.has(type),
  });
  const newest = cursor || history.stale ? undefined : history.data?.notifications[0];
  useEffect(() => newest && markRead(), [newest]);

  return (
    <>
      <Heading title="Notifications" note="The results and warnings of your tasks, newest first." />
      <Progress of={history} />
      {history.data?.notifications.length === 0 && (
        <Empty icon={Bell} title="Nothing yet">
          <p>When one of your tasks has a result, it shows in a banner and is kept here.</p>
        </Empty>
      )}
      <ol class="card feed">
        {history.data?.notifications.map((frame) => (
          <li key={frame.id}>
            <p class="spread">
              <span class="row">
                <span class={`status tone-${KINDS.get(frame.type)?.tone}`}>{KINDS.get(frame.type)?.name}</span>
                <TaskLink frame={frame} />
              </span>
              <span class="row muted">
                {frame.run_id && <a href={`#/runs/${encodeURIComponent(asText(frame.run_id))}`}>Run</a>}
                <Time at={frame.timestamp} />
              </span>
            </p>
            <Markdown text={asText(frame.text)} />
          </li>
        ))}
      </ol>
      <Pager pages={pages} next={history.data?.next_cursor} />
    </>
  );
}
