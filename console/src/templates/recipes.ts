import {
  AlarmClock,
  Cog,
  GitPullRequestArrow,
  Globe,
  ListChecks,
  type LucideIcon,
  Newspaper,
  Sigma,
  Siren,
  Webhook,
} from "lucide-preact";
import type { JsonObject } from "../lib/types";

export type Recipe = {
  id: string;
  title: string;
  icon: LucideIcon;
  summary: string;
  /** What is left to do, shown above the form. */
  next: string;
  /** What the server and the user must have for the task to work. */
  needs: { routes?: string[]; model?: true; operator?: true; channel?: string };
  /** The task, as the form holds it. */
  draft: JsonObject;
};

/** The recipes of docs/recipes.md that make a task. */
export const RECIPES: Recipe[] = [
  {
    id: "reminder",
    title: "Send a reminder",
    icon: AlarmClock,
    summary: "Delivers your text on every weekday, and calls no model.",
    next: "Change the text and the time to your own.",
    needs: { routes: ["remind"] },
    draft: {
      name: "Standup",
      schedule: "weekdays at 9:15",
      route_id: "remind",
      config: { prompt: "Standup starts now" },
    },
  },
  {
    id: "digest",
    title: "Have an agent write a daily digest",
    icon: Newspaper,
    summary: "Each morning, the model sums up the last day's runs.",
    next: "The statistics are fetched before the model's first turn, so it needs no tools.",
    needs: { model: true, routes: ["cron:stats"] },
    draft: {
      name: "Morning report",
      schedule: "every day at 8am",
      retries: 2,
      config: {
        prompt: "Sum up the last day's runs in three lines. If no run has finished, answer [SILENT].",
        seed_calls: [{ tool: "cron:stats", args: { window: "24h" } }],
        available_tools: [],
        daily_token_budget: 50_000,
      },
    },
  },
  {
    id: "site-check",
    title: "Check that a site is up",
    icon: Globe,
    summary: "Requests a page each minute, and warns you from the second failure.",
    next: "Put your own address in place of example.com.",
    needs: { routes: ["http"] },
    draft: {
      name: "Site health",
      schedule: "1m",
      route_id: "http",
      config: { url: "https://example.com/health", timeout: "10s", silent: true },
      warn_after: 2,
      break_after: 0,
    },
  },
  {
    id: "webhook",
    title: "Send results to a signed webhook",
    icon: Webhook,
    summary: "Posts the week's statistics to your service every Monday.",
    next: "Under Output, put your own address in place of example.com.",
    needs: { routes: ["cron:stats"], channel: "webhook" },
    draft: {
      name: "Weekly stats",
      schedule: "0 9 * * MON",
      route_id: "cron:stats",
      config: { window: "7d" },
      reply_to: "silent",
      output_mode: "notify_always",
      notification_targets: [{ type: "webhook", target: "https://example.com/hooks/tickhouse" }],
    },
  },
  {
    id: "failure-alert",
    title: "Alert when a query finds rows",
    icon: Siren,
    summary: "Sends you the names of the tasks that failed in the last hour.",
    next: "Add a prompt to have a model explain the rows.",
    needs: { operator: true },
    draft: {
      name: "Failure alert",
      schedule: "5m",
      only_on_change: true,
      query: [
        "SELECT DISTINCT task_name FROM runs",
        "WHERE status IN ('failed', 'timed_out') AND finished_at > {scheduled_for} - INTERVAL 1 HOUR",
      ].join("\n"),
    },
  },
  {
    id: "triage",
    title: "Wake an agent from a GitHub webhook",
    icon: GitPullRequestArrow,
    summary: "Says what each new issue is about, and how urgent it looks.",
    next: "Then make a hook for the stream github, on its page under Streams, and give its URL to GitHub.",
    needs: { model: true },
    draft: {
      name: "Triage",
      on: { stream: "github", where: "data._event = 'issues' AND data.action = 'opened'" },
      config: {
        prompt: "Say in one line what each new issue is about, and how urgent it looks.",
        available_tools: [],
      },
    },
  },
  {
    id: "roll-up",
    title: "Roll up a table every hour",
    icon: Sigma,
    summary: "Appends the sums of new rows to a table of your own.",
    next: "Name your own tables. The settings sql.tables and sql.into must list them.",
    needs: { operator: true },
    draft: {
      name: "Sales roll-up",
      schedule: "@hourly",
      into: "shop.sales_by_hour",
      query: [
        "SELECT toStartOfHour(ts) AS hour, product, sum(cents) AS revenue FROM shop.orders",
        "WHERE ts > {last_run} AND ts <= {scheduled_for} GROUP BY hour, product",
      ].join("\n"),
    },
  },
  {
    id: "status-watch",
    title: "Fetch first, and ask the model only if needed",
    icon: ListChecks,
    summary: "Reads a status page, and spends tokens only when it is not ok.",
    next: "In the first step, put your own address in place of example.com.",
    needs: { model: true, routes: ["cron-steps", "http"] },
    draft: {
      name: "Status watch",
      schedule: "15m",
      route_id: "cron-steps",
      config: {
        steps: [
          { type: "call", route_id: "http", args: { url: "https://example.com/status.json" } },
          {
            type: "ai_agent",
            run_if: '$step_0.result.body.status != "ok"',
            available_tools: [],
            prompt: "Explain this status page to a customer in two sentences: $step_0.result.body",
          },
        ],
      },
    },
  },
  {
    id: "external",
    title: "Do the work in your own program",
    icon: Cog,
    summary: "Tickhouse keeps the schedule and the retries, and your worker claims each run.",
    next: "Each run waits until a program of yours claims it with POST /api/v1/runs/claim.",
    needs: {},
    draft: {
      name: "Nightly export",
      schedule: "0 2 * * *",
      executor: "external",
      retries: 3,
      config: { prompt: "export the orders" },
    },
  },
];
