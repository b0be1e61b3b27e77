import { Check, Copy } from "lucide-preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Problem, type Schemas } from "tickhouse-client";
import { Disclosure } from "../form/Disclosure";
import { FormDialog } from "../form/FormDialog";
import { SchemaForm } from "../form/SchemaForm";
import { text } from "../form/schemas";
import { api } from "../lib/api";
import type { JsonObject, Schema } from "../lib/types";
import { Button, Choices } from "../ui/basics";
import { Dialog } from "../ui/Dialog";

type Scope = Schemas["TokenScope"];

const SCOPES: Record<Scope, string> = {
  "tasks:read": "Read tasks and their runs.",
  "tasks:write": "Create, change, run and delete tasks.",
  "streams:read": "Read streams' rows.",
  "streams:write": "Post rows, and change streams.",
  notifications: "Get results and warnings.",
  chat: "Chat with the agent.",
};

const SCOPE_FIELDS: Schema = {
  properties: Object.fromEntries(
    Object.entries(SCOPES).map(([title, description]) => [title, { type: "boolean", title, description }]),
  ),
};

const FIELDS: Schema = {
  properties: {
    label: text("Label", "What it is for.", { examples: ["staging"] }),
    expires_in: text("Expires in", "Such as 15m or 90d. Empty is never.", { examples: ["1h", "7d", "30d", "90d"] }),
    agent: text("Agent", "A bot with this token sees only the tasks made under the same agent name."),
  },
};

type Props = { owner: string; onCreated: () => void; onClose: () => void };

export function CreateToken({ owner, onCreated, onClose }: Props) {
  const [draft, setDraft] = useState<JsonObject>({});
  const [rights, setRights] = useState("all");
  const [chosen, setChosen] = useState<JsonObject>({});
  const [token, setToken] = useState("");
  const create = async () => {
    const scopes = rights === "all" ? undefined : (Object.keys(SCOPES) as Scope[]).filter((scope) => chosen[scope]);
    if (scopes?.length === 0) throw new Problem("Choose at least one scope, or give the token all rights.");
    const body = { ...draft, scopes };
    setToken((await api.post("/api/v1/users/{user}/tokens", { path: { user: owner }, body })).token);
    onCreated();
  };
  const fields = (...only: string[]) => (
    <SchemaForm schema={FIELDS} path="" only={only} value={draft} onChange={setDraft} />
  );

  return token ? (
    <NewToken owner={owner} token={token} onClose={onClose} />
  ) : (
    <FormDialog title={`New token for ${owner}`} verb="Create token" action={create} onClose={onClose}>
      {fields("label", "expires_in")}
      <Choices
        label="Rights"
        options={[
          ["all", "All of the user's rights"],
          ["some", "Only some scopes"],
        ]}
        value={rights}
        onChange={setRights}
      />
      {rights === "some" && <SchemaForm schema={SCOPE_FIELDS} path="scope" value={chosen} onChange={setChosen} />}
      <Disclosure title="Agent identity">{fields("agent")}</Disclosure>
    </FormDialog>
  );
}

/** Shows a token for the only time. */
export function NewToken({ owner, token, onClose }: { owner: string; token: string; onClose: () => void }) {
  const input = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState<boolean>();
  const select = () => {
    input.current?.focus();
    input.current?.select();
  };
  useLayoutEffect(select, []);
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(token);
      setCopied(true);
    } catch {
      // A page that is not served over HTTPS has no clipboard.
      select();
      setCopied(false);
    }
  };
  return (
    <Dialog title={`Token for ${owner}`} onClose={onClose}>
      <div class="stack dialog-form">
        <p>Copy it now. Only its hash is stored, so it cannot be shown again.</p>
        <div class="item">
          <input ref={input} name="new-token" class="mono" aria-label="The new token" readOnly value={token} />
          <Button icon={copied ? Check : Copy} onClick={copy}>
            Copy
          </Button>
        </div>
        <div class="spread">
          <p class="hint" role="status">
            {copied !== undefined && (copied ? "Copied." : "It is selected; copy it with the keyboard.")}
          </p>
          <Button kind="primary" onClick={onClose}>
            Done
          </Button>
        </div>
      </div>
    </Dialog>
  );
}
