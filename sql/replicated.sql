-- A replicated table numbers its blocks from 0, and the cursor 0-0 means "before every row". So a row from 1970 takes
-- that place in each new stream. No tail delivers it, and retention removes it.
INSERT INTO task_triggers (triggered_at) SELECT 0 WHERE (SELECT count() FROM task_triggers) = 0;
INSERT INTO messages (timestamp) SELECT 0 WHERE (SELECT count() FROM messages) = 0;
INSERT INTO events (timestamp) SELECT 0 WHERE (SELECT count() FROM events) = 0;
