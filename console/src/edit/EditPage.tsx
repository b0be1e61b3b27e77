import { LayoutTemplate } from "lucide-preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { Schemas } from "tickhouse-client";
import type { Difference } from "../form/changes";
import { Disclosure } from "../form/Disclosure";
import { FaultContext, useRefusal } from "../form/Field";
import { SchemaForm } from "../form/SchemaForm";
import { api } from "../lib/api";
import { asText } from "../lib/format";
import { useAction, useLoad } from "../lib/hooks";
import { go, place } from "../lib/router";
import { useUser } from "../lib/session";
import type { Task } from "../lib/types";
import { Differences } from "../tasks/History";
import { BrokenMark } from "../tasks/parts";
import { Trouble } from "../tasks/TaskPage";
import { RECIPES, type Recipe } from "../templates/recipes";
import { TemplateList } from "../templates/Templates";
import { Alert, Button, Card, Heading, Progress } from "../ui/basics";
import { Dialog } from "../ui/Dialog";
import { Conflict } from "./Conflict";
import { CatalogueContext, loadCatalogue, useCatalogue } from "./catalogue";
import { blank, bodyOf, draftOf, requireFilled } from "./draft";
import { RouteFields } from "./RouteFields";
import { shellSchema } from "./shell";
import { Trial } from "./Trial";
import { TriggerFields } from "./TriggerFields";
import { useDraft } from "./useDraft";
import "./edit.css";

const COMMON_POLICIES = ["timeout", "retries", "priority", "overlap", "missed", "break_after"];
const OTHER_POLICIES = "retry_backoff grace max_catch_up jitter start_at end_at max_runs warn_after executor".split(
  " ",
);
const LONGEST_QUOTE = 80;
const RENAMED = { prompt: "config.prompt" };

export function EditPage({ id }: { id?: string }) {
  const [attempt, setAttempt] = useState(0);
  const loaded = useLoad(`${id} ${attempt}`, () =>
    Promise.all([loadCatalogue(), id ? api.get("/api/v1/tasks/{task}", { path: { task: id } }) : undefined]),
  );
  if (!loaded.data || loaded.stale) return <Progress of={{ ...loaded, data: undefined }} />;
  const [catalogue, task] = loaded.data;
  const recipe = task ? undefined : RECIPES.find((each) => each.id === place.value.query.get("template"));
  return (
    <CatalogueContext.Provider value={catalogue}>
      <Editor key={recipe?.id} task={task} recipe={recipe} onReset={() => setAttempt(attempt + 1)} />
    </CatalogueContext.Provider>
  );
}

function Editor({ task, recipe, onReset }: { task?: Task; recipe?: Recipe; onReset: () => void }) {
  const user = useUser();
  const owner = task?.owner ?? user.name;
  const { channels } = useCatalogue();
  const schema = useMemo(() => shellSchema(!task, channels), [task, channels]);
  const { base, draft, origin, replaced, update, rebase, forget } = useDraft(
    `draft:${user.name}:${task?.id ?? recipe?.id ?? "new"}`,
    task ? draftOf(task) : { ...blank(user), ...recipe?.draft },
  );
  const { busy, problem, run } = useAction();
  const [browsing, setBrowsing] = useState(false);
  const form = useRef<HTMLFormElement>(null);
  const fault = useRefusal(problem, form, RENAMED);
  const etag = asText(base.etag);

  const save = async () => {
    requireFilled(draft);
    const saved = task
      ? await api.patch("/api/v1/tasks/{task}", {
          path: { task: task.id },
          headers: { "If-Match": etag },
          body: bodyOf(draft, base),
        })
      : await api.post("/api/v1/tasks", { body: bodyOf(draft) as Schemas["TaskDefinition"] });
    forget();
    go(`/tasks/${saved.id}`);
  };
  const reload = (latest: Task) => {
    run(async () => rebase(draftOf(latest)));
    form.current?.querySelector<HTMLElement>("[type=submit]")?.focus();
  };
  const leave = (then: () => void) => () => {
    forget();
    then();
  };
  const onSubmit = (event: Event) => {
    event.preventDefault();
    if (!busy) run(save);
  };
  const fields = (...only: string[]) => (
    <SchemaForm schema={schema} path="" only={only} value={draft} onChange={update} />
  );
  const getsRows = draft.on != null || draft.query != null;

  return (
    <FaultContext.Provider value={fault}>
      <form ref={form} class="editor stack" onSubmit={onSubmit}>
        <Heading title={task ? `Edit ${task.display_name}` : "New task"} mark={task && <BrokenMark task={task} />}>
          {!task && (
            <Button icon={LayoutTemplate} onClick={() => setBrowsing(true)}>
              Templates
            </Button>
          )}
        </Heading>
        {task && <Trouble task={task} />}
        {recipe && (
          <p class="callout">
            <strong>{recipe.title}.</strong> {recipe.next}
          </p>
        )}
        {origin === "restored" && (
          <p class="well spread">
            Your unsaved changes are back.
            <Button onClick={leave(onReset)}>Discard them</Button>
          </p>
        )}
        {/* Some fields keep what was typed, so they start again with a newer version of the task. */}
        <div key={etag} class="stack">
          <Card title="Task">{fields(task ? "display_name" : "name", "description")}</Card>
          <Card title="Trigger">
            <TriggerFields draft={draft} update={update} schema={schema} owner={owner} fixed={task?.system} />
          </Card>
          {getsRows && <Trial key={!draft.on} draft={draft} owner={owner} />}
          <Card
            title="Work"
            aside={getsRows && <span class="hint">With no prompt, the rows are delivered as they are.</span>}
          >
            <RouteFields
              routePath="route_id"
              path="config"
              owner={owner}
              fixed={task?.system}
              routeId={draft.route_id}
              value={draft.config}
              onChange={(route_id, config) => update({ route_id, config })}
            />
          </Card>
          <Card title="Policies">
            {fields(...COMMON_POLICIES)}
            <Disclosure title="More policies">
              {fields(...OTHER_POLICIES, ...(task && !task.system ? ["name"] : []))}
            </Disclosure>
          </Card>
          <Card title="Output">{fields("reply_to", "output_mode", "notification_targets")}</Card>
        </div>
        <footer class="save-bar">
          {task && problem?.status === 412 ? (
            <Conflict id={task.id} revision={Number(base.revision)} onReload={reload} />
          ) : (
            <Alert problem={problem} />
          )}
          {!problem && (origin === "reloaded" || !!replaced?.length) && (
            <div class="callout" role="status">
              The form has the newest version, with your changes. {!!replaced?.length && "Saving replaces these:"}
              <Differences of={replaced?.map(abridged) ?? []} />
            </div>
          )}
          <div class="row end">
            <Button onClick={leave(() => go(task ? `/tasks/${task.id}` : "/tasks"))}>Cancel</Button>
            <Button kind="primary" submit>
              {busy ? "Saving…" : task ? "Save changes" : "Create task"}
            </Button>
          </div>
        </footer>
      </form>
      {browsing && (
        <Dialog title="Start from a template" wide onClose={() => setBrowsing(false)}>
          <TemplateList onChoose={() => setBrowsing(false)} />
        </Dialog>
      )}
    </FaultContext.Provider>
  );
}

/** The bar with the buttons has no room for a whole prompt. */
function abridged({ path, before, after }: Difference): Difference {
  const cut = (text: string) => (text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
  return { path, before: cut(asText(before)), after: cut(asText(after)) };
}
