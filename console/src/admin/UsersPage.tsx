import { Plus, SearchX } from "lucide-preact";
import { useState } from "preact/hooks";
import { Problem } from "tickhouse-client";
import { api } from "../lib/api";
import { count } from "../lib/format";
import { useDebounced, useLoad, useScreenPages } from "../lib/hooks";
import { place, setQuery } from "../lib/router";
import { useUser } from "../lib/session";
import { Button, Empty, Heading, Pager, Progress, Time } from "../ui/basics";
import { type Column, Records } from "../ui/Records";
import { LastUse } from "./Tokens";
import { type Account, CreateUser } from "./UserDialogs";
import { RoleChip, UserPage } from "./UserPage";
import "./admin.css";

const PAGE_SIZE = 25;

const COLUMNS: Column<Account>[] = [
  {
    name: "User",
    cell: ({ name, email, external_id }) => (
      <span class="two-lines">
        <a class="record-name" href={`#/users/${encodeURIComponent(name)}`}>
          {name}
        </a>
        <span class="muted">{email ?? external_id}</span>
      </span>
    ),
  },
  { name: "Role", cell: ({ role }) => <RoleChip of={role} /> },
  { name: "Org", cell: ({ org }) => org },
  { name: "Tokens", kind: "number", cell: ({ tokens }) => count(tokens.length) },
  { name: "Last seen", cell: ({ tokens }) => <LastUse tokens={tokens} /> },
  { name: "Created", cell: ({ created_at }) => <Time at={created_at} /> },
];

/** The users with this name or external id. */
async function find(text: string, org: string) {
  const [named, { users }] = await Promise.all([
    api.get("/api/v1/users/{user}", { path: { user: text } }).catch((cause) => {
      if (![404, 422].includes(Problem.from(cause).status)) throw cause;
    }),
    api.get("/api/v1/users", { query: { external_id: text, org, limit: PAGE_SIZE } }),
  ]);
  const first = named && (!org || named.org === org) ? [named] : [];
  return { users: [...first, ...users.filter(({ name }) => name !== named?.name)], next_cursor: null };
}

export function UsersPage({ id }: { id?: string }) {
  return id ? <UserPage name={id} /> : <UserList />;
}

function UserList() {
  const me = useUser();
  const typed = { q: place.value.query.get("q") ?? "", org: place.value.query.get("org") ?? "" };
  const [q, org] = [useDebounced(typed.q.trim()), useDebounced(typed.org.trim())];
  const pages = useScreenPages(JSON.stringify([q, org]));
  const loaded = useLoad(
    JSON.stringify([q, org, pages.cursor]),
    () => (q ? find(q, org) : api.get("/api/v1/users", { query: { org, limit: PAGE_SIZE, cursor: pages.cursor } })),
    { when: ({ type }) => type === "user_changed" },
  );
  const [creating, setCreating] = useState(false);
  const users = loaded.data?.users;
  const filter = (name: "q" | "org", label: string) => (
    <input
      type="search"
      name={`find-${name}`}
      aria-label={label}
      placeholder={label}
      value={typed[name]}
      onInput={(event) => setQuery({ [name]: event.currentTarget.value })}
    />
  );

  return (
    <>
      <Heading title="Users" note={`The people and bots of ${me.role === "operator" ? "every org" : me.org}, by name.`}>
        <Button icon={Plus} kind="primary" onClick={() => setCreating(true)}>
          New user
        </Button>
      </Heading>
      <search class="toolbar user-filters">
        {filter("q", "Exact name or external id")}
        {me.role === "operator" && filter("org", "Org")}
      </search>
      <Progress of={loaded} />
      {users && (
        <div id="users" class="card" aria-busy={loaded.stale}>
          {users.length ? (
            <Records label="Users" columns={COLUMNS} rows={users} keyOf={({ name }) => name} />
          ) : (
            <Empty icon={SearchX} title="No user matches" />
          )}
        </div>
      )}
      <Pager pages={pages} next={loaded.data?.next_cursor} />
      {creating && <CreateUser onCreated={loaded.reload} onClose={() => setCreating(false)} />}
    </>
  );
}
