schemas:
  ChannelType: {type: string, enum: [telegram, email, sms, webhook, slack, discord]}
  DeliveryStatus: {type: string, enum: [pending, sent, failed]}
  OrgWebhook:
    properties:
      org: string
      target: {type: string, description: The origin of its URL}
      secret: string|null
      updated_at: instant
  Delivery:
    properties:
      id: string
      event_id: string
      event_type: string
      channel: ChannelType
      target: string
      status: DeliveryStatus
      attempts: integer
      error: string|null
      next_attempt_at: instant|null
      run_id: string|null
      task_id: string|null
      task_name: string|null
      owner: string|null
      created_at: instant
      updated_at: instant

routes:
  GET /api/v1/channels:
    answer:
      properties:
        channels:
          - properties: {type: ChannelType, configured: boolean, setting: string|null, addresses: [string], fault: string|null}
        webhook_secret: string|null
  GET /api/v1/deliveries:
    query: {status: DeliveryStatus, limit: Limit, cursor: Cursor}
    answer: {properties: {deliveries: [Delivery], next_cursor: string|null}}
  POST /api/v1/deliveries/{delivery}/resend: {status: 202, answer: Delivery}
  GET /api/v1/orgs/{org}/webhook: {answer: OrgWebhook}
  PUT /api/v1/orgs/{org}/webhook:
    body: {properties: {url: string, "rotate_secret?": boolean}}
    answer: OrgWebhook
  DELETE /api/v1/orgs/{org}/webhook: {answer: {properties: {org: string, deleted: boolean}}}
