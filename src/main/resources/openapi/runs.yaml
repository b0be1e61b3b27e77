schemas:
  RunStatus: {type: string, enum: [queued, running, succeeded, failed, timed_out, cancelled, skipped]}
  RunTrigger: {type: string, enum: [scheduled, manual, backfill, stream]}
  StepResult:
    properties:
      step: integer
      type: string
      route_id: string
      status: {type: string, enum: [succeeded, failed, skipped, interrupted, not_run]}
      error: string|null
      started_at: instant|null
      finished_at: instant|null
      duration_ms: integer|null
      result: Json
      truncated?: boolean
  Run:
    properties:
      id: Id
      task_id: Id
      task_name: string
      owner: string|null
      retry_of: string|null
      display_name?: {type: string, description: "The title of the task, in the list of all runs"}
      revision: integer
      trigger: RunTrigger
      scheduled_for: instant
      last_slot: instant
      slot_count: integer
      started_at: instant|null
      finished_at: instant|null
      status: RunStatus
      reason: string|null
      error: string|null
      attempt: integer
      retry_at: instant|null
      input: Json
      output: string|null
      thread_id: string|null
      token_count: integer
      step_results: [StepResult]
      totals: &totals {type: object, additionalProperties: integer}
      deliveries?: {type: array, items: Delivery, description: When one run is shown}
  Lease:
    properties: &lease {run_id: Id, attempt: integer, lease_expires_at: instant}
  Assignment:
    description: A claimed run, with all that is needed to execute it
    properties:
      <<: *lease
      task_name: string
      owner: string
      session_id: string
      timezone: string
      route_id: string
      prompt: string|null
      config: JsonObject
      rows?: [JsonObject]
      run: Run

routes:
  POST /api/v1/tasks/{task}/run:
    headers: {Idempotency-Key: IdempotencyKey}
    answer_headers: {Idempotent-Replayed: Replayed}
    optional_body: {properties: {"input?": Json}}
    status: 202
    answer: Run
  POST /api/v1/tasks/{task}/backfill:
    body: {properties: {from: instant, to: instant}}
    status: 202
    answer: {properties: {queued: integer, passed_over: integer, runs: [Run]}}
  GET /api/v1/tasks/{task}/runs:
    query: {status: RunStatus, limit: Limit, cursor: Cursor}
    answer: {properties: {runs: [Run], next_cursor: string|null}}
  GET /api/v1/runs/{run}: {answer: Run}
  POST /api/v1/runs/{run}/cancel: {answer: Run}

  POST /api/v1/runs/claim:
    optional_body: {properties: {"wait?": Duration, "lease?": Duration, "all?": boolean}}
    answer: Assignment
    empty: {204: No run came in time}
  POST /api/v1/runs/{run}/renew:
    body: {properties: {attempt: integer, "lease?": Duration}}
    answer: Lease
  POST /api/v1/runs/{run}/result:
    body:
      description: It needs `output` or `error`.
      properties: {attempt: integer, "output?": string, "error?": string, "silent?": boolean, "totals?": *totals, "token_count?": integer}
    answer: Run

  POST /api/v1/task-trigger:
    body: {properties: {task_id: Id, "task_name?": string, "prompt?": string, "trigger_type?": string, "scheduled_for?": instant}}
    body_types: {application/x-ndjson: {type: string, description: "Due rows, from the bridge"}}
    answer: {properties: {execution_id: Id, session_id: string, status: string}}
    answer_types: {application/x-ndjson: {type: string, description: "For the bridge, a line for each row"}}
