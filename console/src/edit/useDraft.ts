import { useState } from "preact/hooks";
import { type Difference, differences, merged } from "../form/changes";
import { asText } from "../lib/format";
import { recall, remember } from "../lib/session";
import type { JsonObject } from "../lib/types";
import type { Draft } from "./draft";

type Edit = {
  /** The task as it was when the form got it. */
  base: Draft;
  draft: Draft;
  /** How the draft came to lie over this base, if it was typed earlier. */
  origin?: "restored" | "reloaded";
  /** Another editor's values that the draft would replace. */
  replaced?: Difference[];
};

function carriedOver({ base, draft }: Edit, latest: Draft, origin: Edit["origin"]): Edit {
  const next = merged(base, draft, latest) as Draft;
  // One route's arguments mean nothing to another.
  const work = (of: Draft) => asText([of.route_id, of.config]);
  if (draft.route_id !== latest.route_id && work(draft) !== work(base)) {
    Object.assign(next, { route_id: draft.route_id, config: draft.config });
  }
  const theirs = differences(base, latest).map(({ path }) => path);
  const replaced = differences(latest, next).filter(({ path }) => theirs.includes(path));
  return { base: latest, draft: next, origin, replaced };
}

/** What the form holds. Unsaved edits outlive a reload or a visit to another screen, under `storageKey`. */
export function useDraft(storageKey: string, initial: Draft) {
  const [edit, setEdit] = useState<Edit>(() => {
    const kept = recall<Edit>(sessionStorage, storageKey);
    return kept?.base ? carriedOver(kept, initial, "restored") : { base: initial, draft: initial };
  });
  const keep = (next: Edit) => {
    setEdit(next);
    remember(sessionStorage, storageKey, { base: next.base, draft: next.draft });
  };

  return {
    ...edit,
    update(fields: JsonObject) {
      const draft = { ...edit.draft, ...fields };
      // Targets are there to be used.
      const none = (of: Draft) => asText(of.notification_targets ?? []) === "[]";
      if (none(edit.draft) && !none(draft) && (draft.output_mode ?? "store_only") === "store_only") {
        draft.output_mode = "notify_always";
      }
      keep({ ...edit, draft });
    },
    /** Goes on from a newer version of the task, with all that was typed. */
    rebase: (latest: Draft) => keep(carriedOver(edit, latest, "reloaded")),
    forget: () => sessionStorage.removeItem(storageKey),
  };
}
