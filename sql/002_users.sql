-- A user and their tokens are one row, so that every change to them is one insert.
CREATE TABLE IF NOT EXISTS user_records
(
    name       String,
    version    UInt64,
    removed    Bool COMMENT 'The name stays taken, so that nobody inherits the tasks and history under it',
    org        String,
    role       LowCardinality(String),
    timezone   LowCardinality(String),
    email      String,
    limits     String COMMENT 'JSON: the limits that differ from the settings',
    tokens     String COMMENT 'JSON: the id and SHA-256 of each token that is not revoked',
    created_at DateTime64(3, 'UTC')
)
ENGINE = ReplacingMergeTree(version)
ORDER BY name
SETTINGS ${durable};
