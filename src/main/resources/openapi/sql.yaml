schemas:
  Query:
    properties: {query: string}
  QueryResult:
    properties: {columns: [string], "types?": [string], rows: [JsonObject]}

routes:
  POST /api/v1/sql: {body: Query, answer: QueryResult}
  POST /api/v1/sql/follow:
    body: Query
    answer_types:
      application/x-ndjson:
        type: string
        description: A JSON row on each line. An empty line is a heartbeat, and a row with $error is the last.
  POST /:
    query:
      query: {type: string, description: Goes before the body}
      database: string
      default_format: string
      compress: boolean
      password: {type: string, description: A token}
    headers: {X-ClickHouse-Key: string, X-ClickHouse-Database: string, X-ClickHouse-Format: string}
    body_types: {text/plain: string}
    answer_types: {text/plain: string, application/json: JsonObject}
    answer_headers: {X-ClickHouse-Format: string, X-ClickHouse-Timezone: string, X-ClickHouse-Summary: string}
    failure_types: {text/plain: string}
  GET /ping:
    answer_types: {text/plain: string}
    failure_types: {text/plain: string}
