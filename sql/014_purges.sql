-- A purge is stored before anything is erased, so that it goes on after a crash. It stays as the record of what was done.
CREATE TABLE IF NOT EXISTS purges
(
    id           String,
    kind         LowCardinality(String) COMMENT 'user or task',
    subject      String COMMENT 'The name of the user, or the id of the task',
    owner        String,
    org          String,
    state        LowCardinality(String) COMMENT 'erasing, erased once no query finds a row, or done once the files are gone',
    watched      Bool COMMENT 'Whether the server still looks for rows of it',
    requested_at DateTime64(3, 'UTC'),
    finished_at  Nullable(DateTime64(3, 'UTC'))
)
ENGINE = ReplacingMergeTree
ORDER BY id
SETTINGS ${durable};

-- The ids by which a purge finds rows that name no owner. They outlast the rows that they were read from.
CREATE TABLE IF NOT EXISTS purge_keys
(
    purge    String COMMENT 'user:NAME or task:ID',
    kind     LowCardinality(String) COMMENT 'task, thread or run',
    key      String,
    found_at DateTime('UTC') DEFAULT now()
)
ENGINE = ReplacingMergeTree
ORDER BY (purge, kind, key)
TTL found_at + INTERVAL 30 DAY
SETTINGS ${durable};
