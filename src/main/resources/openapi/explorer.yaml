schemas:
  FailureCause:
    properties:
      cause: {type: string, description: For the filter of the same name}
      reason: string|null
      error: string|null
      runs: integer
      tasks: integer
      last_run_id: Id
      last_task_name: string
      last_at: instant
  Span:
    description: One thing that a run did. One of the kind omitted has only a count.
    properties:
      kind: {type: string, examples: [attempt, rows, step, model, tool, route, delivery, omitted]}
      attempt: integer
      name?: string
      status?: {type: string, examples: [running, succeeded, failed, skipped, interrupted, timed_out, cancelled]}
      started_at?: instant|null
      finished_at?: instant|null
      step_path?: [integer]
      reason?: string|null
      error?: string|null
      arguments?: Json
      result?: Json
      rows?: Json
      count?: integer
      input_tokens?: integer
      output_tokens?: integer
      wait_ms?: integer
      truncated?: boolean
      delivery?: Delivery
  BulkResult:
    properties: {id: string, ok: boolean, status: integer, "state?": string, "run_id?": Id, "error?": string}
  SpendRow:
    properties:
      key: string
      display_name?: string|null
      calls: integer
      input_tokens: integer
      output_tokens: integer
      cached_tokens: integer

routes:
  GET /api/v1/runs:
    query:
      <<: &filters
        status: {type: string, description: "One or more, separated by commas"}
        reason: {type: string, description: "One or more, separated by commas"}
        trigger: RunTrigger
        task: {type: string, description: A name or an id}
        task_id: string
        owner: string
        from: {type: string, description: "A time, or how long ago"}
        to: {type: string, description: "A time, or how long ago"}
        q: {type: string, description: "Text in the task's name, the error or the output"}
        cause: string
      limit: Limit
      cursor: Cursor
    answer: {properties: {runs: [Run], next_cursor: string|null}}
  GET /api/v1/failures:
    query: *filters
    answer: {properties: {causes: [FailureCause]}}
  GET /api/v1/runs/{run}/trace:
    answer: {properties: {run: Run, spans: [Span]}}
  POST /api/v1/runs/retry:
    body: {properties: {ids: [string]}}
    status: 202
    answer: {properties: {runs: [Run]}}
  POST /api/v1/tasks/bulk:
    body: {properties: {action: {type: string, enum: [pause, resume, run, delete]}, ids: [string]}}
    answer: {properties: {results: [BulkResult]}}
  GET /api/v1/spend:
    query: {by: {type: string, enum: [owner, task, model, day]}, window: Duration}
    answer: {properties: {spend: [SpendRow]}}
