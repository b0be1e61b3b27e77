import { CirclePlay, Pause, Send, Share2, Trash2, Webhook } from "lucide-preact";
import { useState } from "preact/hooks";
import { api } from "../lib/api";
import { asText, plural } from "../lib/format";
import { useAction, useLoad } from "../lib/hooks";
import { go } from "../lib/router";
import type { StreamRow } from "../lib/types";
import { Alert, Button, Card, Heading, Progress, Time } from "../ui/basics";
import { ConfirmDelete } from "../ui/Dialog";
import { type StreamAddress, streamOptions, streamPath } from "./address";
import { HookDialog } from "./HookDialog";
import { PostDialog } from "./PostDialog";
import { useRows } from "./rows";
import { Badges } from "./StreamsPage";

const SUMMARY_LENGTH = 300;

export function StreamPage(address: StreamAddress) {
  const named = streamOptions(address);
  const [following, setFollowing] = useState(true);
  const [posts, setPosts] = useState(0);
  const [open, setOpen] = useState<"post" | "hook" | "delete">();
  const { rows, problem } = useRows(address, following, posts);
  const loaded = useLoad(streamPath(address), () => api.get("/api/v1/streams/{name}", named), {
    everyMs: following ? 5000 : undefined,
  });
  const sharing = useAction();
  const stream = loaded.data;
  if (!stream) return <Progress of={loaded} />;
  const close = () => setOpen(undefined);
  const toggleSharing = () =>
    api.patch("/api/v1/streams/{name}", { ...named, body: { shared: !stream.shared } }).then(loaded.reload);
  const onPosted = () => {
    setPosts(posts + 1);
    loaded.reload();
  };

  return (
    <>
      <Heading
        title={stream.name}
        note={
          <>
            <span class="chip user">{stream.owner}</span>
            <Badges stream={stream} />
            {plural(stream.rows, "row")}
          </>
        }
      >
        {stream.writable && (
          <>
            <Button icon={Send} onClick={() => setOpen("post")}>
              Post rows
            </Button>
            <Button icon={Share2} disabled={sharing.busy} onClick={() => sharing.run(toggleSharing)}>
              {stream.shared ? "Stop sharing" : "Share with the org"}
            </Button>
            <Button icon={Webhook} onClick={() => setOpen("hook")}>
              Hook
            </Button>
            <Button icon={Trash2} onClick={() => setOpen("delete")}>
              Delete
            </Button>
          </>
        )}
      </Heading>
      <Alert problem={sharing.problem ?? loaded.problem ?? problem} />
      <div class="stream">
        <Card
          title="Newest rows"
          aside={
            <Button icon={following ? Pause : CirclePlay} onClick={() => setFollowing(!following)}>
              {following ? "Pause" : "Follow"}
            </Button>
          }
        >
          {rows?.length === 0 && <p class="muted">No rows yet.</p>}
          <div class="stream-rows">
            {rows?.map((row) => (
              <Row key={row.cursor} row={row} />
            ))}
          </div>
        </Card>
        <Card title="Fields">
          {stream.fields.length === 0 && <p class="muted">They show once there are rows.</p>}
          <dl class="stream-fields">
            {stream.fields.map(({ path, types }) => (
              <div key={path} class="spread">
                <dt>
                  <code>data.{path}</code>
                </dt>
                <dd class="muted">{types.join(", ")}</dd>
              </div>
            ))}
          </dl>
        </Card>
      </div>
      {open === "post" && <PostDialog stream={stream} onPosted={onPosted} onClose={close} />}
      {open === "hook" && <HookDialog stream={stream} onChange={loaded.reload} onClose={close} />}
      {open === "delete" && (
        <ConfirmDelete
          title={`Delete ${stream.name}?`}
          action={() => api.delete("/api/v1/streams/{name}", named).then(() => go("/streams"))}
          onClose={close}
        >
          Its rows and its hook go with it. This cannot be undone.
        </ConfirmDelete>
      )}
    </>
  );
}

function Row({ row }: { row: StreamRow }) {
  const [open, setOpen] = useState(false);
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary class="clip">
        <Time at={row.received_at} /> <code>{asText(row.data).slice(0, SUMMARY_LENGTH)}</code>
      </summary>
      {open && <pre>{asText(row.data, 2)}</pre>}
    </details>
  );
}
