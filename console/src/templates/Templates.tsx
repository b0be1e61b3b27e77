import { api } from "../lib/api";
import { useLoad } from "../lib/hooks";
import { useUser } from "../lib/session";
import { Progress } from "../ui/basics";
import { RECIPES } from "./recipes";
import "./templates.css";

async function usableRecipes(operator: boolean) {
  const [{ routes }, { models }, { channels }] = await Promise.all([
    api.get("/api/v1/routes"),
    api.get("/api/v1/models"),
    api.get("/api/v1/channels"),
  ]);
  return RECIPES.filter(
    ({ needs }) =>
      (operator || !needs.operator) &&
      (models.length > 0 || !needs.model) &&
      (!needs.channel || channels.some(({ type, configured }) => configured && type === needs.channel)) &&
      (needs.routes ?? []).every((needed) => routes.some(({ id }) => id === needed)),
  );
}

/** The recipes that the user can use on this server. Each opens the form, filled in. */
export function TemplateList({ onChoose }: { onChoose?: () => void }) {
  const { role } = useUser();
  const loaded = useLoad(role, () => usableRecipes(role === "operator"));
  return loaded.data ? (
    <ul class="templates">
      {loaded.data.map(({ id, title, summary, icon: Icon }) => (
        <li key={id}>
          <a class="card" href={`#/tasks/new?template=${id}`} onClick={onChoose}>
            <Icon size={34} aria-hidden />
            <strong>{title}</strong>
            <span class="muted">{summary}</span>
          </a>
        </li>
      ))}
    </ul>
  ) : (
    <Progress of={loaded} />
  );
}

export function Templates() {
  return (
    <section class="stack">
      <h2>Start from a template</h2>
      <TemplateList />
    </section>
  );
}
