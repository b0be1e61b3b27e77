schemas:
  Purge:
    properties:
      id: string
      kind: {type: string, enum: [user, task]}
      subject: {type: string, description: The user's name or the task's id}
      state: {type: string, enum: [erasing, erased, done]}
      requested_at: instant
      finished_at: instant|null
      url: string

routes:
  GET /api/v1/purges/{purge}: {answer: Purge}
