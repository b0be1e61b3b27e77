import { Field } from "../form/Field";
import { api } from "../lib/api";
import { asText, browserZone, timeIn } from "../lib/format";
import { useDebounced, useLoad } from "../lib/hooks";
import type { JsonObject } from "../lib/types";
import { Choices, FromNow, Time } from "../ui/basics";

const OFF = "off";
const PRESETS = [1, 3, 6, 12, 24].map((hours): [string, string] => [`@every ${hours}h`, `${hours} h`]);

export function ScheduleField({ draft, update }: { draft: JsonObject; update: (fields: JsonObject) => void }) {
  const schedule = asText(draft.schedule);
  const asked = useDebounced(JSON.stringify({ schedule, timezone: draft.timezone, count: 4 }));
  const { data, problem } = useLoad(asked, async () => {
    const question = JSON.parse(asked);
    return question.schedule.trim() ? api.post("/api/v1/schedules/preview", { body: question }) : undefined;
  });
  // A task that is off keeps its schedule, and needs one.
  const choose = (preset: string) =>
    update(
      preset === OFF ? { enabled: false, schedule: schedule || "@every 24h" } : { enabled: true, schedule: preset },
    );

  return (
    <div class="columns">
      <div class="stack">
        <Field
          path="schedule"
          label={draft.query == null ? "When" : "When to run the query"}
          required
          hint="A phrase, cron, an interval such as 15m, or “in 20 minutes”."
        >
          {(control) => (
            <input
              {...control}
              class="mono"
              autocomplete="off"
              placeholder="weekdays at 9:15"
              value={schedule}
              onInput={(event) => update({ schedule: event.currentTarget.value })}
            />
          )}
        </Field>
        <Choices
          label="Presets"
          options={[[OFF, "Off"], ...PRESETS]}
          value={draft.enabled ? schedule.replace(/^@every 1d$/, "@every 24h") : OFF}
          onChange={choose}
        />
      </div>
      <output class="well preview">
        {problem && <span class="warning">{problem.message}</span>}
        {!problem && !data && <span class="muted">The next slots show here as you type.</span>}
        {data && <strong>{draft.enabled ? data.schedule_text : `Off; otherwise ${data.schedule_text}`}</strong>}
        {data?.warnings.map((warning) => (
          <span key={warning} class="warning">
            Check this: {warning}
          </span>
        ))}
        {data?.next.map((slot) => (
          <span key={slot} class="spread">
            <Time at={slot} />
            {timeIn(slot, data.timezone) === timeIn(slot, browserZone) ? (
              <FromNow at={slot} />
            ) : (
              <span class="muted">
                {timeIn(slot, data.timezone)} in {data.timezone}
              </span>
            )}
          </span>
        ))}
      </output>
    </div>
  );
}
