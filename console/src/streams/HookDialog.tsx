import { useState } from "preact/hooks";
import { SchemaForm } from "../form/SchemaForm";
import { api } from "../lib/api";
import { useAction } from "../lib/hooks";
import type { JsonObject, Schema, Stream } from "../lib/types";
import { Alert, Button } from "../ui/basics";
import { Dialog } from "../ui/Dialog";
import { streamOptions } from "./address";

const SCHEMA: Schema = {
  properties: {
    verify: {
      title: "Signature",
      description: "Whose signature each delivery must have.",
      enum: ["none", "github", "stripe", "standard_webhooks"],
      default: "none",
    },
    secret: {
      type: "string",
      title: "Signing secret",
      description: "What the sender signs with. Empty keeps the hook's present one.",
    },
  },
};

export function HookDialog({
  stream,
  onChange,
  onClose,
}: {
  stream: Stream;
  onChange: () => void;
  onClose: () => void;
}) {
  const [check, setCheck] = useState<JsonObject>({ verify: stream.hook?.verify ?? "none" });
  const [url, setUrl] = useState("");
  const { busy, problem, run } = useAction();
  const signed = check.verify !== "none";
  const named = streamOptions(stream);
  const make = async () => {
    setUrl(
      (await api.post("/api/v1/streams/{name}/hook", { ...named, body: signed ? check : { verify: "none" } })).url,
    );
    onChange();
  };
  const remove = () => api.delete("/api/v1/streams/{name}/hook", named).then(onChange).then(onClose);

  return (
    <Dialog title={`Hook of ${stream.name}`} onClose={onClose}>
      {url ? (
        <>
          <p>Give this URL to the sender. It is shown only now.</p>
          <p class="well verbatim mono hook-url">{url}</p>
          <div class="row end">
            <Button kind="primary" onClick={onClose}>
              Done
            </Button>
          </div>
        </>
      ) : (
        <>
          <p>
            A hook is a secret URL that takes posts without a token. {stream.hook && "A new URL ends the present one."}
          </p>
          <SchemaForm
            schema={SCHEMA}
            path=""
            only={signed ? ["verify", "secret"] : ["verify"]}
            value={check}
            onChange={setCheck}
          />
          <Alert problem={problem} />
          <div class="row end">
            {stream.hook && (
              <Button kind="danger" disabled={busy} onClick={() => run(remove)}>
                Remove hook
              </Button>
            )}
            <Button kind="primary" disabled={busy} onClick={() => run(make)}>
              {stream.hook ? "Make a new URL" : "Make a URL"}
            </Button>
          </div>
        </>
      )}
    </Dialog>
  );
}
