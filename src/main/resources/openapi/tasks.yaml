schemas:
  TaskState: {type: string, enum: [active, paused, broken, orphan, completed]}
  StreamCondition:
    description: The stream whose rows a task waits for
    properties:
      stream: {type: string, description: NAME or OWNER/NAME}
      where?: {type: string, examples: [data.total > 100]}
      debounce?: Duration
  Target:
    properties: {type: ChannelType, "target?": string|null}

  TaskPatch:
    description: Null puts a field back to its default.
    required: []
    properties: &task-fields
      name: {type: string, examples: [Weather Report]}
      display_name: string|null
      description: string|null
      owner: string|null
      schedule:
        type: [string, "null"]
        description: May be null if the task has `on`
        examples: [0 9 * * MON-FRI, "@every 15m", in 20 minutes]
      timezone: {type: [string, "null"], examples: [Europe/Berlin]}
      prompt: string|null
      route_id: string|null
      config: {anyOf: [JsonObject, "null"], description: The arguments of the route}
      enabled: boolean|null
      paused_until: instant|null
      "on": StreamCondition|null
      query: {type: [string, "null"], description: The SQL of a SQL task}
      only_on_change: boolean|null
      for: {anyOf: [Duration, "null"], description: How long the query must give rows before an alert fires}
      into: string|null
      metadata: {anyOf: [JsonObject, "null"], description: Comes back in the task's frames and webhooks}
      executor: {type: [string, "null"], enum: [builtin, external, null]}
      reply_to: string|null
      output_mode: {type: [string, "null"], enum: [store_only, notify_on_failure, notify_always, null]}
      notification_targets: {type: [array, "null"], items: Target}
      missed: {type: [string, "null"], enum: [run_once, skip, run_all, null]}
      grace: Duration|null
      max_catch_up: integer|null
      overlap: {type: [string, "null"], enum: [skip, queue, allow, replace, null]}
      timeout: Duration|null
      retries: integer|null
      retry_backoff: Duration|null
      priority: integer|null
      jitter: Duration|null
      start_at: instant|null
      end_at: instant|null
      max_runs: integer|null
      warn_after: integer|null
      break_after: integer|null

  TaskDefinition:
    description: It needs `schedule`, `on` or both.
    required: [name]
    properties: *task-fields

  Task:
    properties:
      <<: *task-fields
      id: Id
      display_name: string
      description: string
      timezone: string
      route_id: string
      config: JsonObject
      metadata: JsonObject
      enabled: boolean
      notification_targets: [Target]
      org: string|null
      system: boolean
      schedule_text: string
      state: TaskState
      next_run_at: instant|null
      consecutive_failures: integer
      schedule_error: string|null
      revision: integer
      etag: {type: string, description: For If-Match}
      created_at: instant
      updated_at: instant
      scheduled?: {type: boolean, description: "After a write: false if the task is stored but cannot fire"}
      next?: {type: array, items: instant, description: "After a write: the next slots"}
      warnings?: &warnings {type: array, items: string, description: "Why the request, though legal, may not be what was meant"}

  TaskChange:
    properties:
      changed_at: instant
      actor: string|null
      agent: string|null
      token_id: string|null
      via: string|null
      action: {type: string, enum: [create, update, pause, resume, break, delete, purge]}
      before: JsonObject
      after: JsonObject

  Applied:
    properties:
      name: string
      owner: string
      action: {type: string, enum: [create, update, unchanged]}
      schedule_text: string
      schedule_error: string|null
      changes: {type: object, additionalProperties: {properties: {"from?": Json, "to?": Json}}}

routes:
  POST /api/v1/schedules/preview:
    body: {properties: {schedule: string, "timezone?": string, "from?": instant, "count?": integer}}
    answer: {properties: {schedule_text: string, timezone: string, next: [instant], warnings: *warnings}}

  POST /api/v1/tasks:
    headers: {Idempotency-Key: IdempotencyKey}
    answer_headers: {ETag: string, Idempotent-Replayed: Replayed}
    body: TaskDefinition
    status: 201
    answer: Task
  POST /api/v1/tasks/batch:
    headers: {Idempotency-Key: IdempotencyKey}
    answer_headers: {Idempotent-Replayed: Replayed}
    body: {properties: {tasks: &definitions {type: array, maxItems: 10000, items: TaskDefinition}}}
    status: 201
    answer: {properties: {tasks: [Task]}}
  POST /api/v1/tasks/apply:
    body: {properties: {tasks: *definitions, "dry_run?": boolean}}
    answer: {properties: {dry_run: boolean, tasks: [Applied]}}
  GET /api/v1/task-definitions:
    query:
      unfinished: boolean
      <<: &filters
        state: TaskState
        owner: string
        route_id: string
        q: {type: string, description: Text in the name or description}
        failing: {type: boolean, description: "Only tasks whose last scheduled run failed, or that are broken or orphans"}
        sort: {type: string, description: "name, created_at, updated_at, next_run_at or failures; a minus before it reverses"}
        limit: Limit
        cursor: Cursor
    answer: {properties: {tasks: *definitions, next_cursor: string|null}}
  GET /api/v1/tasks:
    query: {<<: *filters, total: boolean}
    answer: {properties: {tasks: [Task], next_cursor: string|null, "total?": integer}}
  GET /api/v1/tasks/{task}: &task {answer: Task, answer_headers: {ETag: string}}
  POST /api/v1/tasks/{task}/resume: &change
    <<: *task
    headers: &if-match {If-Match: {type: string, description: "The task's etag; 412 if it has changed since"}}
  PATCH /api/v1/tasks/{task}: {<<: *change, body: TaskPatch}
  POST /api/v1/tasks/{task}/pause:
    <<: *change
    optional_body: {properties: {"until?": {type: string, description: A time or a duration}}}
  DELETE /api/v1/tasks/{task}:
    query: {purge: boolean}
    headers: *if-match
    answer: {properties: {id: Id, name: string, deleted: boolean, "purge?": Purge}}
  GET /api/v1/tasks/{task}/history:
    query: {limit: Limit, cursor: Cursor}
    answer: {properties: {changes: [TaskChange], next_cursor: string|null}}
  GET /api/v1/tasks/{task}/explain:
    answer:
      properties: {id: Id, name: string, state: TaskState, schedule_text: string, sql: string, schedule_sql: string, next: [instant]}
