import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { get } from "../lib/api";
import type { Folders, Route, Thread } from "../lib/types";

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
    get<{ routes: Route[] }>("routes"),
    get<{ models: Named[]; characters: Named[] }>("models"),
    get<{ tools: Named[] }>("tools"),
    get<Folders>("folders"),
    get<{ threads: Thread[] }>("threads", { limit: 500 }),
    get<{ channels: { type: string; configured: boolean }[] }>("channels"),
  ]);
  const callable = routes.map(({ id }) => id).filter((id) => id !== AGENT && id !== STEPS);
  return {
    routes,
    threads,
    models: names(models),
    characters: names(characters),
    tools: [...callable, ...names(tools).filter((name) => name !== "cron")],
    folders: names(folders),
    channels: channels.filter(({ configured }) => configured).map(({ type }) => type),
  };
}

export function findRoute(routes: Route[], name: string): Route | undefined {
  return routes.find(({ id, aliases }) => [id, ...aliases].some((known) => known.toLowerCase() === name.toLowerCase()));
}
