-- One slot of a backtest. It counts and digests the rows as query_rows.sql does, but needs no view and writes nothing.
WITH
    fromUnixTimestamp64Milli(toInt64(${last_run}), 'UTC') AS tickhouse_last_run,
    fromUnixTimestamp64Milli(toInt64(${scheduled_for}), 'UTC') AS tickhouse_scheduled_for
SELECT
    count() AS tickhouse_total,
    hex(sum(cityHash64(line))) AS tickhouse_digest,
    groupArrayIf(${sample_rows})(line, length(line) <= ${max_bytes}) AS tickhouse_sample
FROM
(
    SELECT formatRowNoNewline('JSONEachRow', *) AS line
    FROM (${query})
);
