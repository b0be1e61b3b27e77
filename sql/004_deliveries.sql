-- Every state of every delivery; merges keep the last. The `deliveries` view is the one to query: `address` may hold
-- the secret part of a webhook's URL.
CREATE TABLE IF NOT EXISTS delivery_log
(
    id              String,
    channel         LowCardinality(String),
    address         String,
    target          String,
    owner           LowCardinality(String),
    org             LowCardinality(String),
    event_id        String,
    event_type      LowCardinality(String),
    task_id         String,
    task_name       String,
    run_id          String,
    payload         String COMMENT 'JSON: a copy of what is to be said, because events expire sooner',
    position        UInt64 COMMENT 'The place of the event in its stream',
    created_at      DateTime64(3, 'UTC'),
    status          LowCardinality(String),
    attempts        UInt32,
    failures        UInt32 COMMENT 'Failed attempts since the last progress or resend',
    error           String,
    next_attempt_at DateTime64(3, 'UTC'),
    holds           Bool COMMENT 'The service asked for a pause, so the other deliveries to this address wait too',
    parts_sent      UInt32,
    draft           String COMMENT 'The body that a model wrote, kept so that no retry asks it again',
    updated_at      DateTime64(3, 'UTC'),
    version         UInt64,
    INDEX by_status status TYPE set(4) GRANULARITY 1,
    INDEX by_run run_id TYPE bloom_filter(0.001) GRANULARITY 1
)
ENGINE = ReplacingMergeTree(version)
ORDER BY id
SETTINGS ${durable};

CREATE OR REPLACE VIEW deliveries
(
    id              String COMMENT 'The same on every attempt; a webhook gets it as webhook-id',
    event_id        String COMMENT 'The row of events that it delivers',
    event_type      LowCardinality(String) COMMENT 'task_notification, run_report, task_warning, task_broken or response',
    channel         LowCardinality(String) COMMENT 'telegram, email, sms or webhook',
    target          String COMMENT 'The chat, address or number; of a webhook, only the scheme, host and port',
    status          LowCardinality(String) COMMENT 'pending, sent or failed',
    attempts        UInt32 COMMENT 'How many attempts have ended',
    error           String COMMENT 'Why the last attempt failed; empty once it is sent',
    next_attempt_at Nullable(DateTime64(3, 'UTC')) COMMENT 'Null unless it is pending',
    run_id          String COMMENT 'Empty if it is about no run',
    task_id         String COMMENT 'Empty if it is about no task',
    task_name       String COMMENT 'The stored name of the task',
    owner           LowCardinality(String) COMMENT 'The user it is for; empty means the operators or the curator',
    org             LowCardinality(String) COMMENT 'The org of the owner',
    created_at      DateTime64(3, 'UTC') COMMENT 'When the channel took the event',
    updated_at      DateTime64(3, 'UTC') COMMENT 'The last change; for a sent one, when it was sent'
) AS
SELECT
    id, event_id, event_type, channel, target, status, attempts, error,
    if(d.status = 'pending', d.next_attempt_at, NULL) AS next_attempt_at,
    run_id, task_id, task_name, owner, org, created_at, updated_at
FROM delivery_log AS d FINAL
WHERE task_id = '' OR task_id IN (SELECT id FROM tasks)
COMMENT 'One row for each event and target';

CREATE OR REPLACE VIEW failed_deliveries
(
    id         String COMMENT 'What `tickhouse delivery resend` takes',
    run_id     String,
    task_id    String,
    task_name  String,
    owner      LowCardinality(String),
    org        LowCardinality(String),
    channel    LowCardinality(String),
    target     String,
    attempts   UInt32,
    error      String COMMENT 'Why the last attempt failed',
    updated_at DateTime64(3, 'UTC') COMMENT 'When it was given up'
) AS
SELECT id, run_id, task_id, task_name, owner, org, channel, target, attempts, error, updated_at
FROM deliveries
WHERE status = 'failed'
COMMENT 'Deliveries that were given up';
