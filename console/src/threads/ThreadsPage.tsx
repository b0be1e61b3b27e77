import { ArrowLeft, MessagesSquare, Trash2 } from "lucide-preact";
import { useState } from "preact/hooks";
import type { Schemas } from "tickhouse-client";
import { api } from "../lib/api";
import { count, plural } from "../lib/format";
import { useLoad, usePages } from "../lib/hooks";
import { go, place, setQuery, withQuery } from "../lib/router";
import type { Frame } from "../lib/types";
import { Button, Choices, Empty, FromNow, Heading, Pager, Progress } from "../ui/basics";
import { ConfirmDelete } from "../ui/Dialog";
import { Messages, readMessages } from "./Messages";

const MESSAGES_SHOWN = 50;

const mayWrite = ({ type }: Frame) => type === "run_done" || type === "response";

export function ThreadsPage({ id }: { id?: string }) {
  const folder = place.value.query.get("folder") ?? "";
  const pages = usePages(folder);
  const query = { folder, cursor: pages.cursor, limit: 25 };
  const list = useLoad(
    JSON.stringify(query),
    () => Promise.all([api.get("/api/v1/folders"), api.get("/api/v1/threads", { query })]),
    { when: mayWrite },
  );
  const [{ folders } = { folders: undefined }, page] = list.data ?? [];
  const listPath = withQuery("/threads", { folder });
  const options = folders?.map(({ name, threads }): [string, string] => [name, `${name} · ${count(threads)}`]) ?? [];
  const onDelete = () => {
    go(listPath);
    list.reload();
  };

  return (
    <>
      <Heading title="Threads" note="What the agent was asked, which tools it called, and what it answered." />
      <Progress of={list} />
      {folders?.length === 0 && !id ? (
        <Empty icon={MessagesSquare} title="No threads yet">
          <p>A thread begins when a model works on a task or answers in the chat.</p>
        </Empty>
      ) : (
        <>
          <Choices
            label="Folder"
            options={[["", "All folders"], ...options]}
            value={folder}
            onChange={(name) => setQuery({ folder: name })}
          />
          <div class={`threads ${id ? "reading" : ""}`}>
            <div class="stack">
              <nav class="card feed" aria-label="Threads">
                {page?.threads.map((thread) => (
                  <a
                    key={thread.id}
                    href={withQuery(`#/threads/${thread.id}`, { folder })}
                    aria-current={thread.id === id}
                  >
                    <strong class="clip">{thread.title}</strong>
                    <span class="spread muted">
                      {thread.folder} · {plural(thread.message_count, "message")}
                      <FromNow at={thread.updated_at} />
                    </span>
                  </a>
                ))}
              </nav>
              <Pager pages={pages} next={page?.next_cursor} />
            </div>
            <div class="card padded stack">
              {id ? (
                <Reader key={id} id={id} listPath={listPath} onDelete={onDelete} />
              ) : (
                <Empty icon={MessagesSquare} title="Choose a thread" />
              )}
            </div>
          </div>
        </>
      )}
    </>
  );
}

function Reader({ id, listPath, onDelete }: { id: string; listPath: string; onDelete: () => void }) {
  // Undefined follows the newest messages.
  const [end, setEnd] = useState<number>();
  const [deleting, setDeleting] = useState(false);
  const loaded = useLoad<Schemas["ThreadPage"]>(
    String(end),
    async () =>
      readMessages(
        await api.get("/api/v1/threads/{thread}", { path: { thread: id }, query: { limit: 1 } }),
        MESSAGES_SHOWN,
        end,
      ),
    { when: mayWrite },
  );
  const thread = loaded.data;
  if (!thread) return <Progress of={loaded} />;
  const last = end ?? thread.message_count;
  const later = last + MESSAGES_SHOWN;

  return (
    <>
      <header class="spread">
        <div class="row">
          <Button icon={ArrowLeft} label="All threads" kind="quiet" href={`#${listPath}`} />
          <h2>{thread.title}</h2>
          <span class="chip user">{thread.owner ?? "system"}</span>
        </div>
        <div class="row">
          {thread.task_id && <Button href={`#/tasks/${thread.task_id}`}>Open task</Button>}
          <Button icon={Trash2} label="Delete thread" onClick={() => setDeleting(true)} />
        </div>
      </header>
      {thread.summary && (
        <details class="disclosure">
          <summary>The summary that the model gets of earlier messages</summary>
          <p class="verbatim">{thread.summary}</p>
        </details>
      )}
      {last > MESSAGES_SHOWN && <Button onClick={() => setEnd(last - MESSAGES_SHOWN)}>Earlier messages</Button>}
      <div class="messages">
        <Messages messages={thread.messages} />
      </div>
      {end && <Button onClick={() => setEnd(later < thread.message_count ? later : undefined)}>Later messages</Button>}
      {deleting && (
        <ConfirmDelete
          title={`Delete ${thread.title}?`}
          action={() => api.delete("/api/v1/threads/{thread}", { path: { thread: id } }).then(onDelete)}
          onClose={() => setDeleting(false)}
        >
          The model forgets what was said in it. This cannot be undone.
        </ConfirmDelete>
      )}
    </>
  );
}
