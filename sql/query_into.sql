-- The view of a SQL task with `into`. It is opened and refreshed as query_rows.sql says, and appends the rows itself.
CREATE MATERIALIZED VIEW ${view}
REFRESH AFTER 100 YEAR SETTINGS refresh_retries = 0
APPEND TO ${into} EMPTY AS
WITH
    ${window}
SELECT *
FROM (${query})
WHERE tickhouse_run_id != ''
SETTINGS ${caps};
