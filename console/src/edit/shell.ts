import type { Schema } from "../lib/types";

const text = (title: string, description: string, more?: Schema): Schema => ({
  type: "string",
  title,
  description,
  ...more,
});

const whole = (title: string, description: string, defaultValue?: number): Schema => ({
  type: "integer",
  title,
  description,
  default: defaultValue,
});

const oneOf = (title: string, description: string, ...options: string[]): Schema =>
  text(title, description, { enum: options, default: options[0] });

/** The fields that every task has, whatever its route. */
export function shellSchema(creating: boolean, channels: string[]): Schema {
  const name = text("Name", "", { examples: ["Weather Report"] });
  return {
    required: [creating ? "name" : "display_name"],
    properties: {
      name: creating
        ? name
        : text("Stored name", "What the API, tools and SQL call it. A new one starts a new session."),
      display_name: name,
      description: text("Description", "", { examples: ["What it is for"] }),
      timezone: text("Time zone", "The schedule is read in this zone.", {
        examples: ["UTC", ...Intl.supportedValuesOf("timeZone")],
      }),
      enabled: { type: "boolean", title: "Enabled", description: "A task that is off can still be run by hand." },

      on: {
        properties: {
          stream: text(
            "Stream",
            "NAME, or OWNER/NAME for a shared one. With a schedule too, each run gets the rows since the last.",
            { examples: ["orders"] },
          ),
          where: text("Condition", "Empty takes every row.", { examples: ["data.total > 100"] }),
          debounce: text("Debounce", "Wait until no row has matched for this long.", { default: "0s" }),
        },
      },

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
      for: text("Alert after", "Fire once when the query has given rows for this long, and report when they go.", {
        examples: ["5m"],
      }),
      into: text("Append to", "A table of the setting sql.into that takes the rows."),
      only_on_change: { type: "boolean", title: "Only on change", description: "Skip when the rows are as last time." },
    },
  };
}
