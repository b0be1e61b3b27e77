# The files of this folder add schemas to the server's list of routes; together they are /openapi.json. Each has
# `schemas` by name, and `routes` by method and path. After a change, run `npm --prefix client run generate`.
#
# A schema is JSON Schema, with these short forms:
#   string, instant, Task, string|null   a JSON type, a time, a named schema, or a choice of them
#   [Task]                               an array
#   {properties: {a: …, "b?": …}}          an object that has `a` and may have `b`, unless `required` says otherwise
#
# A route has any of:
#   query, headers                 the schemas of its parameters, all optional
#   body, optional_body, answer    a JSON schema
#   body_types, answer_types       schemas by media type, for what is not plain JSON
#   status                         that of the answer, or a choice such as 200|202; 200 by default
#   answer_headers                 schemas by name
#   empty                          the statuses that have no body, each with its meaning
#   failure_types                  schemas by media type, where a failure may be something other than a problem
#   security                       [] if it needs no token
openapi: 3.1.0
info:
  title: Tickhouse
  description: A SQL-native scheduler for AI agents. Events come over the WebSocket that x-websocket describes.
security:
  - token: []

components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  responses:
    Problem:
      description: A refusal or a failure
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}

schemas:
  Json: {description: Any JSON value}
  JsonObject: {type: object, description: Any JSON object}
  Id: {type: string, pattern: "^[0-9A-Z]{26}$"}
  Duration: {type: string, examples: [90s, 1h30m]}
  Limit: {type: integer, minimum: 1, default: 100, description: "The most items of a page. Cut to 1,000."}
  Cursor: {type: string, description: The next_cursor of the page before}
  IdempotencyKey: {type: string, maxLength: 255, description: A repeat under the same key gives the first answer}
  Replayed: {type: string, const: "true", description: Sent if this is the answer to an earlier request}
  Problem:
    properties:
      type: string
      title: string
      status: integer
      detail: {type: string, description: "The field, the cause and an example"}
      field?: string
  Health:
    properties: &health
      ok: boolean
      checks: [{properties: {name: string, ok: boolean, detail: string}}]

routes:
  GET /health: {security: [], answer: {properties: {status: string}}}
  GET /api/v1/status:
    answer:
      properties:
        <<: *health
        status: {type: string, enum: [ok, degraded, failing]}
        dependencies:
          - properties:
              kind: string
              name: string
              status: {type: string, enum: [ok, degraded]}
              error: string|null
              since: instant|null
  GET /metrics: {answer_types: {text/plain: string}}
  GET /openapi.json:
    answer:
      properties:
        openapi: string
        info: JsonObject
        security: [JsonObject]
        components: JsonObject
        paths: JsonObject
        x-websocket: JsonObject
