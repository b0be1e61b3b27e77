# What http/OpenApi adds to the server's list of routes. OpenApiTest holds it to real answers.
openapi: 3.1.0
info:
  title: Tickhouse
  description: A SQL-native scheduler for AI agents. Events come over the WebSocket at /ws/{session_id}.
security:
  - token: []

components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  responses:
    Problem:
      description: A refusal or a failure
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
  schemas:
    Problem:
      type: object
      required: [type, title, status, detail]
      properties:
        type: &text {type: string}
        title: *text
        status: &integer {type: integer}
        detail: {type: string, description: "The field, the cause and an example"}
        field: *text

    TaskPatch:
      type: object
      description: Null puts a field back to its default.
      properties: &task-fields
        name: {type: string, examples: [Weather Report]}
        display_name: &maybe-text {type: [string, "null"]}
        description: *maybe-text
        owner: *maybe-text
        schedule: {type: string, examples: [0 9 * * MON-FRI, "@every 15m", in 20 minutes]}
        timezone: {type: [string, "null"], examples: [Europe/Berlin]}
        prompt: *maybe-text
        route_id: *maybe-text
        config: {type: [object, "null"], description: The arguments of the route}
        enabled: &maybe-boolean {type: [boolean, "null"]}
        query: {type: [string, "null"], description: The SQL of a SQL task}
        only_on_change: *maybe-boolean
        into: *maybe-text
        for: *maybe-text
        "on": {type: [object, "null"]}
        metadata: {type: [object, "null"]}
        executor: {type: [string, "null"], enum: [builtin, external, null]}
        reply_to: *maybe-text
        output_mode: {type: [string, "null"], enum: [store_only, notify_on_failure, notify_always, null]}
        notification_targets:
          type: [array, "null"]
          items:
            type: object
            required: [type]
            properties: {type: &channel {type: string, enum: [telegram, email, sms, webhook]}, target: *maybe-text}
        missed: {type: [string, "null"], enum: [run_once, skip, run_all, null]}
        grace: &duration {type: [string, "null"], examples: [90s, 1h30m]}
        max_catch_up: &maybe-integer {type: [integer, "null"]}
        overlap: {type: [string, "null"], enum: [skip, queue, allow, replace, null]}
        timeout: *duration
        retries: *maybe-integer
        retry_backoff: *duration
        priority: *maybe-integer
        jitter: *duration
        start_at: &maybe-instant {type: [string, "null"], format: date-time}
        end_at: *maybe-instant
        max_runs: *maybe-integer
        warn_after: *maybe-integer
        break_after: *maybe-integer

    TaskDefinition:
      $ref: "#/components/schemas/TaskPatch"
      required: [name, schedule]

    Task:
      type: object
      required: [id, name, display_name, schedule, schedule_text, timezone, route_id, enabled, state, next_run_at, created_at, updated_at]
      properties:
        <<: *task-fields
        id: &id {type: string, pattern: "^[0-9A-Z]{26}$"}
        org: *maybe-text
        system: &boolean {type: boolean}
        schedule_text: *text
        state: &state {type: string, enum: [active, paused, broken, orphan, completed]}
        next_run_at: *maybe-instant
        consecutive_failures: *integer
        schedule_error: *maybe-text
        revision: *integer
        created_at: &instant {type: string, format: date-time}
        updated_at: *instant
        scheduled: {type: boolean, description: "After a write: false if the task is stored but cannot fire"}
        next: {type: array, items: *instant, description: "After a write: the next slots"}
        warnings: &warnings {type: array, items: *text, description: "Why the schedule, though legal, may not be what was meant"}

    Applied:
      type: object
      required: [name, owner, action, changes]
      properties:
        name: *text
        owner: *text
        action: {type: string, enum: [create, update, unchanged]}
        schedule_text: *text
        schedule_error: *maybe-text
        changes:
          type: object
          additionalProperties: {type: object, properties: {from: {}, to: {}}}

    Run:
      type: object
      required: [id, task_id, trigger, scheduled_for, started_at, finished_at, status, reason, attempt, output]
      properties:
        id: *id
        task_id: *id
        task_name: *text
        revision: *integer
        trigger: {type: string, enum: [scheduled, manual, backfill]}
        scheduled_for: *instant
        last_slot: *instant
        slot_count: *integer
        started_at: *maybe-instant
        finished_at: *maybe-instant
        status: &status {type: string, enum: [queued, running, succeeded, failed, timed_out, cancelled, skipped]}
        reason: *maybe-text
        error: *maybe-text
        attempt: *integer
        retry_at: *maybe-instant
        output: *maybe-text
        thread_id: *maybe-text
        token_count: *integer
        step_results: {type: array, items: {type: object}}
        totals: {type: object, additionalProperties: *integer}
        deliveries: {type: array, items: {$ref: "#/components/schemas/Delivery"}, description: When one run is shown}

    Delivery:
      type: object
      required: [id, channel, target, status, attempts]
      properties:
        id: *text
        event_id: *text
        event_type: *text
        channel: *channel
        target: *text
        status: &delivery-status {type: string, enum: [pending, sent, failed]}
        attempts: *integer
        error: *maybe-text
        next_attempt_at: *maybe-instant
        run_id: *maybe-text
        task_id: *maybe-text
        task_name: *maybe-text
        owner: *maybe-text
        created_at: *instant
        updated_at: *instant

    UserPatch:
      type: object
      properties: &user-fields
        role: {type: string, enum: [operator, admin, member, analyst]}
        timezone: *maybe-text
        email: *maybe-text
        max_tasks: *maybe-integer
        min_interval: *duration
        daily_token_budget: *maybe-integer

    User:
      type: object
      required: [name, org, role, timezone, tokens, created_at]
      properties:
        <<: *user-fields
        name: *text
        org: *text
        tokens: {type: array, items: {$ref: "#/components/schemas/Token"}}
        created_at: *instant
        token: &secret {type: string, description: Only when it has just been made}
        token_id: *text

    Token:
      type: object
      required: [id, label, created_at]
      properties: {id: *text, label: *text, agent: *maybe-text, created_at: *instant, token: *secret}

