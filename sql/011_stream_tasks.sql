ALTER TABLE task_definitions
    ADD COLUMN IF NOT EXISTS stream       String COMMENT 'The stream that the task waits for, as NAME or OWNER/NAME',
    ADD COLUMN IF NOT EXISTS stream_where String COMMENT 'The condition on its rows',
    ADD COLUMN IF NOT EXISTS debounce     UInt32 COMMENT 'In seconds',
    ADD COLUMN IF NOT EXISTS alert_for    String COMMENT 'For how long the query of an alert must give rows';

DROP VIEW IF EXISTS tasks SYNC;

CREATE OR REPLACE VIEW tasks AS
SELECT
    id, name, display_name, description, owner, org, revision, schedule, timezone, route_id, prompt, config, policies, query,
    CAST(d.state IN ('active', 'completed'), 'Bool') AS enabled,
    if(d.state = 'active' AND schedule_error != '', 'orphan', d.state) AS state,
    schedule_error,
    failures AS consecutive_failures,
    created_at, updated_at, stream, stream_where, alert_for
FROM task_definitions AS d FINAL
WHERE NOT deleted
COMMENT 'Current definitions: one row a task';

ALTER TABLE task_triggers
    ADD COLUMN IF NOT EXISTS kind   LowCardinality(String) DEFAULT 'scheduled' COMMENT 'scheduled, stream, manual or backfill',
    ADD COLUMN IF NOT EXISTS owner  LowCardinality(String) COMMENT 'The owner of the task',
    ADD COLUMN IF NOT EXISTS source LowCardinality(String) DEFAULT 'clock' COMMENT 'Who wrote the row: clock, api, or repair after a crash';

-- The earlier form of this view would take a manual run for a move of the schedule. The reconciler creates it again.
DROP VIEW IF EXISTS advance SYNC;

-- The conditions of stream tasks, for the scans to join. The server derives them from the definitions.
CREATE TABLE IF NOT EXISTS stream_conditions
(
    stream     LowCardinality(String) COMMENT 'OWNER/NAME',
    task_owner LowCardinality(String),
    task_id    String,
    namespace  LowCardinality(String) COMMENT 'That of the agent whose task it is, which sees only its own runs',
    shape      UInt64 COMMENT 'The same for conditions that differ only in their constants',
    numbers    Array(Float64),
    texts      Array(String)
)
ENGINE = ReplacingMergeTree
ORDER BY (stream, task_id)
SETTINGS index_granularity = 1024, ${durable};

CREATE TABLE IF NOT EXISTS stream_cursors
(
    task_id  String,
    stream   String COMMENT 'OWNER/NAME',
    position UInt64 COMMENT 'No row up to this one still waits for a run of the task'
)
ENGINE = ReplacingMergeTree(position)
ORDER BY (task_id, stream)
SETTINGS ${durable};

CREATE TABLE IF NOT EXISTS stream_claims
(
    task_id    String,
    run_id     String,
    stream     String COMMENT 'OWNER/NAME',
    positions  Array(UInt64) COMMENT 'Of rows of stream_rows: bitShiftLeft(_block_number, 24) + _block_offset',
    last       UInt64 COMMENT 'The highest of them',
    causes     Array(String) COMMENT 'The ids of the tasks whose runs led to these rows',
    claimed_at DateTime64(3, 'UTC')
)
ENGINE = ReplacingMergeTree
ORDER BY (task_id, run_id)
SETTINGS index_granularity = 1024, ${durable}
COMMENT 'One row for each run of a stream task, with the rows that it took';
