import { useState } from "preact/hooks";
import type { Schemas } from "tickhouse-client";
import { changes } from "../form/changes";
import { Disclosure } from "../form/Disclosure";
import { FormDialog } from "../form/FormDialog";
import { SchemaField, SchemaForm } from "../form/SchemaForm";
import { oneOf, text, timeZone, whole } from "../form/schemas";
import { api } from "../lib/api";
import { useLoad } from "../lib/hooks";
import { go } from "../lib/router";
import { useUser } from "../lib/session";
import type { JsonObject, Schema, User } from "../lib/types";
import { Alert, Button } from "../ui/basics";
import { Dialog } from "../ui/Dialog";
import { LIMIT_NAMES } from "./Limits";
import { managedRoles, type Role } from "./roles";
import { NewToken } from "./TokenDialogs";

export type Account = Schemas["User"];

const RIGHTS: Record<Role, string> = {
  member: "Has their own tasks, runs and tokens.",
  admin: "Manages the tasks and users of their org.",
  analyst: "Reads every org's rows in SQL, and nothing else.",
  operator: "Manages everything, in every org.",
};

const PURGE_STATES: Record<Schemas["Purge"]["state"], string> = {
  erasing: "Their data is being erased. That goes on if you leave.",
  erased: "Their data is erased: no query finds it. Its files are being removed from the disk.",
  done: "Their data is erased, and its files are gone from the disk.",
};

function schemaOf(me: User, role: Role): Schema {
  return {
    required: ["name"],
    properties: {
      name: text("Name", "It cannot be changed later.", { examples: ["sales-bot"] }),
      role: oneOf("Role", RIGHTS[role], ...managedRoles(me)),
      org: text("Org", "It cannot be changed later.", { default: me.org }),
      email: text("Email", "Where reports by email go."),
      timezone: { ...timeZone("The zone of their new tasks."), default: "UTC" },
      external_id: text("External id", "Their id in your own system."),
      ...Object.fromEntries(Object.entries(LIMIT_NAMES).map(([name, title]) => [name, whole(title, "")])),
      min_interval: text(LIMIT_NAMES.min_interval, "A duration, such as 5m."),
    },
  };
}

type FieldsProps = { only: string[]; value: JsonObject; onChange: (value: JsonObject) => void };

function UserFields({ only, ...bound }: FieldsProps) {
  const me = useUser();
  const schema = schemaOf(me, (bound.value.role ?? "member") as Role);
  return (
    <>
      <SchemaForm schema={schema} path="" only={only} {...bound} />
      {me.role === "operator" && (
        <Disclosure title="Limits">
          <p class="hint">A limit that is empty follows the server's settings.</p>
          <SchemaForm schema={schema} path="" only={Object.keys(LIMIT_NAMES)} {...bound} />
        </Disclosure>
      )}
    </>
  );
}

export function CreateUser({ onCreated, onClose }: { onCreated: () => void; onClose: () => void }) {
  const me = useUser();
  const [draft, setDraft] = useState<JsonObject>({ role: "member" });
  const [created, setCreated] = useState<Schemas["CreatedUser"]>();
  const create = async () => {
    setCreated(await api.post("/api/v1/users", { body: draft as Schemas["UserDefinition"] }));
    onCreated();
  };
  const only = ["name", "role", ...(me.role === "operator" ? ["org"] : []), "email", "timezone", "external_id"];
  return created ? (
    <NewToken owner={created.name} token={created.token} onClose={onClose} />
  ) : (
    <FormDialog title="New user" verb="Create user" action={create} onClose={onClose}>
      <UserFields only={only} value={draft} onChange={setDraft} />
    </FormDialog>
  );
}

export function EditUser({ user, onSaved, onClose }: { user: Account; onSaved: () => void; onClose: () => void }) {
  const me = useUser();
  const [draft, setDraft] = useState<JsonObject>(user);
  const save = async () => {
    await api.patch("/api/v1/users/{user}", { path: { user: user.name }, body: changes(user, draft) });
    onSaved();
    onClose();
  };
  const managed = managedRoles(me).includes(user.role);
  // Nobody gives up their own rights by a slip here.
  const role = managed && user.name !== me.name ? ["role"] : [];
  const only = [...role, "email", "timezone", ...(managed ? ["external_id"] : [])];
  return (
    <FormDialog title={`Edit ${user.name}`} verb="Save" action={save} onClose={onClose}>
      <UserFields only={only} value={draft} onChange={setDraft} />
    </FormDialog>
  );
}

export function RemoveUser({ user: { name }, onClose }: { user: Account; onClose: () => void }) {
  const [purge, setPurge] = useState(false);
  const [begun, setBegun] = useState<Schemas["Purge"]>();
  const remove = async () => {
    const answer = await api.delete("/api/v1/users/{user}", { path: { user: name }, query: { purge } });
    if (answer.purge) setBegun(answer.purge);
    else go("/users");
  };
  return begun ? (
    <PurgeProgress purge={begun} />
  ) : (
    <FormDialog
      title={`Remove ${name}?`}
      verb={purge ? "Remove and erase" : "Remove user"}
      danger
      action={remove}
      onClose={onClose}
    >
      <p>
        Their tokens stop working at once, and the name cannot be used again.{" "}
        {purge ? "Their tasks are stopped and erased." : "Their tasks stay, and fail until someone deletes them."}
      </p>
      <SchemaField
        name="purge"
        path="purge"
        schema={{
          type: "boolean",
          title: "Also erase their data",
          description: "Tasks, runs, threads and streams, from every table and the disk. This cannot be undone.",
        }}
        value={purge}
        onChange={(checked) => setPurge(checked === true)}
      />
    </FormDialog>
  );
}

function PurgeProgress({ purge }: { purge: Schemas["Purge"] }) {
  const latest = useLoad(purge.id, () => api.get("/api/v1/purges/{purge}", { path: { purge: purge.id } }), {
    everyMs: 3000,
  });
  const leave = () => go("/users");
  return (
    <Dialog title={`${purge.subject} is removed`} onClose={leave}>
      <p role="status">{PURGE_STATES[(latest.data ?? purge).state]}</p>
      <Alert problem={latest.problem} />
      <div class="row end">
        <Button kind="primary" onClick={leave}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
