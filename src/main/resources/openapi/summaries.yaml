schemas:
  Activity:
    properties:
      running: boolean
      runs: [{properties: {id: Id, status: RunStatus, reason: string|null, scheduled_for: instant}}]
  OverviewBucket:
    properties:
      <<: &outcomes {succeeded: integer, failed: integer, timed_out: integer, cancelled: integer, skipped: integer}
      start: instant
      input_tokens: integer
      output_tokens: integer
      lag_p50_ms: integer|null
      lag_p99_ms: integer|null

routes:
  GET /api/v1/stats:
    query: {window: Duration}
    answer:
      properties:
        window: Duration
        tasks:
          properties: {total: integer, active: integer, paused: integer, broken: integer, orphan: integer, completed: integer}
        runs: {properties: {<<: *outcomes, total: integer, queued: integer, running: integer}}
        token_count: integer
  GET /api/v1/activity:
    query: {tasks: {type: string, description: "Up to 100 ids, with commas between them"}}
    answer: {properties: {tasks: {type: object, additionalProperties: Activity}}}
  GET /api/v1/overview:
    query: {window: {type: string, enum: [1h, 24h, 7d]}}
    answer: {properties: {step: Duration, buckets: [OverviewBucket]}}
  GET /api/v1/upcoming:
    answer:
      properties:
        partial: boolean
        hours: [{properties: {start: instant, slots: integer}}]
        next: [{properties: {task_id: Id, display_name: string, due_at: instant}}]
  GET /api/v1/folders:
    answer: {properties: {folders: [{properties: {name: string, threads: integer}}]}}
