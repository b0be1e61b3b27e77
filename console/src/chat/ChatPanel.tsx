import { MessageCircle, SendHorizontal, X } from "lucide-preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { api } from "../lib/api";
import { drafts } from "../lib/drafts";
import { asText } from "../lib/format";
import { useFrames, useLoad } from "../lib/hooks";
import { useUser } from "../lib/session";
import { connected, SESSION, say } from "../lib/socket";
import type { Message } from "../lib/types";
import { Messages, readMessages } from "../threads/Messages";
import { Button, Empty, Progress } from "../ui/basics";
import { Markdown } from "../ui/Markdown";

const SUGGESTIONS = ["Send me the weather every day at 8", "What is scheduled?", "Remind me in 20 minutes to stretch"];

async function readHistory(user: string): Promise<Message[]> {
  const { threads } = await api.get("/api/v1/threads", { query: { folder: "chat", limit: 1000 } });
  const thread = threads.find(({ owner, session_id }) => owner === user && session_id === SESSION);
  return thread ? (await readMessages(thread, 50)).messages : [];
}

type Props = { open: boolean; onClose: () => void };

/** Once opened it stays mounted, so that an answer which comes while it is closed is kept. */
export function ChatPanel(props: Props) {
  const wanted = useRef(false);
  wanted.current ||= props.open;
  return wanted.current ? <Chat {...props} /> : null;
}

function Chat({ open, onClose }: Props) {
  const user = useUser();
  const history = useLoad("history", () => readHistory(user.name));
  const [said, setSaid] = useState<Message[]>([]);
  const [text, setText] = useState("");
  const input = useRef<HTMLTextAreaElement>(null);
  const log = useRef<HTMLDivElement>(null);
  const messages = [...(history.data ?? []), ...said];

  const draft = drafts.value.findLast(({ chat }) => chat)?.text ?? "";

  const add = (role: Message["role"], words: string, failed = false) =>
    setSaid((old) => [
      ...old,
      { position: -old.length, role, text: words, failed, run_id: null, timestamp: new Date().toISOString() },
    ]);

  useFrames((frames) => {
    for (const frame of frames.filter(({ type }) => type === "response" || type === "error")) {
      add("assistant", asText(frame.text), frame.ok !== true);
    }
  });
  useEffect(() => {
    if (open) input.current?.focus();
  }, [open]);
  useEffect(() => {
    if (open && (messages.length || draft)) log.current?.scrollTo(0, log.current.scrollHeight);
  }, [open, messages.length, draft]);

  const submit = (event: Event) => {
    event.preventDefault();
    if (text.trim() && connected.value) {
      say(text);
      add("user", text);
      setText("");
    }
  };
  const suggest = (suggestion: string) => {
    setText(suggestion);
    input.current?.focus();
  };

  return (
    <aside class="chat" aria-label="Chat" hidden={!open} onKeyDown={({ key }) => key === "Escape" && onClose()}>
      <header class="spread">
        <h2>Chat</h2>
        <Button icon={X} label="Close the chat" kind="quiet" onClick={onClose} />
      </header>
      <div ref={log} class="messages" role="log">
        <Progress of={history} />
        {history.data && messages.length === 0 && (
          <Empty icon={MessageCircle} title="Ask for a task in your own words">
            {SUGGESTIONS.map((suggestion) => (
              <Button key={suggestion} onClick={() => suggest(suggestion)}>
                {suggestion}
              </Button>
            ))}
          </Empty>
        )}
        <Messages messages={messages} />
        {draft && (
          <div class="message assistant draft" aria-busy>
            <div class="bubble">
              <Markdown text={draft} />
            </div>
          </div>
        )}
        {!draft && said.at(-1)?.role === "user" && <p class="running">thinking…</p>}
      </div>
      <form onSubmit={submit}>
        <textarea
          ref={input}
          rows={2}
          aria-label="Message"
          placeholder="Write a message…"
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
          onKeyDown={(event) => event.key === "Enter" && !event.shiftKey && !event.isComposing && submit(event)}
        />
        <Button icon={SendHorizontal} label="Send" kind="primary" submit disabled={!connected.value} />
      </form>
    </aside>
  );
}