# By method and path. `query` has the schemas of the query's parameters; `body` and `answer` are a schema or the name
# of one above; `status` is that of the answer, 200 by default.
x-routes:
  GET /health:
    security: []
    answer: {type: object, properties: {status: *text}}
  GET /api/v1/status:
    answer:
      type: object
      properties:
        ok: *boolean
        checks: {type: array, items: {type: object, properties: {name: *text, ok: *boolean, detail: *text}}}
  POST /api/v1/schedules/preview:
    body:
      type: object
      required: [schedule]
      properties: {schedule: *text, timezone: *text, from: *instant, count: *integer}
    answer: {type: object, properties: {schedule_text: *text, timezone: *text, next: {type: array, items: *instant}, warnings: *warnings}}

  POST /api/v1/tasks: {body: TaskDefinition, status: 201, answer: Task}
  POST /api/v1/tasks/batch:
    body:
      type: object
      required: [tasks]
      properties:
        tasks: &definitions {type: array, maxItems: 10000, items: {$ref: "#/components/schemas/TaskDefinition"}}
    status: 201
    answer:
      type: object
      properties:
        tasks: &tasks {type: array, items: {$ref: "#/components/schemas/Task"}}
  POST /api/v1/tasks/apply:
    body: {type: object, required: [tasks], properties: {tasks: *definitions, dry_run: *boolean}}
    answer:
      type: object
      properties: {dry_run: *boolean, tasks: {type: array, items: {$ref: "#/components/schemas/Applied"}}}
  GET /api/v1/tasks:
    query: &task-filters
      state: *state
      owner: *text
      route_id: *text
      q: {type: string, description: Text in the name or description}
      limit: &limit {type: integer, minimum: 1, default: 100, description: "Cut to 1,000"}
      cursor: &cursor {type: string, description: The next_cursor of the page before}
    answer: {type: object, properties: {tasks: *tasks, next_cursor: *maybe-text}}
  GET /api/v1/task-definitions:
    query: {<<: *task-filters, unfinished: *boolean}
    answer: {type: object, properties: {tasks: *definitions, next_cursor: *maybe-text}}
  GET /api/v1/tasks/{task}: {answer: Task}
  PATCH /api/v1/tasks/{task}: {body: TaskPatch, answer: Task}
  POST /api/v1/tasks/{task}/pause: {answer: Task}
  POST /api/v1/tasks/{task}/resume: {answer: Task}
  DELETE /api/v1/tasks/{task}:
    query: {purge: *boolean}
    answer: {type: object, properties: {id: *id, name: *text, deleted: *boolean}}

  POST /api/v1/tasks/{task}/run: {status: 202, answer: Run}
  POST /api/v1/tasks/{task}/backfill:
    body: {type: object, required: [from, to], properties: {from: *instant, to: *instant}}
    status: 202
    answer:
      type: object
      properties:
        queued: *integer
        passed_over: *integer
        runs: &runs {type: array, items: {$ref: "#/components/schemas/Run"}}
  GET /api/v1/tasks/{task}/runs:
    query: {status: *status, limit: *limit, cursor: *cursor}
    answer: {type: object, properties: {runs: *runs, next_cursor: *maybe-text}}
  GET /api/v1/runs/{run}: {answer: Run}
  POST /api/v1/runs/{run}/cancel: {answer: Run}
  GET /api/v1/deliveries:
    query: {status: *delivery-status, limit: *limit, cursor: *cursor}
    answer:
      type: object
      properties: {deliveries: {type: array, items: {$ref: "#/components/schemas/Delivery"}}, next_cursor: *maybe-text}
  POST /api/v1/task-trigger:
    body:
      type: object
      required: [task_id]
      properties: {task_id: *id, task_name: *text, prompt: *text, trigger_type: *text, scheduled_for: *instant}
    answer: {type: object, properties: {execution_id: *id, session_id: *text, status: *text}}

  POST /api/v1/users:
    body: {type: object, required: [name], properties: {<<: *user-fields, name: *text, org: *text}}
    status: 201
    answer: User
  GET /api/v1/users:
    answer:
      type: object
      properties: {users: {type: array, items: {$ref: "#/components/schemas/User"}}, next_cursor: *maybe-text}
  GET /api/v1/users/{user}: {answer: User}
  PATCH /api/v1/users/{user}: {body: UserPatch, answer: User}
  POST /api/v1/users/{user}/tokens:
    body: {type: object, properties: {label: *text, agent: *text}}
    status: 201
    answer: Token

  POST /api/v1/tools/{tool}:
    body: {type: object, description: "The arguments, as GET /api/v1/tools describes them"}
    answer: {type: object, required: [ok, text], properties: {ok: *boolean, text: *text, data: {}}}
  POST /api/v1/sql:
    body: {type: object, required: [query], properties: {query: *text}}
    answer:
      type: object
      required: [columns, rows]
      properties: {columns: &texts {type: array, items: *text}, types: *texts, rows: {type: array, items: {type: object}}}
