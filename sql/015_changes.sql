-- The `changes` view is the one to query. A record is written before its change, and retracted if that was never stored.
CREATE TABLE IF NOT EXISTS change_log
(
    id          String,
    version     UInt64,
    retracted   Bool,
    changed_at  DateTime64(3, 'UTC'),
    actor       LowCardinality(String),
    agent       LowCardinality(String),
    token_id    String,
    via         String,
    action      LowCardinality(String),
    target_type LowCardinality(String),
    target_id   String,
    target_name String,
    owner       LowCardinality(String),
    org         LowCardinality(String),
    revision    UInt32 COMMENT 'Of a task, after the change',
    fields      String COMMENT 'JSON: before and after; empty once purged' CODEC(ZSTD(1)),
    INDEX by_time changed_at TYPE minmax GRANULARITY 1
)
ENGINE = ReplacingMergeTree(version)
ORDER BY (target_id, id)
SETTINGS ${durable};

CREATE OR REPLACE VIEW changes
(
    id          String,
    changed_at  DateTime64(3, 'UTC'),
    actor       LowCardinality(String) COMMENT 'The user who made the change; empty for the server itself',
    agent       LowCardinality(String) COMMENT 'The agent identity that their token acts for',
    token_id    String COMMENT 'Empty for a run, and for the configured token of the first operator',
    via         String COMMENT 'api, console, sql, mcp, tool, chat, or run: and the id of a run',
    action      LowCardinality(String) COMMENT 'create, update, pause, resume, break, delete, revoke or purge',
    target_type LowCardinality(String) COMMENT 'task, user, token, memory or rules',
    target_id   String,
    target_name String,
    owner       LowCardinality(String) COMMENT 'Whose the target is',
    org         LowCardinality(String),
    before      String COMMENT 'JSON: the fields that changed, as they were, without secrets; empty once purged',
    after       String COMMENT 'The same, as they became'
) AS
SELECT id, changed_at, actor, agent, token_id, via, action, target_type, target_id, target_name, owner, org,
       JSONExtractRaw(fields, 'before') AS before, JSONExtractRaw(fields, 'after') AS after
FROM change_log AS c FINAL
WHERE NOT retracted
COMMENT 'One row for each change to a task, a user, a token, a memory or rules';

CREATE TABLE IF NOT EXISTS idempotency_keys
(
    id         String COMMENT 'The SHA-256 of the caller and the key',
    version    UInt64,
    owner      LowCardinality(String),
    request    String COMMENT 'The SHA-256 of the route and the body; empty once the request has been refused',
    started_at DateTime64(3, 'UTC'),
    answer     String COMMENT 'Compressed and encrypted, in base64; empty until the request has ended',
    task_ids   Array(String) COMMENT 'The tasks that the answer tells of'
)
ENGINE = ReplacingMergeTree(version)
ORDER BY id
SETTINGS index_granularity = 256, ${durable};

-- A fire of a long prompt has its start and a reference, where it would otherwise have a copy.
CREATE TABLE IF NOT EXISTS prompts
(
    task_id   String,
    digest    String,
    owner     LowCardinality(String),
    prompt    String CODEC(ZSTD(1)),
    stored_at DateTime64(3, 'UTC')
)
ENGINE = ReplacingMergeTree(stored_at)
ORDER BY (task_id, digest)
SETTINGS ${durable}
COMMENT 'The long prompts that messages and task_triggers refer to';
