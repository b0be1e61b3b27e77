import { useState } from "preact/hooks";
import { Field } from "../form/Field";
import { api } from "../lib/api";
import { useAction } from "../lib/hooks";
import { Alert, Button } from "../ui/basics";
import { Dialog } from "../ui/Dialog";
import { type StreamAddress, streamOptions } from "./address";

type Props = { stream?: StreamAddress; onPosted: (stream: StreamAddress) => void; onClose: () => void };

/** Without `stream`, it asks for the name of one of the user's own. */
export function PostDialog({ stream, onPosted, onClose }: Props) {
  const [name, setName] = useState("");
  const [rows, setRows] = useState("");
  const { busy, problem, run } = useAction();
  const onSubmit = (event: Event) => {
    event.preventDefault();
    const target = stream ?? { name: name.trim(), owner: "" };
    run(async () => {
      await api.post("/api/v1/streams/{name}", { ...streamOptions(target), body: new Blob([rows]) });
      onClose();
      onPosted(target);
    });
  };

  return (
    <Dialog title={stream ? `Post to ${stream.name}` : "Post rows"} onClose={onClose}>
      <form class="stack" onSubmit={onSubmit}>
        {!stream && (
          <Field path="stream" label="Stream" required hint="A new name makes a new stream.">
            {(control) => (
              <input
                {...control}
                required
                autocomplete="off"
                placeholder="orders"
                value={name}
                onInput={(event) => setName(event.currentTarget.value)}
              />
            )}
          </Field>
        )}
        <Field path="rows" label="Rows" required hint="A JSON object, an array of objects, or one on each line.">
          {(control) => (
            <textarea
              {...control}
              class="mono"
              rows={6}
              placeholder='{"total": 120}'
              value={rows}
              onInput={(event) => setRows(event.currentTarget.value)}
            />
          )}
        </Field>
        <Alert problem={problem} />
        <div class="row end">
          <Button onClick={onClose}>Cancel</Button>
          <Button kind="primary" submit disabled={busy}>
            Post
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
