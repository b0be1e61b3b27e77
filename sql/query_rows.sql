-- The view of a SQL task. It has no timetable of its own: the clock fires the slot, the run passes the task's
-- policies, and the server then opens the window and refreshes this view, which hands the rows to the UDF.
CREATE MATERIALIZED VIEW ${view}
REFRESH AFTER 100 YEAR SETTINGS refresh_retries = 0
APPEND TO query_results EMPTY AS
WITH
    ${window}
SELECT
    '${task}' AS task_id,
    tickhouse_run_id AS run_id,
    tickhouse_last_run AS last_run,
    tickhouse_scheduled_for AS scheduled_for,
    total + length(trigger_task('${task}', 0, 0, 0, payload).outcomes) AS row_count,
    now64(3, 'UTC') AS evaluated_at
FROM
(
    SELECT
        count() AS total,
        groupArray(${max_rows})(line) AS lines,
        arrayFilter((text, bytes) -> bytes <= ${max_bytes}, lines, arrayCumSum(arrayMap(text -> length(text), lines))) AS kept,
        concat('{"run_id":"', tickhouse_run_id, '","row_count":', toString(total), ',"digest":"', hex(sum(cityHash64(line))),
               '","rows":[', arrayStringConcat(kept, ','), ']}') AS payload
    FROM
    (
        SELECT formatRowNoNewline('JSONEachRow', *) AS line
        FROM (${query})
        WHERE tickhouse_run_id != ''
    )
    HAVING tickhouse_run_id != ''
)
SETTINGS ${caps}, date_time_output_format = 'iso', output_format_json_quote_64bit_integers = 0;
