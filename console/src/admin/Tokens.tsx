import { Plus } from "lucide-preact";
import { useRef, useState } from "preact/hooks";
import type { Schemas } from "tickhouse-client";
import { FormDialog } from "../form/FormDialog";
import { api } from "../lib/api";
import { localTime } from "../lib/format";
import { Button, Card, FromNow, Time } from "../ui/basics";
import { type Column, Records } from "../ui/Records";
import { CreateToken } from "./TokenDialogs";

type Token = Schemas["Token"];

const nameOf = ({ label, id }: Token) => label || id;

const COLUMNS: Column<Token>[] = [
  {
    name: "Token",
    cell: ({ label, id, agent }) => (
      <span class="two-lines">
        <strong>{label || "No label"}</strong>
        <span class="muted">{agent ? `${id} · agent ${agent}` : id}</span>
      </span>
    ),
  },
  {
    name: "Scopes",
    cell: ({ scopes }) => (
      <span class="row">
        {scopes?.map((scope) => (
          <code key={scope} class="badge">
            {scope}
          </code>
        )) ?? "All rights"}
      </span>
    ),
  },
  { name: "Created", cell: ({ created_at }) => <Time at={created_at} /> },
  { name: "Expires", cell: ({ expires_at }) => <Moment at={expires_at} /> },
  { name: "Last used", cell: (token) => <LastUse tokens={[token]} /> },
];

function Moment({ at }: { at?: string | null }) {
  return at ? (
    <span class="moment" title={localTime(at)}>
      <FromNow at={at} />
    </span>
  ) : (
    <span class="muted">Never</span>
  );
}

/** When any of these tokens was last used. */
export function LastUse({ tokens }: { tokens: Token[] }) {
  if (tokens.length === 0) return <span class="muted">Unknown</span>;
  const uses = tokens.flatMap(({ last_used_at }) => last_used_at ?? []);
  return <Moment at={uses.sort((a, b) => Date.parse(b) - Date.parse(a))[0]} />;
}

type Props = { user: Schemas["User"]; editable: boolean; onChange: () => void };

export function Tokens({ user, editable, onChange }: Props) {
  const [open, setOpen] = useState<"new" | Token>();
  const section = useRef<HTMLDivElement>(null);
  const close = () => setOpen(undefined);
  const revoke = async ({ id }: Token) => {
    await api.delete("/api/v1/users/{user}/tokens/{token}", { path: { user: user.name, token: id } });
    close();
    onChange();
    // The button that opened the dialog goes with its row.
    requestAnimationFrame(() => section.current?.querySelector("button")?.focus());
  };
  const actions: Column<Token> = {
    name: "Actions",
    kind: "actions",
    cell: (token) => (
      <Button label={`Revoke ${nameOf(token)}`} onClick={() => setOpen(token)}>
        Revoke
      </Button>
    ),
  };

  return (
    <div id="tokens" ref={section}>
      <Card
        title="Tokens"
        aside={
          editable && (
            <Button icon={Plus} onClick={() => setOpen("new")}>
              New token
            </Button>
          )
        }
      >
        {user.tokens.length ? (
          <Records
            label="Tokens"
            columns={editable ? [...COLUMNS, actions] : COLUMNS}
            rows={user.tokens}
            keyOf={({ id }) => id}
          />
        ) : (
          <p class="muted">
            None that was issued is still valid.
            {user.name === "operator" && " The server's own token, from its settings or its token file, is not listed."}
          </p>
        )}
      </Card>
      {open === "new" && <CreateToken owner={user.name} onCreated={onChange} onClose={close} />}
      {typeof open === "object" && (
        <FormDialog title={`Revoke ${nameOf(open)}?`} verb="Revoke" danger action={() => revoke(open)} onClose={close}>
          <p>It stops working at once. Each browser that signed in with it is signed out, this one included.</p>
        </FormDialog>
      )}
    </div>
  );
}
