-- The rows of all streams. They are read by position, as those of `messages` are.
CREATE TABLE IF NOT EXISTS stream_rows
(
    owner       LowCardinality(String),
    org         LowCardinality(String),
    stream      LowCardinality(String) COMMENT 'Unique together with owner',
    received_at DateTime64(3, 'UTC') DEFAULT now64(3),
    data        String COMMENT 'A JSON object' CODEC(ZSTD(1)),
    run_id      String COMMENT 'In the stream runs: the run that the row is about',
    causes      Array(String) COMMENT 'In the stream runs: the ids of its task, and of the tasks whose runs led to it'
)
ENGINE = MergeTree
ORDER BY (owner, stream, received_at)
SETTINGS index_granularity = 1024, ${durable}, ${stream}
COMMENT 'One row for each row that was posted to a stream';
