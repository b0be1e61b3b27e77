routes:
  GET /:
    query:
      token: {type: string, description: Signs in}
      sign_in: {type: string, description: The code of a sign-in link}
      query: {type: string, description: "A query, as for POST /"}
    answer_types: {text/html: string, text/plain: string, application/json: JsonObject}
    empty: {303: Signed in}
    failure_types: {text/html: string, text/plain: string}
  GET /assets/{file}:
    answer_types: {text/javascript: string, text/css: string, text/plain: string, image/svg+xml: string, font/woff2: string}
  POST /sign-in:
    security: []
    body_types: {application/x-www-form-urlencoded: {properties: {token: string}}}
    empty: {303: Signed in}
    failure_types: {text/html: string}
  POST /api/v1/sign-in-links:
    status: 201
    answer: {properties: {url: string, expires_at: instant}}
  POST /sign-out:
    empty: {204: Signed out}
