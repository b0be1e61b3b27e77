import { CalendarClock, Pencil, Trash2 } from "lucide-preact";
import { useState } from "preact/hooks";
import { api } from "../lib/api";
import { useLoad } from "../lib/hooks";
import { withQuery } from "../lib/router";
import { useUser } from "../lib/session";
import { Alert, Button, Card, Facts, Heading, Progress, Time } from "../ui/basics";
import { Limits } from "./Limits";
import { managedRoles, type Role } from "./roles";
import { Tokens } from "./Tokens";
import { EditUser, RemoveUser } from "./UserDialogs";
import "./admin.css";

export function AccountPage() {
  return <UserPage name={useUser().name} />;
}

export function RoleChip({ of }: { of: Role }) {
  return <span class={`chip ${of === "operator" || of === "admin" ? "system" : "user"}`}>{of}</span>;
}

export function UserPage({ name }: { name: string }) {
  const me = useUser();
  const loaded = useLoad(name, () => api.get("/api/v1/users/{user}", { path: { user: name } }));
  const [open, setOpen] = useState<"edit" | "remove">();
  const user = loaded.data;
  if (!user) return <Progress of={loaded} />;
  const own = user.name === me.name;
  const managed = managedRoles(me).includes(user.role);
  const close = () => setOpen(undefined);

  return (
    <>
      <Heading
        title={user.name}
        note={
          <>
            <RoleChip of={user.role} />
            {own ? `Your account in ${user.org}` : `in ${user.org}`}
          </>
        }
      >
        <Button icon={CalendarClock} href={withQuery("#/tasks", { owner: user.name })}>
          Tasks
        </Button>
        {(own || managed) && (
          <Button icon={Pencil} onClick={() => setOpen("edit")}>
            Edit
          </Button>
        )}
        {managed && !own && (
          <Button icon={Trash2} onClick={() => setOpen("remove")}>
            Remove
          </Button>
        )}
      </Heading>
      <Alert problem={loaded.problem} />
      <div class="profile">
        <Card title="Profile">
          <Facts
            of={{
              Email: user.email,
              "External id": user.external_id,
              "Time zone": user.timezone,
              Created: <Time at={user.created_at} />,
            }}
          />
        </Card>
      </div>
      <Tokens user={user} editable={own || managed} onChange={loaded.reload} />
      <Limits title="Limits" user={user} />
      {open === "edit" && <EditUser user={user} onSaved={loaded.reload} onClose={close} />}
      {open === "remove" && <RemoveUser user={user} onClose={close} />}
    </>
  );
}
