-- Views for analysts. Each is a plain SELECT over the streams, so a condition on its day or task reaches their indexes.

CREATE OR REPLACE VIEW fire_lag
(
    run_id        String,
    task_id       String,
    task_name     String,
    scheduled_for DateTime64(3, 'UTC') COMMENT 'The slot',
    triggered_at  DateTime64(3, 'UTC') COMMENT 'When the clock found it due',
    lag_ms        Int64 COMMENT 'From the slot to the trigger; it includes the jitter of the task'
) AS
SELECT execution_id AS run_id, task_id, task_name, scheduled_for, triggered_at,
       dateDiff('millisecond', scheduled_for, triggered_at) AS lag_ms
FROM task_triggers
WHERE status = 'queued'
COMMENT 'How late each fire was';

CREATE OR REPLACE VIEW task_health
(
    task_id              String,
    task_name            String,
    owner                String,
    org                  String,
    state                String,
    consecutive_failures UInt32 COMMENT 'What the breaker has counted',
    succeeded            UInt64 COMMENT 'Runs in the last seven days',
    failed               UInt64 COMMENT 'Runs in the last seven days that failed or timed out',
    skipped              UInt64 COMMENT 'Slots in the last seven days',
    last_success         Nullable(DateTime64(3, 'UTC')) COMMENT 'Within the last seven days',
    last_error           String COMMENT 'That of the latest failed run within the last seven days'
) AS
SELECT t.id AS task_id, t.name AS task_name, toString(t.owner) AS owner, toString(t.org) AS org,
       toString(t.state) AS state, t.consecutive_failures AS consecutive_failures,
       r.succeeded AS succeeded, r.failed AS failed, r.skipped AS skipped,
       r.last_success AS last_success, r.last_error AS last_error
FROM tasks AS t
LEFT JOIN
(
    SELECT
        task_id,
        countIf(status = 'succeeded') AS succeeded,
        countIf(status IN ('failed', 'timed_out')) AS failed,
        sumIf(slot_count, status = 'skipped') AS skipped,
        maxIf(finished_at, status = 'succeeded') AS last_success,
        argMaxIf(error, scheduled_for, status IN ('failed', 'timed_out')) AS last_error
    FROM runs
    WHERE scheduled_for >= now() - INTERVAL 7 DAY
    GROUP BY task_id
) AS r ON r.task_id = t.id
COMMENT 'One row a task, with how its last week went';

CREATE OR REPLACE VIEW skipped_slots
(
    run_id     String,
    task_id    String,
    task_name  String,
    owner      String,
    first_slot DateTime64(3, 'UTC'),
    last_slot  DateTime64(3, 'UTC') COMMENT 'Later than first_slot only for a stretch of missed slots',
    slot_count UInt64 COMMENT 'How many slots the row stands for',
    reason     String COMMENT 'missed, overlap, paused, no_rows and so on'
) AS
SELECT id AS run_id, task_id, task_name, toString(owner) AS owner, scheduled_for AS first_slot, last_slot, slot_count,
       toString(reason) AS reason
FROM runs
WHERE status = 'skipped'
COMMENT 'Slots that were missed or skipped, and why';

CREATE OR REPLACE VIEW token_spend
(
    day    Date COMMENT 'In UTC',
    owner  String,
    org    String,
    tokens Int64 COMMENT 'Input and output together: runs, chat, and what outside agents and plugins reported'
) AS
SELECT day, owner, org, sum(spent) AS tokens
FROM
(
    SELECT toDate(timestamp) AS day, owner, org, input_tokens + output_tokens AS spent
    FROM token_usage
    UNION ALL
    SELECT toDate(ifNull(finished_at, scheduled_for)) AS day, toString(owner), toString(org), toInt64(token_count)
    FROM runs
    WHERE token_count > 0 AND id NOT IN (SELECT run_id FROM token_usage)
)
GROUP BY day, owner, org
COMMENT 'Model tokens by owner and day';
