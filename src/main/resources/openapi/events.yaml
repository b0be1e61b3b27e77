x-websocket:
  path: /ws/{session_id}
  description: Takes the bearer header, the console's cookie, or the subprotocols `tickhouse, bearer.TOKEN`.
  query: {$ref: "#/components/schemas/SocketQuery"}
  sends: {$ref: "#/components/schemas/Frame"}
  takes: {$ref: "#/components/schemas/MessageFrame"}

schemas:
  SocketQuery:
    required: []
    properties:
      cursor: {type: string, description: Resumes right after that frame; 0-0 is before the oldest event kept}
      hello: {type: boolean, description: Asks for a hello frame first}
      deltas: {type: boolean, description: False leaves out text_delta frames}
      scope: {type: string, const: all, description: Also the notifications of other sessions and users}
  MessageFrame:
    properties: {type: {const: message}, text: string}

  Frame:
    description: The frames that Tickhouse writes. What another program inserts into `events` is only an AnyFrame.
    oneOf:
      - HelloFrame
      - ErrorFrame
      - NotificationFrame
      - TaskChangedFrame
      - RunStartedFrame
      - RunProgressFrame
      - RunDoneFrame
      - ResponseFrame
      - TextDeltaFrame
      - DeliveryResentFrame
      - ReconciledFrame
      - UserChangedFrame
  AnyFrame:
    additionalProperties: Json
    properties: {type: string, "id?": string, "timestamp?": instant, "cursor?": string}

  HelloFrame:
    properties: {type: {const: hello}, cursor: string}
  ErrorFrame:
    description: The answer to a frame that was refused
    properties: {type: {const: error}, text: string}
  ReconciledFrame:
    properties:
      <<: &event {id: string, timestamp: instant, cursor: string}
      type: {const: reconciled}
      action: string
      count: integer
      subjects: [string]
  UserChangedFrame:
    properties: {<<: *event, type: {const: user_changed}, user: string}
  DeliveryResentFrame:
    properties: {<<: *event, type: {const: delivery_resent}, delivery_id: string, task_name: string}

  TaskChangedFrame:
    properties:
      <<: &task {<<: *event, task_id: string, task_name: string, "metadata?": JsonObject}
      type: {const: task_changed}
      change: {type: string, enum: [created, updated, deleted]}
      state: TaskState
  RunStartedFrame:
    properties: {<<: *task, type: {const: run_started}, run_id: Id, trigger: RunTrigger, attempt: integer}
  RunProgressFrame:
    description: The other fields depend on `kind`, and a plugin may send any.
    additionalProperties: Json
    properties: {<<: *task, type: {const: run_progress}, run_id: Id, "kind?": string, "step?": integer, "step_path?": [integer]}
  RunDoneFrame:
    properties: {<<: *task, type: {const: run_done}, run_id: Id, status: RunStatus, reason: string|null}

  ResponseFrame:
    description: The answer to a chat message
    properties:
      <<: *event
      type: {const: response}
      text: string
      ok: {type: boolean, description: False if the text says why there is no answer}
      session_id: string
      reply_to: string
      message_id: string
      agent?: string
  TextDeltaFrame:
    description: More of a model's text, for a run or for a chat message. It is not stored.
    properties:
      <<: *event
      type: {const: text_delta}
      delta: string
      replace: {type: boolean, description: Discard the text so far}
      run_id?: Id
      task_id?: Id
      task_name?: string
      step_path?: [integer]
      message_id?: string
      session_id?: string
      reply_to?: string
      agent?: string

  Notification:
    properties: &notification
      id: string
      timestamp: instant
      type: {type: string, enum: [task_notification, task_warning, task_broken]}
      task_id: string
      task_name: string
      run_id?: string
      session_id: string
      text: string
      reply_to?: string
      reason?: string
      error?: string
      consecutive_failures?: integer
      budget?: string
  NotificationFrame:
    properties: {<<: *notification, cursor: string}

routes:
  GET /api/v1/notifications:
    query: {limit: Limit, cursor: Cursor}
    answer: {properties: {notifications: [Notification], next_cursor: string|null}}
