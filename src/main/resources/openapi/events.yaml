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
      - NotificationsReadFrame
      - TaskChangedFrame
      - RunStartedFrame
      - RunProgressFrame
      - RunDoneFrame
      - ResponseFrame
      - TextDeltaFrame
      - DeliveryResentFrame
      - ReconciledFrame
      - DiskSpaceFrame
      - OrgWebhookChangedFrame
      - UserChangedFrame
  AnyFrame:
    additionalProperties: Json
    properties: {type: string, "id?": string, "timestamp?": instant, "cursor?": string}

  HelloFrame:
    properties: {type: {const: hello}, cursor: string}
  ErrorFrame:
    description: The answer to a frame that was refused
    properties: {type: {const: error}, status: integer, text: string}
  ReconciledFrame:
    properties:
      <<: &event {id: string, timestamp: instant, cursor: string, owner: string|null, external_id: string|null, metadata: JsonObject}
      type: {const: reconciled}
      action: string
      count: integer
      subjects: [string]
  DiskSpaceFrame:
    properties: {<<: *event, type: {const: disk_space}, level: string, free_bytes: integer, reserve_bytes: integer, text: string}
  OrgWebhookChangedFrame:
    properties: {<<: *event, type: {const: org_webhook_changed}, org: string}
  UserChangedFrame:
    properties: {<<: *event, type: {const: user_changed}, user: string}
  DeliveryResentFrame:
    properties: {<<: *event, type: {const: delivery_resent}, delivery_id: string, task_name: string}

  TaskChangedFrame:
    properties:
      <<: &task {<<: *event, task_id: string, task_name: string}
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
    properties: {<<: *task, type: {const: run_done}, run_id: Id, status: RunStatus, reason: string|null, "error?": string|null}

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

  NotificationFrame:
    properties:
      cursor: string
      <<: &notification
        id: string
        timestamp: instant
        type: {type: string, enum: [task_notification, task_warning, task_broken]}
        owner: string|null
        external_id: string|null
        metadata: JsonObject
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
  Notification:
    properties: {<<: *notification, read: boolean}
  NotificationsReadFrame:
    properties: {<<: *event, type: {const: notifications_read}, ids: [string], all: boolean, unread: integer}

routes:
  GET /api/v1/notifications:
    query: {unread: boolean, limit: Limit, cursor: Cursor}
    answer: {properties: {notifications: [Notification], unread: integer, next_cursor: string|null}}
  GET /api/v1/notifications/unread: {answer: &unread {properties: {unread: integer}}}
  POST /api/v1/notifications/read:
    body:
      description: One of the two fields
      properties: {"ids?": {type: array, maxItems: 1000, items: string}, "all?": boolean}
    answer: *unread
