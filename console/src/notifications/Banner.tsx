import { BellRing, X } from "lucide-preact";
import { focusScreen } from "../lib/focus";
import { asText, count } from "../lib/format";
import { place } from "../lib/router";
import type { Frame } from "../lib/types";
import { Button, Time } from "../ui/basics";
import { banner, KINDS } from "./inbox";

const LONGEST_SHOWN = 400;

export function TaskLink({ frame }: { frame: Frame }) {
  const name = <strong>{asText(frame.task_name)}</strong>;
  return frame.task_id ? <a href={`#/tasks/${encodeURIComponent(asText(frame.task_id))}`}>{name}</a> : name;
}

function dismiss() {
  banner.value = undefined;
  focusScreen();
}

export function Banner() {
  const shown = place.value.segments[0] === "notifications" ? undefined : banner.value;
  const kind = KINDS.get(shown?.frame.type ?? "");
  return (
    <div id="banner" role="status">
      {shown && (
        <div class={`banner tone-${kind?.tone}`}>
          <BellRing size={18} aria-hidden />
          <div>
            <p class="row">
              <span class="kind">{kind?.name}</span>
              <TaskLink frame={shown.frame} />
              <span class="muted">
                <Time at={shown.frame.timestamp} />
              </span>
            </p>
            <p class="text">{asText(shown.frame.text).slice(0, LONGEST_SHOWN)}</p>
          </div>
          <a class="nowrap" href="#/notifications">
            {shown.total > 1 ? `${count(shown.total - 1)} more` : "History"}
          </a>
          <Button icon={X} label="Dismiss" kind="quiet" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}
