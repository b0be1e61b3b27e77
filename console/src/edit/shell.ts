import { oneOf, text, timeZone, whole } from "../form/schemas";
import type { Schema } from "../lib/types";

/** The fields that every task has, whatever its route. */
export function shellSchema(creating: boolean, channels: string[]): Schema {
  const name = text("Name", "", { examples: ["Weather Report"] });
  return {
    required: [creating ? "name" : "display_name", "query", "for"],
    properties: {
      name: creating
        ? name
        : text("Stored name", "What the API, tools and SQL call it. A new one starts a new session."),
      display_name: name,
      description: text("Description", "", { examples: ["What it is for"] }),
      timezone: timeZone("The schedule is read in this zone."),
      enabled: { type: "boolean", title: "Enabled", description: "A task that is off can still be run by hand." },

      timeout: text("Timeout", "The limit of one attempt.", { default: "15m" }),
      retries: whole("Retries", "Further attempts after a failure.", 0),
      priority: whole("Priority", "Higher goes first when the pool is full.", 0),
      overlap: oneOf("Overlap", "If an earlier run is unfinished.", "skip", "queue", "allow", "replace"),
      missed: oneOf("Missed slots", "What runs after an outage.", "run_once", "skip", "run_all"),
      retry_backoff: text("Retry backoff", "The first wait; it doubles.", { default: "10s" }),
      grace: text("Grace", "How late run_once may still run.", { default: "1h" }),
      max_catch_up: whole("Most catch-ups", "How many slots run_all runs.", 100),
      jitter: text("Jitter", "The most by which slots are delayed.", { default: "0s" }),
      start_at: text("Start", "No slot before this.", { examples: ["2027-02-15T08:00:00Z"] }),
      end_at: text("End", "No slot after this.", { examples: ["2027-12-31T23:59:59Z"] }),
      max_runs: whole("Most runs", "Then the task is completed."),
      warn_after: whole("Warn after", "Failures in a row; 0 is never.", 3),
      break_after: whole("Break after", "Failures in a row; 0 is never.", 5),
      executor: oneOf("Executor", "external: a bot of yours claims the runs.", "builtin", "external"),

      reply_to: text("Reply to", "all of your chats, silent, a session id, or telegram: and a chat id.", {
        default: "all",
        examples: ["all", "silent", "console"],
      }),
      output_mode: oneOf(
        "Output mode",
        "Which runs are reported to the targets.",
        "store_only",
        "notify_on_failure",
        "notify_always",
      ),
      notification_targets: {
        type: "array",
        title: "Targets",
        description: "With none, reports go to your own Telegram chats and email address.",
        items: {
          required: ["type"],
          properties: {
            type: text("Channel", "", { enum: channels }),
            target: text(
              "Address",
              "For email and Telegram, empty means your own. For Slack and Discord, a webhook's URL.",
            ),
          },
        },
      },

      query: text("Query", "The task runs only when this gives rows. It may use {last_run} and {scheduled_for}.", {
        examples: ["SELECT task_name FROM runs WHERE status = 'failed' AND finished_at > {last_run}"],
      }),
      for: text("Alert after", "How long the query must have given rows. 0s fires at the first.", {
        examples: ["5m"],
      }),
      into: text("Append to", "A table of the setting sql.into that takes the rows."),
    },
  };
}
