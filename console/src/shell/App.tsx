import { Compass } from "lucide-preact";
import { useEffect, useErrorBoundary, useState } from "preact/hooks";
import { screensFor } from "../admin/screens";
import { ChatPanel } from "../chat/ChatPanel";
import { EditPage } from "../edit/EditPage";
import { api, signedOut } from "../lib/api";
import { focusScreen, watchScrollers } from "../lib/focus";
import { useLoad } from "../lib/hooks";
import { place } from "../lib/router";
import { UserContext, useUser } from "../lib/session";
import { connect } from "../lib/socket";
import { Banner } from "../notifications/Banner";
import { watchInbox } from "../notifications/inbox";
import { NotificationsPage } from "../notifications/NotificationsPage";
import { OverviewPage } from "../overview/OverviewPage";
import { RunPage } from "../runs/RunPage";
import { RunsPage } from "../runs/RunsPage";
import { SqlPage } from "../sql/SqlPage";
import { StreamPage } from "../streams/StreamPage";
import { StreamsPage } from "../streams/StreamsPage";
import { TaskPage } from "../tasks/TaskPage";
import { TasksPage } from "../tasks/TasksPage";
import { ThreadsPage } from "../threads/ThreadsPage";
import { Alert, Empty, Progress } from "../ui/basics";
import { Sidebar } from "./Sidebar";

export function App() {
  const me = useLoad("me", () => api.get("/api/v1/users/{user}", { path: { user: "me" } }));
  return me.data ? (
    <UserContext.Provider value={me.data}>
      <Shell />
    </UserContext.Provider>
  ) : (
    <Progress of={me} />
  );
}

function Shell() {
  const user = useUser();
  const analyst = user.role === "analyst";
  const [chatting, setChatting] = useState(false);
  const segments = analyst ? ["sql"] : place.value.segments;
  // The list of threads stays while one thread after another is opened beside it.
  const screen = segments[0] === "threads" ? "threads" : segments.join("/");

  useEffect(() => {
    if (!analyst) {
      watchInbox();
      connect();
    }
  }, [analyst]);

  // A new screen starts at its top, for the keyboard too.
  useEffect(() => {
    scrollTo(0, 0);
    focusScreen();
  }, [screen]);
  useEffect(watchScrollers, []);

  const closeChat = () => {
    setChatting(false);
    // On a phone the button is behind More, and cannot take the focus.
    focusScreen();
    document.getElementById("open-chat")?.focus();
  };

  return (
    <div class={`shell ${chatting ? "chatting" : ""}`}>
      <Sidebar section={segments[0] ?? "tasks"} chatting={chatting} onChat={() => setChatting(!chatting)} />
      <main tabIndex={-1}>
        {signedOut.value && (
          <Alert>
            Your session has ended.{" "}
            <a href="/" target="_blank" rel="noopener">
              Sign in again
            </a>{" "}
            in another tab, and this one goes on.
          </Alert>
        )}
        <Screen key={screen} segments={segments} />
      </main>
      {!analyst && <Banner />}
      {!analyst && <ChatPanel open={chatting} onClose={closeChat} />}
    </div>
  );
}

function Screen({ segments: [section = "tasks", encodedId, action] }: { segments: string[] }) {
  const { role } = useUser();
  const [fault] = useErrorBoundary();
  if (fault) return <Alert>This screen failed: {String(fault)}</Alert>;
  const id = encodedId && decodeURIComponent(encodedId);
  if (section === "tasks" && !id) return <TasksPage />;
  if (section === "tasks" && id === "new") return <EditPage />;
  if (section === "tasks" && id) return action === "edit" ? <EditPage id={id} /> : <TaskPage id={id} />;
  if (section === "runs") return id ? <RunPage id={id} /> : <RunsPage />;
  if (section === "streams" && !id) return <StreamsPage />;
  if (section === "streams" && id) {
    const owner = place.value.query.get("owner") ?? "";
    return <StreamPage key={owner} name={id} owner={owner} />;
  }
  const admin = screensFor(role).find(({ path }) => path === section);
  if (admin) return <admin.component id={id} />;
  if (section === "overview") return <OverviewPage />;
  if (section === "threads") return <ThreadsPage id={id} />;
  if (section === "notifications") return <NotificationsPage />;
  if (section === "sql" && (role === "analyst" || role === "operator")) return <SqlPage />;
  return (
    <Empty icon={Compass} title="There is no such page">
      <a href="#/tasks">Go to the tasks</a>
    </Empty>
  );
}
