ALTER TABLE messages
    ADD COLUMN IF NOT EXISTS retry_of String COMMENT 'The run that this one was started to repeat',
    ADD COLUMN IF NOT EXISTS original String COMMENT 'The first run of that chain, whose slot and rows it has';

ALTER TABLE run_log
    ADD COLUMN IF NOT EXISTS retry_of String,
    ADD COLUMN IF NOT EXISTS original String,
    ADD COLUMN IF NOT EXISTS trace    String COMMENT 'The spans of its attempts, one JSON object a line';

DROP VIEW IF EXISTS runs SYNC;

CREATE OR REPLACE VIEW runs AS
SELECT
    id, task_id, task_name, owner, org, revision, trigger, scheduled_for, last_slot, slot_count, started_at,
    finished_at, status, reason, error, attempt, output, step_results, thread_id, token_count, totals, retry_of
FROM run_log FINAL
WHERE task_id NOT IN (SELECT id FROM task_definitions WHERE deleted)
COMMENT 'One row a run, or a stretch of missed slots';
