schemas:
  Backtest:
    properties:
      wakes: integer
      from: instant
      to: instant
      slots: integer
      rows: integer
      resolved: integer
      skipped: {type: object, additionalProperties: integer, description: "The slots that woke nothing, by reason"}
      when: [{properties: {at: instant, rows: integer, sample: [JsonObject], "resolved_at?": instant|null}}]
      truncated: boolean
      step: Duration
      timeline: [{properties: {from: instant, wakes: integer, rows: integer}}]
      warnings: [string]

routes:
  POST /api/v1/tasks/backtest:
    body:
      description: Either `task`, or the fields of a task that is not stored.
      required: [from]
      properties:
        from: instant
        to: instant
        task: string
        schedule: string|null
        timezone: string|null
        "on": StreamCondition|null
        query: string|null
        for: Duration|null
        only_on_change: boolean|null
    answer: Backtest
