schemas:
  HookCheck: {type: string, enum: [none, github, stripe, standard_webhooks]}
  Stream:
    properties: &stream
      name: string
      owner: string
      shared: boolean
      built_in: boolean
      writable: boolean
      hook: {type: [object, "null"], properties: {verify: HookCheck}}
      rows: integer
      last_row_at: instant|null
      created_at: instant|null
  StreamRow:
    properties: {cursor: string, received_at: instant, data: JsonObject}

routes:
  GET /api/v1/streams:
    query: {owner: string, limit: Limit, cursor: Cursor}
    answer: {properties: {streams: [Stream], next_cursor: string|null}}
  GET /api/v1/streams/{name}:
    query: &owner
      owner: {type: string, description: The caller by default}
    answer: {properties: {<<: *stream, fields: [{properties: {path: string, types: [string]}}]}}
  GET /api/v1/streams/{name}/rows:
    query:
      <<: *owner
      limit: Limit
      cursor: {type: string, description: "Gives the rows after it, oldest first; 0 is before the oldest row"}
      wait: Duration
    answer: {properties: {rows: [StreamRow], next_cursor: string}}
  POST /api/v1/streams/{name}:
    query: *owner
    headers: {Idempotency-Key: IdempotencyKey}
    <<: &post
      body: {anyOf: [JsonObject, [JsonObject]]}
      body_types: {application/x-ndjson: string}
      status: 202
      answer: {properties: {stream: string, accepted: integer}}
      answer_headers: {Idempotent-Replayed: Replayed}
  PATCH /api/v1/streams/{name}: {query: *owner, body: {properties: {shared: boolean}}, answer: Stream}
  DELETE /api/v1/streams/{name}:
    query: *owner
    answer: {properties: {name: string, owner: string, deleted: boolean}}
  POST /api/v1/streams/{name}/hook:
    query: *owner
    optional_body: {properties: {"verify?": HookCheck, "secret?": string}}
    status: 201
    answer: {properties: {name: string, owner: string, url: string, verify: HookCheck}}
  DELETE /api/v1/streams/{name}/hook: {query: *owner, answer: Stream}
  POST /hooks/{secret}:
    <<: *post
    security: []
    body_types: {application/x-ndjson: string, application/x-www-form-urlencoded: {properties: {payload: string}}}
    headers:
      Idempotency-Key: IdempotencyKey
      X-Hub-Signature-256: string
      X-GitHub-Delivery: string
      X-GitHub-Event: string
      Stripe-Signature: string
      webhook-id: string
      webhook-timestamp: string
      webhook-signature: string
