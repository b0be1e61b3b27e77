-- The tasks with at least three failed runs in the 15 minutes before the slot.
-- It counts back from {scheduled_for} and not from now(), so that a backtest sees each slot's own past.
SELECT owner, task_name, count() AS failures, any(error) AS example
FROM runs
WHERE status IN ('failed', 'timed_out')
  AND finished_at > {scheduled_for} - INTERVAL 15 MINUTE AND finished_at <= {scheduled_for}
  AND scheduled_for > {scheduled_for} - INTERVAL 1 DAY
GROUP BY owner, task_name
HAVING failures >= 3
