schemas:
  Role: {type: string, enum: [operator, admin, member, analyst]}
  UserPatch:
    required: []
    properties: &user-fields
      role: Role
      timezone: string|null
      email: string|null
      max_tasks: integer|null
      min_interval: Duration|null
      daily_token_budget: integer|null
      external_id: {type: [string, "null"], description: The user's id in your own product, examples: ["auth0|42"]}
      fires_per_minute: integer|null
      bytes_per_day: integer|null
      requests_per_second: integer|null
      open_sockets: integer|null
      runs_at_once: integer|null
      deliveries_per_minute: integer|null
  UserDefinition:
    required: [name]
    properties: {<<: *user-fields, name: string, org: string}
  User:
    properties: &user
      <<: *user-fields
      name: string
      org: string
      timezone: string
      tokens: [Token]
      created_at: instant
  TokenScope: {type: string, enum: [notifications, chat, "tasks:read", "tasks:write", "streams:read", "streams:write"]}
  Token:
    properties: &token
      id: string
      label: string
      agent: string|null
      scopes: {type: [array, "null"], items: TokenScope, description: Null for a token with all of its user's rights}
      created_at: instant
      expires_at: instant|null
      last_used_at: instant|null
  CreatedUser:
    properties: {<<: *user, token: &secret {type: string, description: Shown only now}, token_id: string}
  IssuedToken:
    properties: {<<: *token, token: *secret}

routes:
  POST /api/v1/users:
    <<: &repeatable {headers: {Idempotency-Key: IdempotencyKey}, answer_headers: {Idempotent-Replayed: Replayed}}
    body: UserDefinition
    status: 201
    answer: CreatedUser
  POST /api/v1/users/batch:
    <<: *repeatable
    body: {properties: {users: {type: array, maxItems: 10000, items: UserDefinition}}}
    status: 201
    answer: {properties: {users: [CreatedUser]}}
  GET /api/v1/users:
    query: {external_id: string, org: string, limit: Limit, cursor: Cursor}
    answer: {properties: {users: [User], next_cursor: string|null}}
  GET /api/v1/users/{user}: {answer: User}
  PATCH /api/v1/users/{user}: {body: UserPatch, answer: User}
  DELETE /api/v1/users/{user}:
    query: {purge: boolean}
    status: 200|202
    answer: {properties: {name: string, deleted: boolean, "purge?": Purge}}
  GET /api/v1/users/{user}/limits:
    answer:
      properties:
        user: string
        limits: [{properties: {name: string, limit: integer|null, overridden: boolean, used: integer, burst: integer|null}}]
  POST /api/v1/users/{user}/tokens:
    optional_body:
      properties:
        label?: string
        agent?: string
        expires_in?: {anyOf: [integer, Duration], description: "Seconds, or a duration"}
        scopes?: [TokenScope]
    status: 201
    answer: IssuedToken
  DELETE /api/v1/users/{user}/tokens/{token}:
    answer: {properties: {id: string, revoked: boolean}}
