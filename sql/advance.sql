-- Moves each task on to its next slot, as the clock appends its fire to the audit.
CREATE MATERIALIZED VIEW advance TO schedule AS
SELECT task_id, schedule_revision, next_slot, next_due_at AS due_at
FROM task_triggers
WHERE source = 'clock';
