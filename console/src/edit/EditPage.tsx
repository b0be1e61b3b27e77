import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Schemas } from "tickhouse-client";
import { Disclosure } from "../form/Disclosure";
import { FaultContext } from "../form/Field";
import { SchemaForm } from "../form/SchemaForm";
import { api } from "../lib/api";
import { asText, isObject } from "../lib/format";
import { useAction, useLoad } from "../lib/hooks";
import { go } from "../lib/router";
import { recall, remember, useUser } from "../lib/session";
import type { JsonObject, Task } from "../lib/types";
import { BrokenMark } from "../tasks/parts";
import { Trouble } from "../tasks/TaskPage";
import { Alert, Button, Card, Heading, Progress } from "../ui/basics";
import { CatalogueContext, loadCatalogue, useCatalogue } from "./catalogue";
import { blank, bodyOf, changes, type Draft, draftOf, faultOf } from "./draft";
import { RouteFields } from "./RouteFields";
import { ScheduleField } from "./ScheduleField";
import { shellSchema } from "./shell";

const COMMON_POLICIES = ["timeout", "retries", "priority", "overlap", "missed", "break_after"];
const OTHER_POLICIES = "retry_backoff grace max_catch_up jitter start_at end_at max_runs warn_after executor".split(
  " ",
);

export function EditPage({ id }: { id?: string }) {
  const loaded = useLoad(id ?? "", () =>
    Promise.all([loadCatalogue(), id ? api.get("/api/v1/tasks/{task}", { path: { task: id } }) : undefined]),
  );
  const [attempt, setAttempt] = useState(0);
  if (!loaded.data) return <Progress of={loaded} />;
  const [catalogue, task] = loaded.data;
  return (
    <CatalogueContext.Provider value={catalogue}>
      <Editor key={attempt} task={task} onReset={() => setAttempt(attempt + 1)} />
    </CatalogueContext.Provider>
  );
}

function Editor({ task, onReset }: { task?: Task; onReset: () => void }) {
  const user = useUser();
  const { channels } = useCatalogue();
  const schema = useMemo(() => shellSchema(!task, channels), [task, channels]);
  const original = useMemo(() => (task ? draftOf(task) : blank(user)), [task, user]);
  // Unsaved edits outlive a reload or a visit to another screen.
  const storageKey = `draft:${user.name}:${task?.id ?? "new"}`;
  const [restored] = useState(() => recall<JsonObject>(sessionStorage, storageKey) ?? {});
  const [draft, setDraft] = useState<Draft>({ ...original, ...restored });
  const { busy, problem, run } = useAction();
  const fault = useMemo(() => problem && faultOf(problem), [problem]);
  const form = useRef<HTMLFormElement>(null);

  useEffect(() => {
    if (fault) form.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [fault]);

  const update = (fields: JsonObject) => {
    const next = { ...draft, ...fields };
    // Targets are there to be used.
    const firstTarget =
      asText(draft.notification_targets ?? []) === "[]" && asText(next.notification_targets ?? []) !== "[]";
    if (firstTarget && (next.output_mode ?? "store_only") === "store_only") next.output_mode = "notify_always";
    setDraft(next);
    remember(sessionStorage, storageKey, changes(original, next));
  };
  const forget = () => sessionStorage.removeItem(storageKey);
  const save = async () => {
    const saved = task
      ? await api.patch("/api/v1/tasks/{task}", { path: { task: task.id }, body: bodyOf(draft, original) })
      : await api.post("/api/v1/tasks", { body: bodyOf(draft) as Schemas["TaskDefinition"] });
    forget();
    go(`/tasks/${saved.id}`);
  };
  const leave = (then: () => void) => () => {
    forget();
    then();
  };
  const onSubmit = (event: Event) => {
    event.preventDefault();
    run(save);
  };
  const fields = (...only: string[]) => (
    <SchemaForm schema={schema} path="" only={only} value={draft} onChange={update} />
  );

  return (
    <FaultContext.Provider value={fault}>
      <form ref={form} class="editor stack" onSubmit={onSubmit}>
        <Heading title={task ? `Edit ${task.display_name}` : "New task"} mark={task && <BrokenMark task={task} />} />
        {task && <Trouble task={task} />}
        {Object.keys(restored).length > 0 && (
          <p class="well spread">
            Your unsaved changes are back.
            <Button onClick={leave(onReset)}>Discard them</Button>
          </p>
        )}
        <Card title="Task">{fields(task ? "display_name" : "name", "description")}</Card>
        <Card title="Schedule">
          <ScheduleField draft={draft} update={update} />
          {fields("timezone", "enabled")}
          {!task?.system && (
            <Disclosure title="Wait for a stream's rows" open={!!(original.on ?? restored.on)}>
              <SchemaForm
                schema={schema.properties?.on ?? {}}
                path="on"
                value={isObject(draft.on) ? draft.on : {}}
                onChange={(on) => update({ on: Object.values(on).some(Boolean) ? on : null })}
              />
            </Disclosure>
          )}
        </Card>
        <Card title="Work">
          <RouteFields
            routePath="route_id"
            path="config"
            owner={task?.owner ?? user.name}
            fixed={task?.system}
            routeId={draft.route_id}
            value={draft.config}
            onChange={(route_id, config) => update({ route_id, config })}
          />
          {user.role === "operator" && !task?.system && (
            <Disclosure title={draft.query ? "SQL query (set)" : "SQL query"}>
              {fields("query", "for", "into", "only_on_change")}
            </Disclosure>
          )}
        </Card>
        <Card title="Policies">
          {fields(...COMMON_POLICIES)}
          <Disclosure title="More policies">
            {fields(...OTHER_POLICIES, ...(task && !task.system ? ["name"] : []))}
          </Disclosure>
        </Card>
        <Card title="Output">{fields("reply_to", "output_mode", "notification_targets")}</Card>
        <footer class="save-bar">
          <Alert problem={problem} />
          <div class="row end">
            <Button onClick={leave(() => go(task ? `/tasks/${task.id}` : "/tasks"))}>Cancel</Button>
            <Button kind="primary" submit disabled={busy}>
              {task ? "Save changes" : "Create task"}
            </Button>
          </div>
        </footer>
      </form>
    </FaultContext.Provider>
  );
}
