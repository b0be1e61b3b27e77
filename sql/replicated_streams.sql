-- As replicated.sql, for the table of 010_streams.sql.
INSERT INTO stream_rows (received_at) SELECT 0 WHERE (SELECT count() FROM stream_rows) = 0;
