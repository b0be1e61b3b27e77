// Generated from /openapi.json by `npm --prefix client run generate`. Do not edit.
import type { Json, JsonObject } from "./json.js";

export interface paths {
    "/": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** The console; ?token= or ?sign_in= signs in */
        get: operations["get"];
        /** ClickHouse's HTTP interface, for queries and task statements; GET /?query= only reads */
        post: operations["post"];
    };
    "/api/v1/activity": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** The latest runs of some tasks */
        get: operations["get_activity"];
    };
    "/api/v1/channels": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List the channels, with the caller's addresses */
        get: operations["get_channels"];
    };
    "/api/v1/deliveries": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List deliveries, newest first */
        get: operations["get_deliveries"];
    };
    "/api/v1/deliveries/{delivery}/resend": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Send a failed delivery again */
        post: operations["post_deliveries_by_delivery_resend"];
    };
    "/api/v1/failures": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Group failed runs by their cause */
        get: operations["get_failures"];
    };
    "/api/v1/folders": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List the folders of threads */
        get: operations["get_folders"];
    };
    "/api/v1/memory": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show an org's memory */
        get: operations["get_memory"];
        /** Replace an org's memory */
        put: operations["put_memory"];
    };
    "/api/v1/models": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List the models and characters */
        get: operations["get_models"];
    };
    "/api/v1/models/check": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Try a model with one round of a tool */
        post: operations["post_models_check"];
    };
    "/api/v1/notifications": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List the caller's notifications, newest first */
        get: operations["get_notifications"];
    };
    "/api/v1/notifications/read": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Mark some notifications as read, or all */
        post: operations["post_notifications_read"];
    };
    "/api/v1/notifications/unread": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Count the caller's unread notifications */
        get: operations["get_notifications_unread"];
    };
    "/api/v1/orgs/{org}/webhook": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show an org's webhook and its secret */
        get: operations["get_orgs_by_org_webhook"];
        /** Send the results of all of an org's users to one webhook */
        put: operations["put_orgs_by_org_webhook"];
        /** Remove an org's webhook */
        delete: operations["delete_orgs_by_org_webhook"];
    };
    "/api/v1/overview": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Runs, fire lag and tokens over time */
        get: operations["get_overview"];
    };
    "/api/v1/purges/{purge}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show how far a purge has come */
        get: operations["get_purges_by_purge"];
    };
    "/api/v1/routes": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List the routes that the caller's tasks may call */
        get: operations["get_routes"];
    };
    "/api/v1/routes/{route}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show a route */
        get: operations["get_routes_by_route"];
    };
    "/api/v1/runs": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List the runs of all tasks, newest first */
        get: operations["get_runs"];
    };
    "/api/v1/runs/{run}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show a run */
        get: operations["get_runs_by_run"];
    };
    "/api/v1/runs/{run}/cancel": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Cancel a run */
        post: operations["post_runs_by_run_cancel"];
    };
    "/api/v1/runs/{run}/renew": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Extend a lease */
        post: operations["post_runs_by_run_renew"];
    };
    "/api/v1/runs/{run}/result": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Report a result or a failure */
        post: operations["post_runs_by_run_result"];
    };
    "/api/v1/runs/{run}/trace": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show what a run did */
        get: operations["get_runs_by_run_trace"];
    };
    "/api/v1/runs/claim": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Wait for an external run, and lease it */
        post: operations["post_runs_claim"];
    };
    "/api/v1/runs/retry": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Run finished runs again */
        post: operations["post_runs_retry"];
    };
    "/api/v1/schedules/preview": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Preview a schedule */
        post: operations["post_schedules_preview"];
    };
    "/api/v1/secrets": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List the secrets that the caller may use, without their values */
        get: operations["get_secrets"];
    };
    "/api/v1/sign-in-links": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Make a link that signs a browser in once */
        post: operations["post_sign_in_links"];
    };
    "/api/v1/spend": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Sum model tokens by owner, task, model or day */
        get: operations["get_spend"];
    };
    "/api/v1/sql": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Run a read-only query, or a statement about tasks */
        post: operations["post_sql"];
    };
    "/api/v1/sql/follow": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Follow a stream, one JSON row a line */
        post: operations["post_sql_follow"];
    };
    "/api/v1/stats": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Count tasks and recent runs */
        get: operations["get_stats"];
    };
    "/api/v1/status": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** The health of each part */
        get: operations["get_status"];
    };
    "/api/v1/streams": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List streams */
        get: operations["get_streams"];
    };
    "/api/v1/streams/{name}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show a stream, with the fields of its recent rows */
        get: operations["get_streams_by_name"];
        /** Post rows to a stream; the first post makes it */
        post: operations["post_streams_by_name"];
        /** Delete a stream and its rows */
        delete: operations["delete_streams_by_name"];
        /** Share a stream with the org, or stop sharing it */
        patch: operations["patch_streams_by_name"];
    };
    "/api/v1/streams/{name}/hook": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Make a stream's secret URL, or replace it */
        post: operations["post_streams_by_name_hook"];
        /** Remove a stream's secret URL */
        delete: operations["delete_streams_by_name_hook"];
    };
    "/api/v1/streams/{name}/rows": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Read a stream's newest rows, or those after a cursor */
        get: operations["get_streams_by_name_rows"];
    };
    "/api/v1/task-definitions": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Export tasks */
        get: operations["get_task_definitions"];
    };
    "/api/v1/task-trigger": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Fire tasks */
        post: operations["post_task_trigger"];
    };
    "/api/v1/tasks": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List tasks */
        get: operations["get_tasks"];
        /** Create a task */
        post: operations["post_tasks"];
    };
    "/api/v1/tasks/{task}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show a task */
        get: operations["get_tasks_by_task"];
        /** Delete a task and its runs */
        delete: operations["delete_tasks_by_task"];
        /** Change a task */
        patch: operations["patch_tasks_by_task"];
    };
    "/api/v1/tasks/{task}/backfill": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Run the slots of a past range */
        post: operations["post_tasks_by_task_backfill"];
    };
    "/api/v1/tasks/{task}/explain": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show the SQL that fires a task */
        get: operations["get_tasks_by_task_explain"];
    };
    "/api/v1/tasks/{task}/history": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List a task's changes, newest first */
        get: operations["get_tasks_by_task_history"];
    };
    "/api/v1/tasks/{task}/pause": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Pause a task */
        post: operations["post_tasks_by_task_pause"];
    };
    "/api/v1/tasks/{task}/resume": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Resume a task */
        post: operations["post_tasks_by_task_resume"];
    };
    "/api/v1/tasks/{task}/run": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Run a task now */
        post: operations["post_tasks_by_task_run"];
    };
    "/api/v1/tasks/{task}/runs": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List a task's runs, newest first */
        get: operations["get_tasks_by_task_runs"];
    };
    "/api/v1/tasks/apply": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Create and update tasks from definitions, all or none */
        post: operations["post_tasks_apply"];
    };
    "/api/v1/tasks/backtest": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Count how often a task would have woken */
        post: operations["post_tasks_backtest"];
    };
    "/api/v1/tasks/batch": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Create many tasks, all or none */
        post: operations["post_tasks_batch"];
    };
    "/api/v1/tasks/bulk": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Pause, resume, run or delete many tasks */
        post: operations["post_tasks_bulk"];
    };
    "/api/v1/threads": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List threads, newest first */
        get: operations["get_threads"];
    };
    "/api/v1/threads/{thread}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Read a thread */
        get: operations["get_threads_by_thread"];
        /** Delete a thread */
        delete: operations["delete_threads_by_thread"];
    };
    "/api/v1/tools": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List the tool definitions */
        get: operations["get_tools"];
    };
    "/api/v1/tools/{tool}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Call a tool */
        post: operations["post_tools_by_tool"];
    };
    "/api/v1/upcoming": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** The slots of the next 24 hours */
        get: operations["get_upcoming"];
    };
    "/api/v1/users": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** List users */
        get: operations["get_users"];
        /** Create a user, with a first token */
        post: operations["post_users"];
    };
    "/api/v1/users/{user}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show a user; me is the caller */
        get: operations["get_users_by_user"];
        /** Remove a user */
        delete: operations["delete_users_by_user"];
        /** Change a user */
        patch: operations["patch_users_by_user"];
    };
    "/api/v1/users/{user}/limits": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show a user's limits and their use */
        get: operations["get_users_by_user_limits"];
    };
    "/api/v1/users/{user}/rules": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Show a user's rules */
        get: operations["get_users_by_user_rules"];
        /** Replace a user's rules */
        put: operations["put_users_by_user_rules"];
    };
    "/api/v1/users/{user}/tokens": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Issue a token */
        post: operations["post_users_by_user_tokens"];
    };
    "/api/v1/users/{user}/tokens/{token}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Revoke a token */
        delete: operations["delete_users_by_user_tokens_by_token"];
    };
    "/api/v1/users/batch": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Create many users, all or none */
        post: operations["post_users_batch"];
    };
    "/assets/{file}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** The console's files */
        get: operations["get_assets_by_file"];
    };
    "/chat": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Say something to the built-in agent */
        post: operations["post_chat"];
    };
    "/health": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** 200 once tasks can fire, otherwise 503 */
        get: operations["get_health"];
    };
    "/hooks/{secret}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Post rows to a stream through its secret URL */
        post: operations["post_hooks_by_secret"];
    };
    "/mcp": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** The tools over MCP */
        post: operations["post_mcp"];
    };
    "/metrics": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Figures for Prometheus */
        get: operations["get_metrics"];
    };
    "/openapi.json": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Describe this API */
        get: operations["get_openapi_json"];
    };
    "/ping": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** For ClickHouse's clients */
        get: operations["get_ping"];
    };
    "/sign-in": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Exchange a form's token for the console's cookie */
        post: operations["post_sign_in"];
    };
    "/sign-out": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        /** Remove the console's cookie */
        post: operations["post_sign_out"];
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        Activity: {
            running: boolean;
            runs: {
                id: components["schemas"]["Id"];
                reason: string | null;
                /** Format: date-time */
                scheduled_for: string;
                status: components["schemas"]["RunStatus"];
            }[];
        };
        AnthropicTool: {
            description: string;
            input_schema: components["schemas"]["ToolArguments"];
            name: string;
        };
        AnyFrame: {
            cursor?: string;
            id?: string;
            /** Format: date-time */
            timestamp?: string;
            type: string;
        } & {
            [key: string]: components["schemas"]["Json"];
        };
        Applied: {
            /** @enum {string} */
            action: "create" | "update" | "unchanged";
            changes: {
                [key: string]: {
                    from?: components["schemas"]["Json"];
                    to?: components["schemas"]["Json"];
                };
            };
            name: string;
            owner: string;
            schedule_error: string | null;
            schedule_text: string;
        };
        /** @description A claimed run, with all that is needed to execute it */
        Assignment: {
            attempt: number;
            config: components["schemas"]["JsonObject"];
            /** Format: date-time */
            lease_expires_at: string;
            owner: string;
            prompt: string | null;
            route_id: string;
            rows?: components["schemas"]["JsonObject"][];
            run: components["schemas"]["Run"];
            run_id: components["schemas"]["Id"];
            session_id: string;
            task_name: string;
            timezone: string;
            warnings?: string[];
        };
        Backtest: {
            /** Format: date-time */
            from: string;
            resolved: number;
            rows: number;
            /** @description The slots that woke nothing, by reason */
            skipped: {
                [key: string]: number;
            };
            slots: number;
            step: components["schemas"]["Duration"];
            timeline: {
                /** Format: date-time */
                from: string;
                rows: number;
                wakes: number;
            }[];
            /** Format: date-time */
            to: string;
            truncated: boolean;
            wakes: number;
            warnings: string[];
            when: {
                /** Format: date-time */
                at: string;
                /** Format: date-time */
                resolved_at?: string | null;
                rows: number;
                sample: components["schemas"]["JsonObject"][];
            }[];
        };
        BulkResult: {
            error?: string;
            id: string;
            ok: boolean;
            run_id?: components["schemas"]["Id"];
            state?: string;
            status: number;
        };
        /** @enum {string} */
        ChannelType: "telegram" | "email" | "sms" | "webhook" | "slack" | "discord";
        CreatedUser: {
            bytes_per_day: number | null;
            /** Format: date-time */
            created_at: string;
            daily_token_budget: number | null;
            deliveries_per_minute: number | null;
            email: string | null;
            /**
             * @description The user's id in your own product
             * @example auth0|42
             */
            external_id: string | null;
            fires_per_minute: number | null;
            max_tasks: number | null;
            min_interval: components["schemas"]["Duration"] | null;
            name: string;
            open_sockets: number | null;
            org: string;
            requests_per_second: number | null;
            role: components["schemas"]["Role"];
            runs_at_once: number | null;
            timezone: string;
            /** @description Shown only now */
            token: string;
            token_id: string;
            tokens: components["schemas"]["Token"][];
            warnings?: string[];
        };
        /** @description The next_cursor of the page before */
        Cursor: string;
        Delivery: {
            attempts: number;
            channel: components["schemas"]["ChannelType"];
            /** Format: date-time */
            created_at: string;
            error: string | null;
            event_id: string;
            event_type: string;
            id: string;
            /** Format: date-time */
            next_attempt_at: string | null;
            owner: string | null;
            run_id: string | null;
            status: components["schemas"]["DeliveryStatus"];
            target: string;
            task_id: string | null;
            task_name: string | null;
            /** Format: date-time */
            updated_at: string;
            warnings?: string[];
        };
        DeliveryResentFrame: {
            cursor: string;
            delivery_id: string;
            external_id: string | null;
            id: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            task_name: string;
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "delivery_resent";
        };
        /** @enum {string} */
        DeliveryStatus: "pending" | "sent" | "failed";
        DiskSpaceFrame: {
            cursor: string;
            external_id: string | null;
            free_bytes: number;
            id: string;
            level: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            reserve_bytes: number;
            text: string;
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "disk_space";
        };
        /**
         * @example 90s
         * @example 1h30m
         */
        Duration: string;
        /** @description The answer to a frame that was refused */
        ErrorFrame: {
            status: number;
            text: string;
            /** @constant */
            type: "error";
        };
        FailureCause: {
            /** @description For the filter of the same name */
            cause: string;
            error: string | null;
            /** Format: date-time */
            last_at: string;
            last_run_id: components["schemas"]["Id"];
            last_task_name: string;
            reason: string | null;
            runs: number;
            tasks: number;
        };
        /** @description The frames that Tickhouse writes. What another program inserts into `events` is only an AnyFrame. */
        Frame: components["schemas"]["HelloFrame"] | components["schemas"]["ErrorFrame"] | components["schemas"]["NotificationFrame"] | components["schemas"]["NotificationsReadFrame"] | components["schemas"]["TaskChangedFrame"] | components["schemas"]["RunStartedFrame"] | components["schemas"]["RunProgressFrame"] | components["schemas"]["RunDoneFrame"] | components["schemas"]["ResponseFrame"] | components["schemas"]["TextDeltaFrame"] | components["schemas"]["DeliveryResentFrame"] | components["schemas"]["ReconciledFrame"] | components["schemas"]["DiskSpaceFrame"] | components["schemas"]["OrgWebhookChangedFrame"] | components["schemas"]["UserChangedFrame"];
        Health: {
            checks: {
                detail: string;
                name: string;
                ok: boolean;
            }[];
            ok: boolean;
            warnings?: string[];
        };
        HelloFrame: {
            cursor: string;
            /** @constant */
            type: "hello";
        };
        /** @enum {string} */
        HookCheck: "none" | "github" | "stripe" | "standard_webhooks";
        Id: string;
        /** @description A repeat under the same key gives the first answer */
        IdempotencyKey: string;
        IssuedToken: {
            agent: string | null;
            /** Format: date-time */
            created_at: string;
            /** Format: date-time */
            expires_at: string | null;
            id: string;
            label: string;
            /** Format: date-time */
            last_used_at: string | null;
            /** @description Null for a token with all of its user's rights */
            scopes: components["schemas"]["TokenScope"][] | null;
            /** @description Shown only now */
            token: string;
            warnings?: string[];
        };
        /** @description Any JSON value */
        Json: Json;
        /** @description Any JSON object */
        JsonObject: JsonObject;
        /** @description A JSON Schema. It may have other keywords too. */
        JsonSchema: {
            additionalProperties?: boolean | components["schemas"]["JsonSchema"];
            default?: components["schemas"]["Json"];
            description?: string;
            enum?: components["schemas"]["Json"][];
            examples?: components["schemas"]["Json"][];
            items?: components["schemas"]["JsonSchema"];
            properties?: {
                [key: string]: components["schemas"]["JsonSchema"];
            };
            required?: string[];
            title?: string;
            type?: string | string[];
        } & {
            [key: string]: unknown;
        };
        Lease: {
            attempt: number;
            /** Format: date-time */
            lease_expires_at: string;
            run_id: components["schemas"]["Id"];
            warnings?: string[];
        };
        /**
         * @description The most items of a page. Cut to 1,000.
         * @default 100
         */
        Limit: number;
        Message: {
            call_id?: string;
            failed?: boolean;
            position: number;
            /** @enum {string} */
            role: "user" | "assistant" | "tool";
            run_id: string | null;
            text: string;
            /** Format: date-time */
            timestamp: string;
            tool?: string;
            tool_calls?: {
                arguments: string;
                id: string;
                tool: string;
            }[];
        };
        MessageFrame: {
            text: string;
            /** @constant */
            type: "message";
        };
        Note: {
            text: string;
            warnings?: string[];
        };
        Notification: {
            budget?: string;
            consecutive_failures?: number;
            error?: string;
            external_id: string | null;
            id: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            read: boolean;
            reason?: string;
            reply_to?: string;
            run_id?: string;
            session_id: string;
            task_id: string;
            task_name: string;
            text: string;
            /** Format: date-time */
            timestamp: string;
            /** @enum {string} */
            type: "task_notification" | "task_warning" | "task_broken";
        };
        NotificationFrame: {
            budget?: string;
            consecutive_failures?: number;
            cursor: string;
            error?: string;
            external_id: string | null;
            id: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            reason?: string;
            reply_to?: string;
            run_id?: string;
            session_id: string;
            task_id: string;
            task_name: string;
            text: string;
            /** Format: date-time */
            timestamp: string;
            /** @enum {string} */
            type: "task_notification" | "task_warning" | "task_broken";
        };
        NotificationsReadFrame: {
            all: boolean;
            cursor: string;
            external_id: string | null;
            id: string;
            ids: string[];
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "notifications_read";
            unread: number;
        };
        OpenAiTool: {
            function: components["schemas"]["PlainTool"];
            /** @constant */
            type: "function";
        };
        OrgWebhook: {
            org: string;
            secret: string | null;
            /** @description The origin of its URL */
            target: string;
            /** Format: date-time */
            updated_at: string;
            warnings?: string[];
        };
        OrgWebhookChangedFrame: {
            cursor: string;
            external_id: string | null;
            id: string;
            metadata: components["schemas"]["JsonObject"];
            org: string;
            owner: string | null;
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "org_webhook_changed";
        };
        OverviewBucket: {
            cancelled: number;
            failed: number;
            input_tokens: number;
            lag_p50_ms: number | null;
            lag_p99_ms: number | null;
            output_tokens: number;
            skipped: number;
            /** Format: date-time */
            start: string;
            succeeded: number;
            timed_out: number;
        };
        PlainTool: {
            description: string;
            name: string;
            parameters: components["schemas"]["ToolArguments"];
        };
        Problem: {
            /** @description The field, the cause and an example */
            detail: string;
            field?: string;
            status: number;
            title: string;
            type: string;
        };
        Purge: {
            /** Format: date-time */
            finished_at: string | null;
            id: string;
            /** @enum {string} */
            kind: "user" | "task";
            /** Format: date-time */
            requested_at: string;
            /** @enum {string} */
            state: "erasing" | "erased" | "done";
            /** @description The user's name or the task's id */
            subject: string;
            url: string;
            warnings?: string[];
        };
        Query: {
            query: string;
        };
        QueryResult: {
            columns: string[];
            rows: components["schemas"]["JsonObject"][];
            types?: string[];
            warnings?: string[];
        };
        ReconciledFrame: {
            action: string;
            count: number;
            cursor: string;
            external_id: string | null;
            id: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            subjects: string[];
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "reconciled";
        };
        /**
         * @description Sent if this is the answer to an earlier request
         * @constant
         */
        Replayed: "true";
        /** @description The answer to a chat message */
        ResponseFrame: {
            agent?: string;
            cursor: string;
            external_id: string | null;
            id: string;
            message_id: string;
            metadata: components["schemas"]["JsonObject"];
            /** @description False if the text says why there is no answer */
            ok: boolean;
            owner: string | null;
            reply_to: string;
            session_id: string;
            text: string;
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "response";
            warnings?: string[];
        };
        /** @enum {string} */
        Role: "operator" | "admin" | "member" | "analyst";
        Route: {
            aliases: string[];
            description: string;
            id: string;
            role: components["schemas"]["Role"];
            schema: components["schemas"]["JsonSchema"];
            warnings?: string[];
        };
        Run: {
            attempt: number;
            /** @description When one run is shown */
            deliveries?: components["schemas"]["Delivery"][];
            /** @description The title of the task, in the list of all runs */
            display_name?: string;
            error: string | null;
            /** Format: date-time */
            finished_at: string | null;
            id: components["schemas"]["Id"];
            input: components["schemas"]["Json"];
            /** Format: date-time */
            last_slot: string;
            output: string | null;
            owner: string | null;
            reason: string | null;
            /** Format: date-time */
            retry_at: string | null;
            retry_of: string | null;
            revision: number;
            /** Format: date-time */
            scheduled_for: string;
            slot_count: number;
            /** Format: date-time */
            started_at: string | null;
            status: components["schemas"]["RunStatus"];
            step_results: components["schemas"]["StepResult"][];
            task_id: components["schemas"]["Id"];
            task_name: string;
            thread_id: string | null;
            token_count: number;
            totals: {
                [key: string]: number;
            };
            trigger: components["schemas"]["RunTrigger"];
            warnings?: string[];
        };
        RunDoneFrame: {
            cursor: string;
            error?: string | null;
            external_id: string | null;
            id: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            reason: string | null;
            run_id: components["schemas"]["Id"];
            status: components["schemas"]["RunStatus"];
            task_id: string;
            task_name: string;
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "run_done";
        };
        /** @description The other fields depend on `kind`, and a plugin may send any. */
        RunProgressFrame: {
            cursor: string;
            external_id: string | null;
            id: string;
            kind?: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            run_id: components["schemas"]["Id"];
            step?: number;
            step_path?: number[];
            task_id: string;
            task_name: string;
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "run_progress";
        } & {
            [key: string]: components["schemas"]["Json"];
        };
        RunStartedFrame: {
            attempt: number;
            cursor: string;
            external_id: string | null;
            id: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            run_id: components["schemas"]["Id"];
            task_id: string;
            task_name: string;
            /** Format: date-time */
            timestamp: string;
            trigger: components["schemas"]["RunTrigger"];
            /** @constant */
            type: "run_started";
        };
        /** @enum {string} */
        RunStatus: "queued" | "running" | "succeeded" | "failed" | "timed_out" | "cancelled" | "skipped";
        /** @enum {string} */
        RunTrigger: "scheduled" | "manual" | "backfill" | "stream";
        SocketQuery: {
            /** @description Resumes right after that frame; 0-0 is before the oldest event kept */
            cursor?: string;
            /** @description False leaves out text_delta frames */
            deltas?: boolean;
            /** @description Asks for a hello frame first */
            hello?: boolean;
            /**
             * @description Also the notifications of other sessions and users
             * @constant
             */
            scope?: "all";
        };
        /** @description One thing that a run did. One of the kind omitted has only a count. */
        Span: {
            arguments?: components["schemas"]["Json"];
            attempt: number;
            count?: number;
            delivery?: components["schemas"]["Delivery"];
            error?: string | null;
            /** Format: date-time */
            finished_at?: string | null;
            input_tokens?: number;
            /**
             * @example attempt
             * @example rows
             * @example step
             * @example model
             * @example tool
             * @example route
             * @example delivery
             * @example omitted
             */
            kind: string;
            name?: string;
            output_tokens?: number;
            reason?: string | null;
            result?: components["schemas"]["Json"];
            rows?: components["schemas"]["Json"];
            /** Format: date-time */
            started_at?: string | null;
            /**
             * @example running
             * @example succeeded
             * @example failed
             * @example skipped
             * @example interrupted
             * @example timed_out
             * @example cancelled
             */
            status?: string;
            step_path?: number[];
            truncated?: boolean;
            wait_ms?: number;
        };
        SpendRow: {
            cached_tokens: number;
            calls: number;
            display_name?: string | null;
            input_tokens: number;
            key: string;
            output_tokens: number;
        };
        StepResult: {
            duration_ms: number | null;
            error: string | null;
            /** Format: date-time */
            finished_at: string | null;
            result: components["schemas"]["Json"];
            route_id: string;
            /** Format: date-time */
            started_at: string | null;
            /** @enum {string} */
            status: "succeeded" | "failed" | "skipped" | "interrupted" | "not_run";
            step: number;
            truncated?: boolean;
            type: string;
        };
        Stream: {
            built_in: boolean;
            /** Format: date-time */
            created_at: string | null;
            hook: {
                verify: components["schemas"]["HookCheck"];
            } | null;
            /** Format: date-time */
            last_row_at: string | null;
            name: string;
            owner: string;
            rows: number;
            shared: boolean;
            warnings?: string[];
            writable: boolean;
        };
        /** @description The stream whose rows a task waits for */
        StreamCondition: {
            debounce?: components["schemas"]["Duration"];
            /** @description NAME or OWNER/NAME */
            stream: string;
            /** @example data.total > 100 */
            where?: string;
        };
        StreamRow: {
            cursor: string;
            data: components["schemas"]["JsonObject"];
            /** Format: date-time */
            received_at: string;
        };
        Target: {
            target?: string | null;
            type: components["schemas"]["ChannelType"];
        };
        Task: {
            break_after: number | null;
            config: components["schemas"]["JsonObject"];
            consecutive_failures: number;
            /** Format: date-time */
            created_at: string;
            description: string;
            display_name: string;
            enabled: boolean;
            /** Format: date-time */
            end_at: string | null;
            /** @description For If-Match */
            etag: string;
            /** @enum {string|null} */
            executor: "builtin" | "external" | null;
            /** @description How long the query must give rows before an alert fires */
            for: components["schemas"]["Duration"] | null;
            grace: components["schemas"]["Duration"] | null;
            id: components["schemas"]["Id"];
            into: string | null;
            jitter: components["schemas"]["Duration"] | null;
            max_catch_up: number | null;
            max_runs: number | null;
            metadata: components["schemas"]["JsonObject"];
            /** @enum {string|null} */
            missed: "run_once" | "skip" | "run_all" | null;
            /** @example Weather Report */
            name: string;
            /** @description After a write: the next slots */
            next?: string[];
            /** Format: date-time */
            next_run_at: string | null;
            notification_targets: components["schemas"]["Target"][];
            on: components["schemas"]["StreamCondition"] | null;
            only_on_change: boolean | null;
            org: string | null;
            /** @enum {string|null} */
            output_mode: "store_only" | "notify_on_failure" | "notify_always" | null;
            /** @enum {string|null} */
            overlap: "skip" | "queue" | "allow" | "replace" | null;
            owner: string | null;
            /** Format: date-time */
            paused_until: string | null;
            priority: number | null;
            prompt: string | null;
            /** @description The SQL of a SQL task */
            query: string | null;
            reply_to: string | null;
            retries: number | null;
            retry_backoff: components["schemas"]["Duration"] | null;
            revision: number;
            route_id: string;
            /**
             * @description May be null if the task has `on`
             * @example 0 9 * * MON-FRI
             * @example @every 15m
             * @example in 20 minutes
             */
            schedule: string | null;
            schedule_error: string | null;
            schedule_text: string;
            /** @description After a write: false if the task is stored but cannot fire */
            scheduled?: boolean;
            /** Format: date-time */
            start_at: string | null;
            state: components["schemas"]["TaskState"];
            system: boolean;
            timeout: components["schemas"]["Duration"] | null;
            timezone: string;
            /** Format: date-time */
            updated_at: string;
            warn_after: number | null;
            /** @description Why the request, though legal, may not be what was meant */
            warnings?: string[];
        };
        TaskChange: {
            /** @enum {string} */
            action: "create" | "update" | "pause" | "resume" | "break" | "delete" | "purge";
            actor: string | null;
            after: components["schemas"]["JsonObject"];
            agent: string | null;
            before: components["schemas"]["JsonObject"];
            /** Format: date-time */
            changed_at: string;
            token_id: string | null;
            via: string | null;
        };
        TaskChangedFrame: {
            /** @enum {string} */
            change: "created" | "updated" | "deleted";
            cursor: string;
            external_id: string | null;
            id: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            state: components["schemas"]["TaskState"];
            task_id: string;
            task_name: string;
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "task_changed";
        };
        /** @description It needs `schedule`, `on` or both. */
        TaskDefinition: {
            break_after?: number | null;
            /** @description The arguments of the route */
            config?: components["schemas"]["JsonObject"] | null;
            description?: string | null;
            display_name?: string | null;
            enabled?: boolean | null;
            /** Format: date-time */
            end_at?: string | null;
            /** @enum {string|null} */
            executor?: "builtin" | "external" | null;
            /** @description How long the query must give rows before an alert fires */
            for?: components["schemas"]["Duration"] | null;
            grace?: components["schemas"]["Duration"] | null;
            into?: string | null;
            jitter?: components["schemas"]["Duration"] | null;
            max_catch_up?: number | null;
            max_runs?: number | null;
            /** @description Comes back in the task's frames and webhooks */
            metadata?: components["schemas"]["JsonObject"] | null;
            /** @enum {string|null} */
            missed?: "run_once" | "skip" | "run_all" | null;
            /** @example Weather Report */
            name: string;
            notification_targets?: components["schemas"]["Target"][] | null;
            on?: components["schemas"]["StreamCondition"] | null;
            only_on_change?: boolean | null;
            /** @enum {string|null} */
            output_mode?: "store_only" | "notify_on_failure" | "notify_always" | null;
            /** @enum {string|null} */
            overlap?: "skip" | "queue" | "allow" | "replace" | null;
            owner?: string | null;
            /** Format: date-time */
            paused_until?: string | null;
            priority?: number | null;
            prompt?: string | null;
            /** @description The SQL of a SQL task */
            query?: string | null;
            reply_to?: string | null;
            retries?: number | null;
            retry_backoff?: components["schemas"]["Duration"] | null;
            route_id?: string | null;
            /**
             * @description May be null if the task has `on`
             * @example 0 9 * * MON-FRI
             * @example @every 15m
             * @example in 20 minutes
             */
            schedule?: string | null;
            /** Format: date-time */
            start_at?: string | null;
            timeout?: components["schemas"]["Duration"] | null;
            /** @example Europe/Berlin */
            timezone?: string | null;
            warn_after?: number | null;
        };
        /** @description Null puts a field back to its default. */
        TaskPatch: {
            break_after?: number | null;
            /** @description The arguments of the route */
            config?: components["schemas"]["JsonObject"] | null;
            description?: string | null;
            display_name?: string | null;
            enabled?: boolean | null;
            /** Format: date-time */
            end_at?: string | null;
            /** @enum {string|null} */
            executor?: "builtin" | "external" | null;
            /** @description How long the query must give rows before an alert fires */
            for?: components["schemas"]["Duration"] | null;
            grace?: components["schemas"]["Duration"] | null;
            into?: string | null;
            jitter?: components["schemas"]["Duration"] | null;
            max_catch_up?: number | null;
            max_runs?: number | null;
            /** @description Comes back in the task's frames and webhooks */
            metadata?: components["schemas"]["JsonObject"] | null;
            /** @enum {string|null} */
            missed?: "run_once" | "skip" | "run_all" | null;
            /** @example Weather Report */
            name?: string;
            notification_targets?: components["schemas"]["Target"][] | null;
            on?: components["schemas"]["StreamCondition"] | null;
            only_on_change?: boolean | null;
            /** @enum {string|null} */
            output_mode?: "store_only" | "notify_on_failure" | "notify_always" | null;
            /** @enum {string|null} */
            overlap?: "skip" | "queue" | "allow" | "replace" | null;
            owner?: string | null;
            /** Format: date-time */
            paused_until?: string | null;
            priority?: number | null;
            prompt?: string | null;
            /** @description The SQL of a SQL task */
            query?: string | null;
            reply_to?: string | null;
            retries?: number | null;
            retry_backoff?: components["schemas"]["Duration"] | null;
            route_id?: string | null;
            /**
             * @description May be null if the task has `on`
             * @example 0 9 * * MON-FRI
             * @example @every 15m
             * @example in 20 minutes
             */
            schedule?: string | null;
            /** Format: date-time */
            start_at?: string | null;
            timeout?: components["schemas"]["Duration"] | null;
            /** @example Europe/Berlin */
            timezone?: string | null;
            warn_after?: number | null;
        };
        /** @enum {string} */
        TaskState: "active" | "paused" | "broken" | "orphan" | "completed";
        /** @description More of a model's text, for a run or for a chat message. It is not stored. */
        TextDeltaFrame: {
            agent?: string;
            cursor: string;
            delta: string;
            external_id: string | null;
            id: string;
            message_id?: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            /** @description Discard the text so far */
            replace: boolean;
            reply_to?: string;
            run_id?: components["schemas"]["Id"];
            session_id?: string;
            step_path?: number[];
            task_id?: components["schemas"]["Id"];
            task_name?: string;
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "text_delta";
        };
        Thread: {
            /** Format: date-time */
            created_at: string;
            folder: string;
            id: string;
            message_count: number;
            org: string | null;
            owner: string | null;
            session_id: string | null;
            summarized: number;
            summary: string | null;
            task_id: string | null;
            title: string;
            /** Format: date-time */
            updated_at: string;
        };
        ThreadPage: {
            /** Format: date-time */
            created_at: string;
            folder: string;
            id: string;
            message_count: number;
            messages: components["schemas"]["Message"][];
            next_cursor: string | null;
            org: string | null;
            owner: string | null;
            session_id: string | null;
            summarized: number;
            summary: string | null;
            task_id: string | null;
            title: string;
            /** Format: date-time */
            updated_at: string;
            warnings?: string[];
        };
        Token: {
            agent: string | null;
            /** Format: date-time */
            created_at: string;
            /** Format: date-time */
            expires_at: string | null;
            id: string;
            label: string;
            /** Format: date-time */
            last_used_at: string | null;
            /** @description Null for a token with all of its user's rights */
            scopes: components["schemas"]["TokenScope"][] | null;
        };
        /** @enum {string} */
        TokenScope: "notifications" | "chat" | "tasks:read" | "tasks:write" | "streams:read" | "streams:write";
        ToolArguments: {
            additionalProperties: boolean;
            properties: {
                [key: string]: components["schemas"]["JsonSchema"];
            };
            required: string[];
            /** @constant */
            type: "object";
        };
        ToolResult: {
            data: components["schemas"]["Json"];
            ok: boolean;
            /** @description For the model */
            text: string;
            warnings?: string[];
        };
        User: {
            bytes_per_day: number | null;
            /** Format: date-time */
            created_at: string;
            daily_token_budget: number | null;
            deliveries_per_minute: number | null;
            email: string | null;
            /**
             * @description The user's id in your own product
             * @example auth0|42
             */
            external_id: string | null;
            fires_per_minute: number | null;
            max_tasks: number | null;
            min_interval: components["schemas"]["Duration"] | null;
            name: string;
            open_sockets: number | null;
            org: string;
            requests_per_second: number | null;
            role: components["schemas"]["Role"];
            runs_at_once: number | null;
            timezone: string;
            tokens: components["schemas"]["Token"][];
            warnings?: string[];
        };
        UserChangedFrame: {
            cursor: string;
            external_id: string | null;
            id: string;
            metadata: components["schemas"]["JsonObject"];
            owner: string | null;
            /** Format: date-time */
            timestamp: string;
            /** @constant */
            type: "user_changed";
            user: string;
        };
        UserDefinition: {
            bytes_per_day?: number | null;
            daily_token_budget?: number | null;
            deliveries_per_minute?: number | null;
            email?: string | null;
            /**
             * @description The user's id in your own product
             * @example auth0|42
             */
            external_id?: string | null;
            fires_per_minute?: number | null;
            max_tasks?: number | null;
            min_interval?: components["schemas"]["Duration"] | null;
            name: string;
            open_sockets?: number | null;
            org?: string;
            requests_per_second?: number | null;
            role?: components["schemas"]["Role"];
            runs_at_once?: number | null;
            timezone?: string | null;
        };
        UserPatch: {
            bytes_per_day?: number | null;
            daily_token_budget?: number | null;
            deliveries_per_minute?: number | null;
            email?: string | null;
            /**
             * @description The user's id in your own product
             * @example auth0|42
             */
            external_id?: string | null;
            fires_per_minute?: number | null;
            max_tasks?: number | null;
            min_interval?: components["schemas"]["Duration"] | null;
            open_sockets?: number | null;
            requests_per_second?: number | null;
            role?: components["schemas"]["Role"];
            runs_at_once?: number | null;
            timezone?: string | null;
        };
    };
    responses: {
        /** @description A refusal or a failure */
        Problem: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
    };
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    get: {
        parameters: {
            query?: {
                query?: string;
                sign_in?: string;
                token?: string;
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["JsonObject"];
                    "text/html": string;
                    "text/plain": string;
                };
            };
            /** @description Signed in */
            303: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description A refusal or a failure */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                    "text/html": string;
                    "text/plain": string;
                };
            };
        };
    };
    post: {
        parameters: {
            query?: {
                compress?: boolean;
                database?: string;
                default_format?: string;
                password?: string;
                query?: string;
            };
            header?: {
                "X-ClickHouse-Database"?: string;
                "X-ClickHouse-Format"?: string;
                "X-ClickHouse-Key"?: string;
            };
            path?: never;
        };
        requestBody: {
            content: {
                "text/plain": string;
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    "X-ClickHouse-Format"?: string;
                    "X-ClickHouse-Summary"?: string;
                    "X-ClickHouse-Timezone"?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["JsonObject"];
                    "text/plain": string;
                };
            };
            /** @description A refusal or a failure */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                    "text/plain": string;
                };
            };
        };
    };
    get_activity: {
        parameters: {
            query?: {
                tasks?: string;
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        tasks: {
                            [key: string]: components["schemas"]["Activity"];
                        };
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_channels: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        channels: {
                            addresses: string[];
                            configured: boolean;
                            fault: string | null;
                            setting: string | null;
                            type: components["schemas"]["ChannelType"];
                        }[];
                        warnings?: string[];
                        webhook_secret: string | null;
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_deliveries: {
        parameters: {
            query?: {
                cursor?: components["schemas"]["Cursor"];
                limit?: components["schemas"]["Limit"];
                status?: components["schemas"]["DeliveryStatus"];
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        deliveries: components["schemas"]["Delivery"][];
                        next_cursor: string | null;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_deliveries_by_delivery_resend: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                delivery: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Delivery"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_failures: {
        parameters: {
            query?: {
                cause?: string;
                from?: string;
                owner?: string;
                q?: string;
                reason?: string;
                status?: string;
                task?: string;
                task_id?: string;
                to?: string;
                trigger?: components["schemas"]["RunTrigger"];
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        causes: components["schemas"]["FailureCause"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_folders: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        folders: {
                            name: string;
                            threads: number;
                        }[];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_memory: {
        parameters: {
            query?: {
                org?: string;
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        operators_text?: string;
                        text: string;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    put_memory: {
        parameters: {
            query?: {
                org?: string;
            };
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Note"];
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        operators_text?: string;
                        text: string;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_models: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        characters: {
                            name: string;
                            prompt: string;
                        }[];
                        models: {
                            default: boolean;
                            model: string;
                            name: string;
                            provider: string;
                        }[];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_models_check: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    model?: string;
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Health"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_notifications: {
        parameters: {
            query?: {
                cursor?: components["schemas"]["Cursor"];
                limit?: components["schemas"]["Limit"];
                unread?: boolean;
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        next_cursor: string | null;
                        notifications: components["schemas"]["Notification"][];
                        unread: number;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_notifications_read: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    all?: boolean;
                    ids?: string[];
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        unread: number;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_notifications_unread: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        unread: number;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_orgs_by_org_webhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                org: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["OrgWebhook"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    put_orgs_by_org_webhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                org: string;
            };
        };
        requestBody: {
            content: {
                "application/json": {
                    rotate_secret?: boolean;
                    url: string;
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["OrgWebhook"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    delete_orgs_by_org_webhook: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                org: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        deleted: boolean;
                        org: string;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_overview: {
        parameters: {
            query?: {
                window?: "1h" | "24h" | "7d";
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        buckets: components["schemas"]["OverviewBucket"][];
                        step: components["schemas"]["Duration"];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_purges_by_purge: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                purge: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Purge"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_routes: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        routes: components["schemas"]["Route"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_routes_by_route: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                route: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Route"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_runs: {
        parameters: {
            query?: {
                cause?: string;
                cursor?: components["schemas"]["Cursor"];
                from?: string;
                limit?: components["schemas"]["Limit"];
                owner?: string;
                q?: string;
                reason?: string;
                status?: string;
                task?: string;
                task_id?: string;
                to?: string;
                trigger?: components["schemas"]["RunTrigger"];
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        next_cursor: string | null;
                        runs: components["schemas"]["Run"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_runs_by_run: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                run: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Run"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_runs_by_run_cancel: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                run: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Run"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_runs_by_run_renew: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                run: string;
            };
        };
        requestBody: {
            content: {
                "application/json": {
                    attempt: number;
                    lease?: components["schemas"]["Duration"];
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Lease"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_runs_by_run_result: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                run: string;
            };
        };
        requestBody: {
            content: {
                "application/json": {
                    attempt: number;
                    error?: string;
                    output?: string;
                    silent?: boolean;
                    token_count?: number;
                    totals?: {
                        [key: string]: number;
                    };
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Run"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_runs_by_run_trace: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                run: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        run: components["schemas"]["Run"];
                        spans: components["schemas"]["Span"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_runs_claim: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: {
            content: {
                "application/json": {
                    all?: boolean;
                    lease?: components["schemas"]["Duration"];
                    wait?: components["schemas"]["Duration"];
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Assignment"];
                };
            };
            /** @description No run came in time */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            default: components["responses"]["Problem"];
        };
    };
    post_runs_retry: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    ids: string[];
                };
            };
        };
        responses: {
            /** @description Done */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        runs: components["schemas"]["Run"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_schedules_preview: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    count?: number;
                    /** Format: date-time */
                    from?: string;
                    schedule: string;
                    timezone?: string;
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        next: string[];
                        schedule_text: string;
                        timezone: string;
                        /** @description Why the request, though legal, may not be what was meant */
                        warnings: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_secrets: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        secrets: {
                            hosts: string[];
                            name: string;
                        }[];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_sign_in_links: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** Format: date-time */
                        expires_at: string;
                        url: string;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_spend: {
        parameters: {
            query?: {
                by?: "owner" | "task" | "model" | "day";
                window?: components["schemas"]["Duration"];
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        spend: components["schemas"]["SpendRow"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_sql: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Query"];
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["QueryResult"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_sql_follow: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Query"];
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/x-ndjson": string;
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_stats: {
        parameters: {
            query?: {
                window?: components["schemas"]["Duration"];
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        runs: {
                            cancelled: number;
                            failed: number;
                            queued: number;
                            running: number;
                            skipped: number;
                            succeeded: number;
                            timed_out: number;
                            total: number;
                        };
                        tasks: {
                            active: number;
                            broken: number;
                            completed: number;
                            orphan: number;
                            paused: number;
                            total: number;
                        };
                        token_count: number;
                        warnings?: string[];
                        window: components["schemas"]["Duration"];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_status: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        checks: {
                            detail: string;
                            name: string;
                            ok: boolean;
                        }[];
                        dependencies: {
                            error: string | null;
                            kind: string;
                            name: string;
                            /** Format: date-time */
                            since: string | null;
                            /** @enum {string} */
                            status: "ok" | "degraded";
                        }[];
                        ok: boolean;
                        /** @enum {string} */
                        status: "ok" | "degraded" | "failing";
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_streams: {
        parameters: {
            query?: {
                cursor?: components["schemas"]["Cursor"];
                limit?: components["schemas"]["Limit"];
                owner?: string;
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        next_cursor: string | null;
                        streams: components["schemas"]["Stream"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_streams_by_name: {
        parameters: {
            query?: {
                owner?: string;
            };
            header?: never;
            path: {
                name: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        built_in: boolean;
                        /** Format: date-time */
                        created_at: string | null;
                        fields: {
                            path: string;
                            types: string[];
                        }[];
                        hook: {
                            verify: components["schemas"]["HookCheck"];
                        } | null;
                        /** Format: date-time */
                        last_row_at: string | null;
                        name: string;
                        owner: string;
                        rows: number;
                        shared: boolean;
                        warnings?: string[];
                        writable: boolean;
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_streams_by_name: {
        parameters: {
            query?: {
                owner?: string;
            };
            header?: {
                "Idempotency-Key"?: components["schemas"]["IdempotencyKey"];
            };
            path: {
                name: string;
            };
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["JsonObject"] | components["schemas"]["JsonObject"][];
                "application/x-ndjson": string;
            };
        };
        responses: {
            /** @description Done */
            202: {
                headers: {
                    "Idempotent-Replayed"?: components["schemas"]["Replayed"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        accepted: number;
                        stream: string;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    delete_streams_by_name: {
        parameters: {
            query?: {
                owner?: string;
            };
            header?: never;
            path: {
                name: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        deleted: boolean;
                        name: string;
                        owner: string;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    patch_streams_by_name: {
        parameters: {
            query?: {
                owner?: string;
            };
            header?: never;
            path: {
                name: string;
            };
        };
        requestBody: {
            content: {
                "application/json": {
                    shared: boolean;
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Stream"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_streams_by_name_hook: {
        parameters: {
            query?: {
                owner?: string;
            };
            header?: never;
            path: {
                name: string;
            };
        };
        requestBody?: {
            content: {
                "application/json": {
                    secret?: string;
                    verify?: components["schemas"]["HookCheck"];
                };
            };
        };
        responses: {
            /** @description Done */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        name: string;
                        owner: string;
                        url: string;
                        verify: components["schemas"]["HookCheck"];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    delete_streams_by_name_hook: {
        parameters: {
            query?: {
                owner?: string;
            };
            header?: never;
            path: {
                name: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Stream"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_streams_by_name_rows: {
        parameters: {
            query?: {
                cursor?: string;
                limit?: components["schemas"]["Limit"];
                owner?: string;
                wait?: components["schemas"]["Duration"];
            };
            header?: never;
            path: {
                name: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        next_cursor: string;
                        rows: components["schemas"]["StreamRow"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_task_definitions: {
        parameters: {
            query?: {
                cursor?: components["schemas"]["Cursor"];
                failing?: boolean;
                limit?: components["schemas"]["Limit"];
                owner?: string;
                q?: string;
                route_id?: string;
                sort?: string;
                state?: components["schemas"]["TaskState"];
                unfinished?: boolean;
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        next_cursor: string | null;
                        tasks: components["schemas"]["TaskDefinition"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_task_trigger: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    prompt?: string;
                    /** Format: date-time */
                    scheduled_for?: string;
                    task_id: components["schemas"]["Id"];
                    task_name?: string;
                    trigger_type?: string;
                };
                "application/x-ndjson": string;
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        execution_id: components["schemas"]["Id"];
                        session_id: string;
                        status: string;
                        warnings?: string[];
                    };
                    "application/x-ndjson": string;
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_tasks: {
        parameters: {
            query?: {
                cursor?: components["schemas"]["Cursor"];
                failing?: boolean;
                limit?: components["schemas"]["Limit"];
                owner?: string;
                q?: string;
                route_id?: string;
                sort?: string;
                state?: components["schemas"]["TaskState"];
                total?: boolean;
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        next_cursor: string | null;
                        tasks: components["schemas"]["Task"][];
                        total?: number;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_tasks: {
        parameters: {
            query?: never;
            header?: {
                "Idempotency-Key"?: components["schemas"]["IdempotencyKey"];
            };
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["TaskDefinition"];
            };
        };
        responses: {
            /** @description Done */
            201: {
                headers: {
                    ETag?: string;
                    "Idempotent-Replayed"?: components["schemas"]["Replayed"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Task"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_tasks_by_task: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                task: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    ETag?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Task"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    delete_tasks_by_task: {
        parameters: {
            query?: {
                purge?: boolean;
            };
            header?: {
                "If-Match"?: string;
            };
            path: {
                task: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        deleted: boolean;
                        id: components["schemas"]["Id"];
                        name: string;
                        purge?: components["schemas"]["Purge"];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    patch_tasks_by_task: {
        parameters: {
            query?: never;
            header?: {
                "If-Match"?: string;
            };
            path: {
                task: string;
            };
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["TaskPatch"];
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    ETag?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Task"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_tasks_by_task_backfill: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                task: string;
            };
        };
        requestBody: {
            content: {
                "application/json": {
                    /** Format: date-time */
                    from: string;
                    /** Format: date-time */
                    to: string;
                };
            };
        };
        responses: {
            /** @description Done */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        passed_over: number;
                        queued: number;
                        runs: components["schemas"]["Run"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_tasks_by_task_explain: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                task: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        id: components["schemas"]["Id"];
                        name: string;
                        next: string[];
                        schedule_sql: string;
                        schedule_text: string;
                        sql: string;
                        state: components["schemas"]["TaskState"];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_tasks_by_task_history: {
        parameters: {
            query?: {
                cursor?: components["schemas"]["Cursor"];
                limit?: components["schemas"]["Limit"];
            };
            header?: never;
            path: {
                task: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        changes: components["schemas"]["TaskChange"][];
                        next_cursor: string | null;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_tasks_by_task_pause: {
        parameters: {
            query?: never;
            header?: {
                "If-Match"?: string;
            };
            path: {
                task: string;
            };
        };
        requestBody?: {
            content: {
                "application/json": {
                    /** @description A time or a duration */
                    until?: string;
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    ETag?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Task"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_tasks_by_task_resume: {
        parameters: {
            query?: never;
            header?: {
                "If-Match"?: string;
            };
            path: {
                task: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    ETag?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Task"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_tasks_by_task_run: {
        parameters: {
            query?: never;
            header?: {
                "Idempotency-Key"?: components["schemas"]["IdempotencyKey"];
            };
            path: {
                task: string;
            };
        };
        requestBody?: {
            content: {
                "application/json": {
                    input?: components["schemas"]["Json"];
                };
            };
        };
        responses: {
            /** @description Done */
            202: {
                headers: {
                    "Idempotent-Replayed"?: components["schemas"]["Replayed"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Run"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_tasks_by_task_runs: {
        parameters: {
            query?: {
                cursor?: components["schemas"]["Cursor"];
                limit?: components["schemas"]["Limit"];
                status?: components["schemas"]["RunStatus"];
            };
            header?: never;
            path: {
                task: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        next_cursor: string | null;
                        runs: components["schemas"]["Run"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_tasks_apply: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    dry_run?: boolean;
                    tasks: components["schemas"]["TaskDefinition"][];
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        dry_run: boolean;
                        tasks: components["schemas"]["Applied"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_tasks_backtest: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    for?: components["schemas"]["Duration"] | null;
                    /** Format: date-time */
                    from: string;
                    on?: components["schemas"]["StreamCondition"] | null;
                    only_on_change?: boolean | null;
                    query?: string | null;
                    schedule?: string | null;
                    task?: string;
                    timezone?: string | null;
                    /** Format: date-time */
                    to?: string;
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Backtest"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_tasks_batch: {
        parameters: {
            query?: never;
            header?: {
                "Idempotency-Key"?: components["schemas"]["IdempotencyKey"];
            };
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    tasks: components["schemas"]["TaskDefinition"][];
                };
            };
        };
        responses: {
            /** @description Done */
            201: {
                headers: {
                    "Idempotent-Replayed"?: components["schemas"]["Replayed"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        tasks: components["schemas"]["Task"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_tasks_bulk: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    /** @enum {string} */
                    action: "pause" | "resume" | "run" | "delete";
                    ids: string[];
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        results: components["schemas"]["BulkResult"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_threads: {
        parameters: {
            query?: {
                cursor?: components["schemas"]["Cursor"];
                folder?: string;
                limit?: components["schemas"]["Limit"];
                task_id?: string;
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        next_cursor: string | null;
                        threads: components["schemas"]["Thread"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_threads_by_thread: {
        parameters: {
            query?: {
                cursor?: string;
                limit?: components["schemas"]["Limit"];
            };
            header?: never;
            path: {
                thread: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ThreadPage"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    delete_threads_by_thread: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                thread: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        deleted: boolean;
                        id: string;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_tools: {
        parameters: {
            query?: {
                format?: "plain" | "openai" | "anthropic";
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        tools: (components["schemas"]["PlainTool"] | components["schemas"]["OpenAiTool"] | components["schemas"]["AnthropicTool"])[];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_tools_by_tool: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                tool: string;
            };
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["JsonObject"] | string;
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ToolResult"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_upcoming: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        hours: {
                            slots: number;
                            /** Format: date-time */
                            start: string;
                        }[];
                        next: {
                            display_name: string;
                            /** Format: date-time */
                            due_at: string;
                            task_id: components["schemas"]["Id"];
                        }[];
                        partial: boolean;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_users: {
        parameters: {
            query?: {
                cursor?: components["schemas"]["Cursor"];
                external_id?: string;
                limit?: components["schemas"]["Limit"];
                org?: string;
            };
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        next_cursor: string | null;
                        users: components["schemas"]["User"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_users: {
        parameters: {
            query?: never;
            header?: {
                "Idempotency-Key"?: components["schemas"]["IdempotencyKey"];
            };
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["UserDefinition"];
            };
        };
        responses: {
            /** @description Done */
            201: {
                headers: {
                    "Idempotent-Replayed"?: components["schemas"]["Replayed"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["CreatedUser"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_users_by_user: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                user: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["User"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    delete_users_by_user: {
        parameters: {
            query?: {
                purge?: boolean;
            };
            header?: never;
            path: {
                user: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        deleted: boolean;
                        name: string;
                        purge?: components["schemas"]["Purge"];
                        warnings?: string[];
                    };
                };
            };
            /** @description Done */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        deleted: boolean;
                        name: string;
                        purge?: components["schemas"]["Purge"];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    patch_users_by_user: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                user: string;
            };
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["UserPatch"];
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["User"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_users_by_user_limits: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                user: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        limits: {
                            burst: number | null;
                            limit: number | null;
                            name: string;
                            overridden: boolean;
                            used: number;
                        }[];
                        user: string;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_users_by_user_rules: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                user: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Note"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    put_users_by_user_rules: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                user: string;
            };
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Note"];
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Note"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_users_by_user_tokens: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                user: string;
            };
        };
        requestBody?: {
            content: {
                "application/json": {
                    agent?: string;
                    /** @description Seconds, or a duration */
                    expires_in?: number | components["schemas"]["Duration"];
                    label?: string;
                    scopes?: components["schemas"]["TokenScope"][];
                };
            };
        };
        responses: {
            /** @description Done */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["IssuedToken"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    delete_users_by_user_tokens_by_token: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                token: string;
                user: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        id: string;
                        revoked: boolean;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_users_batch: {
        parameters: {
            query?: never;
            header?: {
                "Idempotency-Key"?: components["schemas"]["IdempotencyKey"];
            };
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    users: components["schemas"]["UserDefinition"][];
                };
            };
        };
        responses: {
            /** @description Done */
            201: {
                headers: {
                    "Idempotent-Replayed"?: components["schemas"]["Replayed"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        users: components["schemas"]["CreatedUser"][];
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_assets_by_file: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                file: string;
            };
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "font/woff2": string;
                    "image/svg+xml": string;
                    "text/css": string;
                    "text/javascript": string;
                    "text/plain": string;
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_chat: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    session_id?: string;
                    text: string;
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ResponseFrame"];
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_health: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        status: string;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_hooks_by_secret: {
        parameters: {
            query?: never;
            header?: {
                "Idempotency-Key"?: components["schemas"]["IdempotencyKey"];
                "Stripe-Signature"?: string;
                "webhook-id"?: string;
                "webhook-signature"?: string;
                "webhook-timestamp"?: string;
                "X-GitHub-Delivery"?: string;
                "X-GitHub-Event"?: string;
                "X-Hub-Signature-256"?: string;
            };
            path: {
                secret: string;
            };
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["JsonObject"] | components["schemas"]["JsonObject"][];
                "application/x-ndjson": string;
                "application/x-www-form-urlencoded": {
                    payload: string;
                };
            };
        };
        responses: {
            /** @description Done */
            202: {
                headers: {
                    "Idempotent-Replayed"?: components["schemas"]["Replayed"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        accepted: number;
                        stream: string;
                        warnings?: string[];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    post_mcp: {
        parameters: {
            query?: never;
            header?: {
                "MCP-Protocol-Version"?: string;
            };
            path?: never;
        };
        requestBody: {
            content: {
                "application/json": {
                    id?: string | number;
                    /** @constant */
                    jsonrpc: "2.0";
                    method: string;
                    params?: components["schemas"]["JsonObject"];
                };
            };
        };
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        error?: {
                            code: number;
                            data?: components["schemas"]["Json"];
                            message: string;
                        };
                        id?: string | number | null;
                        /** @constant */
                        jsonrpc: "2.0";
                        result?: components["schemas"]["JsonObject"];
                        warnings?: string[];
                    };
                };
            };
            /** @description The message needs no answer */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            default: components["responses"]["Problem"];
        };
    };
    get_metrics: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/plain": string;
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_openapi_json: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        components: components["schemas"]["JsonObject"];
                        info: components["schemas"]["JsonObject"];
                        openapi: string;
                        paths: components["schemas"]["JsonObject"];
                        security: components["schemas"]["JsonObject"][];
                        warnings?: string[];
                        "x-websocket": components["schemas"]["JsonObject"];
                    };
                };
            };
            default: components["responses"]["Problem"];
        };
    };
    get_ping: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/plain": string;
                };
            };
            /** @description A refusal or a failure */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                    "text/plain": string;
                };
            };
        };
    };
    post_sign_in: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody: {
            content: {
                "application/x-www-form-urlencoded": {
                    token: string;
                };
            };
        };
        responses: {
            /** @description Signed in */
            303: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description A refusal or a failure */
            default: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["Problem"];
                    "text/html": string;
                };
            };
        };
    };
    post_sign_out: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Signed out */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            default: components["responses"]["Problem"];
        };
    };
}
