CREATE TABLE IF NOT EXISTS thread_records
(
    id            String,
    version       UInt64,
    deleted       Bool,
    owner         String,
    org           String,
    folder        String,
    title         String,
    task_id       String,
    task_name     String,
    binding       String COMMENT 'What finds the thread again: a session, or a task that keeps appending to it',
    message_count UInt32,
    summary       String,
    summarized    UInt32 COMMENT 'How many of the first messages the summary stands for',
    created_at    DateTime64(3, 'UTC'),
    updated_at    DateTime64(3, 'UTC'),
    INDEX by_binding binding TYPE bloom_filter GRANULARITY 1
)
ENGINE = ReplacingMergeTree(version)
ORDER BY id
SETTINGS index_granularity = 1024, ${durable};

CREATE TABLE IF NOT EXISTS thread_messages
(
    thread_id String,
    position  UInt32 COMMENT 'From 1',
    timestamp DateTime64(3, 'UTC'),
    run_id    String,
    message   String COMMENT 'JSON, as the API shows it'
)
ENGINE = MergeTree
ORDER BY (thread_id, position)
SETTINGS index_granularity = 1024, ${durable};

-- One row for each answer of a model. Budgets are counted from it, so it outlives deleted tasks.
CREATE TABLE IF NOT EXISTS token_usage
(
    timestamp     DateTime64(3, 'UTC'),
    owner         String,
    org           String,
    task_id       String,
    run_id        String,
    model         LowCardinality(String),
    input_tokens  Int64,
    output_tokens Int64
)
ENGINE = MergeTree
ORDER BY (owner, timestamp)
SETTINGS ${durable};

CREATE TABLE IF NOT EXISTS agent_notes
(
    kind    LowCardinality(String) COMMENT 'memory, of an org, or rules, of a user',
    subject String,
    version UInt64,
    text    String
)
ENGINE = ReplacingMergeTree(version)
ORDER BY (kind, subject)
SETTINGS ${durable};
