schemas:
  JsonSchema:
    description: A JSON Schema. It may have other keywords too.
    required: []
    additionalProperties: true
    properties:
      type: {anyOf: [string, [string]]}
      title: string
      description: string
      default: Json
      examples: [Json]
      enum: [Json]
      properties: {type: object, additionalProperties: JsonSchema}
      additionalProperties: boolean|JsonSchema
      required: [string]
      items: JsonSchema
  Route:
    properties: {id: string, aliases: [string], description: string, role: Role, schema: JsonSchema}
  ToolArguments:
    properties:
      type: {type: string, const: object}
      properties: {type: object, additionalProperties: JsonSchema}
      required: [string]
      additionalProperties: boolean
  PlainTool:
    properties: {name: string, description: string, parameters: ToolArguments}
  OpenAiTool:
    properties: {type: {type: string, const: function}, function: PlainTool}
  AnthropicTool:
    properties: {name: string, description: string, input_schema: ToolArguments}
  ToolResult:
    properties:
      ok: boolean
      text: {type: string, description: For the model}
      data: Json

routes:
  GET /api/v1/routes: {answer: {properties: {routes: [Route]}}}
  GET /api/v1/routes/{route}: {answer: Route}
  GET /api/v1/secrets: {answer: {properties: {secrets: [{properties: {name: string, hosts: [string]}}]}}}
  GET /api/v1/tools:
    query: {format: {type: string, enum: [plain, openai, anthropic]}}
    answer: {properties: {tools: [PlainTool|OpenAiTool|AnthropicTool]}}
  POST /api/v1/tools/{tool}:
    body: {anyOf: [JsonObject, string], description: "The arguments that GET /api/v1/tools describes, or their JSON text"}
    answer: ToolResult
  POST /mcp:
    headers: {MCP-Protocol-Version: string}
    body:
      properties: {jsonrpc: &version {type: string, const: "2.0"}, "id?": string|integer, method: string, "params?": JsonObject}
    answer:
      properties:
        jsonrpc: *version
        id?: string|integer|null
        result?: JsonObject
        error?: {properties: {code: integer, message: string, "data?": Json}}
    empty: {202: The message needs no answer}
