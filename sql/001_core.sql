-- Statements are separated by a semicolon at the end of a line. Each must be safe to run twice,
-- because a crash can come between a statement and the record of its migration.
--
-- ${durable} and ${stream} stand for lists of table settings; Migrations.java explains them.
-- The views of clock.sql and advance.sql hold no data, and are the reconciler's to create.

CREATE TABLE IF NOT EXISTS task_definitions
(
    id                String,
    version           UInt64 COMMENT 'Rises with every write of the row',
    deleted           Bool,
    revision          UInt32 COMMENT 'Rises with every edit',
    owner             LowCardinality(String),
    org               LowCardinality(String),
    name              String,
    display_name      String,
    description       String,
    schedule          String,
    timezone          LowCardinality(String),
    route_id          LowCardinality(String),
    prompt            String,
    config            String COMMENT 'JSON: the arguments of the route',
    policies          String COMMENT 'JSON: the policies that differ from their defaults',
    options           String COMMENT 'JSON: who does the work and where results go, as far as that is not the default',
    query             String COMMENT 'The SQL of a SQL task',
    only_on_change    Bool,
    into_table        String,
    state             LowCardinality(String),
    schedule_revision UInt32 COMMENT 'Rises whenever the slots change; a trigger with another value is stale',
    anchor            Nullable(DateTime64(3, 'UTC')) COMMENT 'What an interval counts from',
    first_slot        Nullable(DateTime64(3, 'UTC')) COMMENT 'The first slot of this schedule revision',
    schedule_error    String,
    failures          UInt32 COMMENT 'Consecutive failed scheduled runs',
    run_count         UInt32 COMMENT 'Scheduled runs counted toward max_runs',
    settled_version   UInt64 COMMENT 'The last row of run_log whose effect this row includes',
    created_at        DateTime64(3, 'UTC'),
    updated_at        DateTime64(3, 'UTC'),
    INDEX by_name name TYPE bloom_filter(0.001) GRANULARITY 1
)
ENGINE = ReplacingMergeTree(version)
ORDER BY id
SETTINGS ${durable};

-- Each task's next slot. The highest (schedule revision, slot) wins, and "no slot" outranks every slot of
-- its revision, so a late write can never move a task backwards or undo an edit.
CREATE TABLE IF NOT EXISTS schedule
(
    task_id           String,
    schedule_revision UInt32,
    next_slot         Nullable(DateTime64(3, 'UTC')),
    due_at            Nullable(DateTime64(3, 'UTC')) COMMENT 'The slot plus the jitter of the task',
    version           UInt64 MATERIALIZED bitShiftLeft(toUInt64(schedule_revision), 33)
                          + toUInt64(clamp(ifNull(toUnixTimestamp64Second(next_slot), 0x1FFFFFFFF), 0, 0x1FFFFFFFF)),
    INDEX by_due due_at TYPE minmax GRANULARITY 1
)
ENGINE = ReplacingMergeTree(version)
ORDER BY task_id
SETTINGS ${durable};

CREATE TABLE IF NOT EXISTS task_triggers
(
    trigger_id        UUID DEFAULT generateUUIDv7(),
    task_id           String,
    task_name         String,
    prompt            String,
    execution_id      String COMMENT 'The id of the row in runs',
    scheduled_for     DateTime64(3, 'UTC') COMMENT 'The slot',
    triggered_at      DateTime64(3, 'UTC') COMMENT 'When the clock found the slot due',
    status            LowCardinality(String) COMMENT 'queued, or skipped for a stretch of missed slots',
    schedule_revision UInt32,
    next_slot         Nullable(DateTime64(3, 'UTC')),
    next_due_at       Nullable(DateTime64(3, 'UTC')),
    INDEX by_name task_name TYPE bloom_filter(0.01) GRANULARITY 1,
    INDEX by_slot scheduled_for TYPE minmax GRANULARITY 1,
    INDEX by_time triggered_at TYPE minmax GRANULARITY 1
)
ENGINE = MergeTree
ORDER BY (toDate(scheduled_for), task_id, scheduled_for)
SETTINGS ${durable}, ${stream}
COMMENT 'The audit that the clock appends to: one row a fire';

