schemas:
  Note:
    properties: {text: string}
  Thread:
    properties: &thread
      id: string
      folder: string
      title: string
      owner: string|null
      org: string|null
      task_id: string|null
      session_id: string|null
      message_count: integer
      summary: string|null
      summarized: integer
      created_at: instant
      updated_at: instant
  Message:
    properties:
      position: integer
      role: {type: string, enum: [user, assistant, tool]}
      text: string
      timestamp: instant
      run_id: string|null
      tool_calls?: [{properties: {id: string, tool: string, arguments: string}}]
      call_id?: string
      tool?: string
      failed?: boolean
  ThreadPage:
    properties: {<<: *thread, messages: [Message], next_cursor: string|null}

routes:
  POST /chat:
    body: {properties: {text: string, "session_id?": string}}
    answer: ResponseFrame
  GET /api/v1/models:
    answer:
      properties:
        models: [{properties: {name: string, provider: string, model: string, default: boolean}}]
        characters: [{properties: {name: string, prompt: string}}]
  POST /api/v1/models/check: {body: {properties: {"model?": string}}, answer: Health}
  GET /api/v1/threads:
    query: {folder: string, task_id: string, limit: Limit, cursor: Cursor}
    answer: {properties: {threads: [Thread], next_cursor: string|null}}
  GET /api/v1/threads/{thread}:
    query: {limit: Limit, cursor: {type: string, description: The position after which the page begins}}
    answer: ThreadPage
  DELETE /api/v1/threads/{thread}: {answer: {properties: {id: string, deleted: boolean}}}
  GET /api/v1/memory: &memory
    query: {org: string}
    answer: {properties: {text: string, "operators_text?": string}}
  PUT /api/v1/memory: {<<: *memory, body: Note}
  GET /api/v1/users/{user}/rules: {answer: Note}
  PUT /api/v1/users/{user}/rules: {body: Note, answer: Note}
