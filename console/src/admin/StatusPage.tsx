import { CircleCheck, OctagonAlert, Stethoscope, TriangleAlert } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Answer, Schemas } from "tickhouse-client";
import { api } from "../lib/api";
import { words } from "../lib/format";
import { useAction, useLoad } from "../lib/hooks";
import { useUser } from "../lib/session";
import { Alert, Button, Card, FromNow, Heading, type Parent, Progress } from "../ui/basics";
import { Dialog } from "../ui/Dialog";
import { Limits } from "./Limits";
import "./admin.css";

type ServerStatus = Answer<"get", "/api/v1/status">;
type Dependency = ServerStatus["dependencies"][number];

const TONES = { ok: "healthy", degraded: "pending", failing: "failed", off: "off" };
const KINDS: Record<string, string> = { model: "Model", channel: "Channel", mcp_server: "MCP server" };
const SUMMARIES = {
  ok: { Icon: CircleCheck, title: "All is well" },
  degraded: { Icon: TriangleAlert, title: "Tasks fire, but something is degraded" },
  failing: { Icon: OctagonAlert, title: "Tasks cannot fire" },
};

/** What the status does not say, and does not change while the server runs. */
async function loadSetUp() {
  const [{ models }, { channels }, me] = await Promise.all([
    api.get("/api/v1/models"),
    api.get("/api/v1/channels"),
    api.get("/api/v1/users/{user}", { path: { user: "me" } }),
  ]);
  return { models, channels, me };
}

export function StatusPage() {
  const operator = useUser().role === "operator";
  const status = useLoad("status", () => api.get("/api/v1/status"), { everyMs: 5000 });
  const setUp = useLoad("set-up", loadSetUp).data;
  const [checking, setChecking] = useState<string>();
  const heading = <Heading title="Status" note="A service is degraded after three failed calls in a row." />;
  // An earlier answer must not stand for a server that has stopped answering.
  if (!status.data || status.problem) {
    return (
      <>
        {heading}
        <Progress of={status} />
      </>
    );
  }
  const { checks, dependencies } = status.data;
  const ofKind = (kind: string) => dependencies.filter((dependency) => dependency.kind === kind);
  const listed = (kind: string) => ofKind(kind).map((each) => <Service key={each.name} of={each} />);
  const unused = setUp?.channels.filter(({ type }) => !ofKind("channel").some(({ name }) => name === type));
  const modelNote = (name: string) => {
    const found = setUp?.models.find((model) => model.name === name);
    return found && `${found.provider} · ${found.model}${found.default ? " · the default" : ""}`;
  };

  return (
    <>
      {heading}
      <Summary {...status.data} />
      <div id="services" class="services">
        <div class="stack">
          <Group title="Models" none="No model is set up.">
            {ofKind("model").map((model) => (
              <Service key={model.name} of={model} note={modelNote(model.name)}>
                {operator && (
                  <Button icon={Stethoscope} label={`Check ${model.name}`} onClick={() => setChecking(model.name)}>
                    Check
                  </Button>
                )}
              </Service>
            ))}
          </Group>
          <Group title="Channels" none="No channel is on.">
            {[
              ...listed("channel"),
              ...(unused ?? []).map(({ type, setting }) => (
                <Line key={type} name={type} state="off" note={setting && `Needs the setting ${setting}.`} />
              )),
            ]}
          </Group>
        </div>
        <div class="stack">
          <Group title="Firing" none="No check has run.">
            {checks.map((check) => (
              <CheckLine key={check.name} {...check} />
            ))}
          </Group>
          <Group title="MCP servers" none="None is set up for you.">
            {listed("mcp_server")}
          </Group>
          <Group title="Disk" none="Its room is not known.">
            {listed("disk")}
          </Group>
        </div>
      </div>
      {setUp && <Limits title="Your limits" user={setUp.me} />}
      {checking && <ModelCheck model={checking} onChecked={status.reload} onClose={() => setChecking(undefined)} />}
    </>
  );
}

function Summary({ status, checks, dependencies }: ServerStatus) {
  const { Icon, title } = SUMMARIES[status];
  const faults = [
    ...checks.filter(({ ok }) => !ok).map(({ name }) => `The check ${name} fails`),
    ...dependencies
      .filter((dependency) => dependency.status === "degraded")
      .map(({ kind, name }) => `${kind === "disk" ? "The disk" : `${KINDS[kind] ?? words(kind)} ${name}`} is degraded`),
  ];
  return (
    <div class={`summary tone-${TONES[status]}`} role="status">
      <Icon size={26} aria-hidden />
      <div>
        <h2>{title}</h2>
        <p>{faults.join(" · ") || "Tasks fire, and no service keeps failing."}</p>
      </div>
    </div>
  );
}

function Group({ title, none, children }: { title: string; none: string; children: ComponentChildren[] }) {
  return <Card title={title}>{children.length ? <ul class="lines">{children}</ul> : <p class="muted">{none}</p>}</Card>;
}

type LineProps = Parent & { name: string; state: keyof typeof TONES; note?: string | null; fault?: ComponentChildren };

function Line({ name, state, note, fault, children }: LineProps) {
  return (
    <li>
      <div>
        <strong>{name}</strong>
        {note && <div class="hint">{note}</div>}
      </div>
      {children}
      <span class={`status tone-${TONES[state]}`}>{state}</span>
      {fault && <p class="fault">{fault}</p>}
    </li>
  );
}

function CheckLine({ name, ok, detail }: Schemas["Health"]["checks"][number]) {
  return <Line name={name} state={ok ? "ok" : "failing"} note={detail} />;
}

function Service({ of: { name, status, error, since }, note, children }: Parent & { of: Dependency; note?: string }) {
  const fault = error && (
    <>
      <span class="warning">{error}</span>{" "}
      {since && (
        <span class="muted">
          · began <FromNow at={since} />
        </span>
      )}
    </>
  );
  return (
    <Line name={name} state={status} note={note} fault={fault}>
      {children}
    </Line>
  );
}

function ModelCheck({ model, onChecked, onClose }: { model: string; onChecked: () => void; onClose: () => void }) {
  const [health, setHealth] = useState<Schemas["Health"]>();
  const { busy, problem, run } = useAction();
  // Not with useLoad, whose retries would spend tokens.
  useEffect(() => {
    run(async () => setHealth(await api.post("/api/v1/models/check", { body: { model } }).finally(onChecked)));
  }, [model]);
  return (
    <Dialog title={`Check of ${model}`} onClose={onClose}>
      <div class="stack" role="status">
        {busy && <p class="loading">Calling the model…</p>}
        <ul class="lines">
          {health?.checks.map((check) => (
            <CheckLine key={check.name} {...check} />
          ))}
        </ul>
      </div>
      <Alert problem={problem} />
    </Dialog>
  );
}
