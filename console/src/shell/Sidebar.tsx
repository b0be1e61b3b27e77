import {
  Bell,
  CalendarClock,
  ChartColumn,
  Database,
  Ellipsis,
  ListChecks,
  LogOut,
  MessageCircle,
  MessagesSquare,
  Moon,
  Sun,
  Waves,
} from "lucide-preact";
import { useEffect, useState } from "preact/hooks";
import { screensFor } from "../admin/screens";
import { browserZone } from "../lib/format";
import { useAction } from "../lib/hooks";
import { signOut, useUser } from "../lib/session";
import { connected } from "../lib/socket";
import { unread } from "../notifications/inbox";
import { Alert, Button } from "../ui/basics";
import { dark, toggleTheme } from "./theme";

const WORKERS = ["member", "admin", "operator"];
const SECTIONS = [
  { path: "tasks", name: "Tasks", Icon: CalendarClock, roles: WORKERS },
  { path: "runs", name: "Runs", Icon: ListChecks, roles: WORKERS },
  { path: "streams", name: "Streams", Icon: Waves, roles: WORKERS },
  { path: "overview", name: "Overview", Icon: ChartColumn, roles: WORKERS },
  { path: "threads", name: "Threads", Icon: MessagesSquare, roles: WORKERS },
  { path: "notifications", name: "Notifications", Icon: Bell, roles: WORKERS },
  { path: "sql", name: "SQL", Icon: Database, roles: ["analyst", "operator"] },
];

type Props = { section: string; chatting: boolean; onChat: () => void };

export function Sidebar({ section, chatting, onChat }: Props) {
  const user = useUser();
  const leaving = useAction();
  const worker = WORKERS.includes(user.role);
  // A phone has room for the first few sections, and a button for the rest.
  const [more, setMore] = useState(false);
  useEffect(() => setMore(false), [section, chatting]);
  return (
    <header class="sidebar">
      <a class="brand" href="#/">
        <img src="/assets/logo.svg" alt="" width={24} height={24} />
        Tickhouse
      </a>
      <nav aria-label="Main" class={more ? "open" : ""}>
        {SECTIONS.filter(({ roles }) => roles.includes(user.role)).map(({ path, name, Icon }) => (
          <a key={path} href={`#/${path}`} aria-current={path === section ? "page" : undefined}>
            <Icon size={17} aria-hidden />
            {name}
            {path === "notifications" && <Unread />}
          </a>
        ))}
        {worker && (
          <button id="open-chat" type="button" aria-expanded={chatting} onClick={onChat}>
            <MessageCircle size={17} aria-hidden />
            Chat
          </button>
        )}
        {screensFor(user.role).map(({ path, label, icon: Icon }) => (
          <a key={path} href={`#/${path}`} aria-current={path === section ? "page" : undefined}>
            <Icon size={17} aria-hidden />
            {label}
          </a>
        ))}
        {worker && (
          <button id="more-sections" type="button" aria-expanded={more} onClick={() => setMore(!more)}>
            <Ellipsis size={17} aria-hidden />
            More
            <Unread />
          </button>
        )}
      </nav>
      <footer>
        <Alert problem={leaving.problem} />
        {worker && (
          <p class="connection">
            <span class={`status tone-${connected.value ? "active" : "pending"}`}>
              {connected.value ? "Live" : "Connecting…"}
            </span>
            <span class="muted clip" title="Times are shown in this zone">
              {browserZone}
            </span>
          </p>
        )}
        <div class="account">
          <p>
            <strong class="clip">{user.name}</strong>
            <span class="muted clip">
              {user.role} · {user.org}
            </span>
          </p>
          <Button
            icon={dark.value ? Sun : Moon}
            label={dark.value ? "Light theme" : "Dark theme"}
            kind="quiet"
            onClick={toggleTheme}
          />
          <Button icon={LogOut} label="Sign out" kind="quiet" onClick={() => leaving.run(signOut)} />
        </div>
      </footer>
    </header>
  );
}

function Unread() {
  return unread.value ? <span class="count">{unread.value > 99 ? "99+" : unread.value}</span> : null;
}
