-- The clock. Every second it hands the due rows of `schedule` to the server through the trigger_task UDF and
-- appends the outcomes to task_triggers, from where the `advance` view moves each task on to its next slot.
-- If anything fails, nothing moves, and the same slots are due again a second later.
CREATE MATERIALIZED VIEW clock
REFRESH EVERY 1 SECOND SETTINGS refresh_retries = 0
APPEND TO task_triggers EMPTY AS
SELECT
    generateUUIDv7() AS trigger_id,
    task_id,
    answer.task_name AS task_name,
    answer.prompt AS prompt,
    outcome.execution_id AS execution_id,
    fromUnixTimestamp64Second(outcome.slot, 'UTC') AS scheduled_for,
    now64(3, 'UTC') AS triggered_at,
    outcome.status AS status,
    schedule_revision,
    fromUnixTimestamp64Second(answer.next_slot, 'UTC') AS next_slot,
    fromUnixTimestamp64Second(answer.next_due, 'UTC') AS next_due_at,
    -- A bridge that an earlier release installed on a ClickHouse server gives neither of these.
    tupleElement(answer, 'owner', '') AS owner,
    if(tupleElement(answer, 'kind', '') = 'stream', 'stream', 'scheduled') AS kind
FROM
(
    SELECT
        task_id,
        schedule_revision,
        trigger_task(task_id, schedule_revision, ifNull(toUnixTimestamp64Second(next_slot), 0),
                     toUnixTimestamp64Second(now64(3)), '') AS answer
    FROM
    (
        -- Sorting gathers the due rows into whole blocks, and keeps them in the order of every table on their way.
        SELECT task_id, schedule_revision, next_slot FROM schedule FINAL WHERE due_at <= now64(3) ORDER BY task_id
    )
)
ARRAY JOIN answer.outcomes AS outcome
-- The audit row must be on disk before the schedule moves, or a crash between the two would lose it.
SETTINGS wait_for_part_commit_in_dependent_materialized_views = 1, max_threads = 1, use_query_condition_cache = 0,
    max_block_size = 131072, optimize_read_in_order = 0;