CREATE TABLE IF NOT EXISTS messages
(
    id                String DEFAULT toString(generateUUIDv7()) COMMENT 'For a fire, the id of its run',
    timestamp         DateTime64(3, 'UTC') DEFAULT now64(3),
    source            LowCardinality(String),
    target            LowCardinality(String),
    session_id        String COMMENT 'Unique together with user_id',
    message_type      LowCardinality(String),
    content           String,
    user_id           LowCardinality(String),
    priority          Int32,
    task_id           String,
    schedule_revision UInt32,
    trigger           LowCardinality(String),
    scheduled_for     DateTime64(3, 'UTC'),
    last_slot         DateTime64(3, 'UTC') COMMENT 'The end of a stretch of missed slots',
    slot_count        UInt64,
    waits             Bool COMMENT 'Queues behind earlier runs of its task, whatever the overlap policy',
    input             String COMMENT 'JSON that the trigger gave the run',
    INDEX by_time timestamp TYPE minmax GRANULARITY 1
)
ENGINE = MergeTree
ORDER BY id
SETTINGS ${durable}, ${stream}
COMMENT 'Work for the executor';

-- Every state of every run; merges keep the last. The `runs` view is the one to query.
CREATE TABLE IF NOT EXISTS run_log
(
    id                String,
    task_id           String,
    schedule_revision UInt32,
    trigger           LowCardinality(String),
    scheduled_for     DateTime64(3, 'UTC'),
    last_slot         DateTime64(3, 'UTC'),
    slot_count        UInt64,
    waits             Bool,
    input             String,
    task_name         String,
    owner             LowCardinality(String),
    org               LowCardinality(String),
    revision          UInt32,
    status            LowCardinality(String),
    reason            LowCardinality(String),
    error             String,
    attempt           UInt32,
    retry_at          Nullable(DateTime64(3, 'UTC')),
    started_at        Nullable(DateTime64(3, 'UTC')),
    finished_at       Nullable(DateTime64(3, 'UTC')),
    output            String,
    silent            Bool,
    step_results      String,
    thread_id         String,
    token_count       UInt64,
    totals            Map(String, Int64),
    version           UInt64 COMMENT 'The order in which the executor wrote the rows',
    written_at        DateTime('UTC') DEFAULT now(),
    INDEX by_name task_name TYPE bloom_filter(0.01) GRANULARITY 1,
    INDEX by_version version TYPE minmax GRANULARITY 1,
    INDEX by_slot scheduled_for TYPE minmax GRANULARITY 1
)
ENGINE = ReplacingMergeTree(version)
ORDER BY (toDate(scheduled_for), task_id, scheduled_for, id)
SETTINGS ${durable};

-- No sorting key, so that the rows of one insert are delivered in the order they were written.
CREATE TABLE IF NOT EXISTS events
(
    id         String DEFAULT toString(generateUUIDv7()),
    timestamp  DateTime64(3, 'UTC') DEFAULT now64(3),
    event_type LowCardinality(String),
    source     LowCardinality(String),
    severity   LowCardinality(String) DEFAULT 'info',
    payload    String COMMENT 'A JSON object',
    tags       Array(LowCardinality(String)),
    owner      LowCardinality(String) COMMENT 'The user it is for; empty means the operators',
    org        LowCardinality(String),
    INDEX by_time timestamp TYPE minmax GRANULARITY 1
)
ENGINE = MergeTree
ORDER BY tuple()
SETTINGS ${durable}, ${stream}
COMMENT 'What happened, for WebSockets and channels';

CREATE TABLE IF NOT EXISTS checkpoints
(
    name  String,
    value String
)
ENGINE = ReplacingMergeTree
ORDER BY name
SETTINGS ${durable}
COMMENT 'How far each reader of a stream has come';

CREATE OR REPLACE VIEW tasks AS
SELECT
    id, name, display_name, description, owner, org, revision, schedule, timezone, route_id, prompt, config, policies, query,
    CAST(d.state IN ('active', 'completed'), 'Bool') AS enabled,
    if(d.state = 'active' AND schedule_error != '', 'orphan', d.state) AS state,
    schedule_error,
    failures AS consecutive_failures,
    created_at, updated_at
FROM task_definitions AS d FINAL
WHERE NOT deleted
COMMENT 'Current definitions: one row a task';

CREATE OR REPLACE VIEW runs AS
SELECT
    id, task_id, task_name, owner, org, revision, trigger, scheduled_for, last_slot, slot_count, started_at,
    finished_at, status, reason, error, attempt, output, step_results, thread_id, token_count, totals
FROM run_log FINAL
WHERE task_id NOT IN (SELECT id FROM task_definitions WHERE deleted)
COMMENT 'One row a run, or a stretch of missed slots';
