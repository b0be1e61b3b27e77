-- The gate of each SQL task's view. The view runs its query only while the task's window is open.
CREATE TABLE IF NOT EXISTS query_windows
(
    task_id       String,
    run_id        String,
    last_run      DateTime64(3, 'UTC'),
    scheduled_for DateTime64(3, 'UTC'),
    open_until    DateTime64(3, 'UTC'),
    mark          String COMMENT 'JSON: the last window that was read, from which the next one follows'
)
ENGINE = ReplacingMergeTree
ORDER BY task_id
SETTINGS ${durable};

CREATE TABLE IF NOT EXISTS query_results
(
    task_id       String,
    run_id        String,
    last_run      DateTime64(3, 'UTC') COMMENT 'The start of the window',
    scheduled_for DateTime64(3, 'UTC') COMMENT 'The end of the window',
    row_count     UInt64 COMMENT 'How many rows the query gave, before the cap',
    evaluated_at  DateTime64(3, 'UTC')
)
ENGINE = MergeTree
ORDER BY (task_id, scheduled_for)
SETTINGS ${durable}
COMMENT 'One row for each time that the view of a SQL task handed its rows to the server';
