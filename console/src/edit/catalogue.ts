import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { api } from "../lib/api";
import type { Route, Thread } from "../lib/types";

type Named = { name: string };

/** What a task can choose from. */
export type Catalogue = {
  routes: Route[];
  models: string[];
  characters: string[];
  tools: string[];
  folders: string[];
  threads: Thread[];
  channels: string[];
};

export const AGENT = "agent";
export const STEPS = "cron-steps";

export const CatalogueContext = createContext<Catalogue | undefined>(undefined);

export const useCatalogue = () => useContext(CatalogueContext) as Catalogue;

const names = (list: Named[]) => list.map(({ name }) => name);

export async function loadCatalogue(): Promise<Catalogue> {
  const [{ routes }, { models, characters }, { tools }, { folders }, { threads }, { channels }] = await Promise.all([
    api.get("/api/v1/routes"),
    api.get("/api/v1/models"),
    api.get("/api/v1/tools"),
    api.get("/api/v1/folders"),
    api.get("/api/v1/threads", { query: { limit: 500 } }),
    api.get("/api/v1/channels"),
  ]);
  const callable = routes.map(({ id }) => id).filter((id) => id !== AGENT && id !== STEPS);
  return {
    routes,
    threads,
    models: names(models),
    characters: names(characters),
    tools: [
      ...callable,
      ...tools.flatMap((tool) => ("name" in tool ? tool.name : [])).filter((name) => name !== "cron"),
    ],
    folders: names(folders),
    channels: channels.filter(({ configured }) => configured).map(({ type }) => type),
  };
}

export function findRoute(routes: Route[], name: string): Route | undefined {
  return routes.find(({ id, aliases }) => [id, ...aliases].some((known) => known.toLowerCase() === name.toLowerCase()));
}
