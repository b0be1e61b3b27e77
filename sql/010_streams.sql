-- The rows of all streams. They are read by position, as those of `messages` are.
CREATE TABLE IF NOT EXISTS stream_rows
(
    owner       LowCardinality(String),
    org         LowCardinality(String),
    stream      LowCardinality(String) COMMENT 'Unique together with owner',
    received_at DateTime64(3, 'UTC') DEFAULT now64(3),
    data        String COMMENT 'A JSON object' CODEC(ZSTD(1)),
    run_id      String COMMENT 'In the stream runs: the run that the row is about',
    causes      Array(String) COMMENT 'In the stream runs: the ids of its task, and of the tasks whose runs led to it',
    post_key    String COMMENT 'A hash of the stream and the idempotency key of the post, if it had one' CODEC(ZSTD(1)),
    post_digest String COMMENT 'A hash of the rows of that post' CODEC(ZSTD(1)),
    INDEX by_post_key post_key TYPE bloom_filter(0.001) GRANULARITY 1
)
ENGINE = MergeTree
ORDER BY (owner, stream, received_at)
SETTINGS index_granularity = 1024, ${durable}, ${stream}
COMMENT 'One row for each row that was posted to a stream';

CREATE TABLE IF NOT EXISTS stream_records
(
    owner          String,
    name           String,
    version        UInt64,
    deleted        Bool,
    org            String,
    shared         Bool,
    hook           LowCardinality(String) COMMENT 'Whose signature the hook checks, or none; empty without a hook',
    hook_hash      String COMMENT 'The SHA-256 of the secret in the URL of the hook',
    signing_secret String COMMENT 'What the sender signs with',
    created_at     DateTime64(3, 'UTC')
)
ENGINE = ReplacingMergeTree(version)
ORDER BY (owner, name)
SETTINGS ${durable};

CREATE OR REPLACE VIEW streams
(
    owner       String,
    name        String COMMENT 'The stream of stream_rows',
    org         String,
    shared      Bool COMMENT 'Whether the members of the org may read it',
    has_hook    Bool,
    hook_verify String COMMENT 'none, github, stripe or standard_webhooks; empty without a hook',
    created_at  DateTime64(3, 'UTC')
) AS
SELECT owner, name, org, shared, CAST(hook != '', 'Bool') AS has_hook, CAST(hook, 'String') AS hook_verify, created_at
FROM stream_records FINAL
WHERE NOT deleted
COMMENT 'One row for each stream, but for the built-in runs';
