-- The two roles of a Tickhouse database. Run this as an administrator; docs/clickhouse.md shows how to add the users.
-- The server checks each grant of tickhouse_service when it starts, and its SQL guard lets users read the tables in the
-- paragraphs that begin with "Published".

CREATE ROLE IF NOT EXISTS tickhouse_service;

-- Rows. DELETE FROM is an ALTER, and so is renewing a lease. OPTIMIZE is for housekeeping.
GRANT SELECT, INSERT, ALTER UPDATE, ALTER DELETE, OPTIMIZE ON tickhouse.* TO tickhouse_service;

-- Migrations and retention. It may drop no table and no column.
GRANT CREATE DATABASE, CREATE TABLE, ALTER ADD COLUMN, ALTER ADD CONSTRAINT, ALTER TTL ON tickhouse.* TO tickhouse_service;
GRANT TABLE ENGINE ON MergeTree TO tickhouse_service;
GRANT TABLE ENGINE ON ReplacingMergeTree TO tickhouse_service;
GRANT TABLE ENGINE ON KeeperMap TO tickhouse_service;

-- The clock, and the views of SQL tasks.
GRANT CREATE VIEW, DROP VIEW, SYSTEM VIEWS ON tickhouse.* TO tickhouse_service;
GRANT SELECT ON system.view_refreshes TO tickhouse_service;

-- Tails. One that polls lists parts. One that streams is ended with KILL QUERY, which reads these three columns.
GRANT SELECT ON system.parts TO tickhouse_service;
GRANT SELECT(query_id, user, query) ON system.processes TO tickhouse_service;

-- The reserve on the disk. Without this one the server still starts, and warns that it keeps none.
GRANT SELECT(name, free_space, total_space) ON system.disks TO tickhouse_service;

-- Published: what SQL clients ask to fill their menus.
GRANT SELECT ON system.one TO tickhouse_service;
GRANT SELECT ON system.numbers TO tickhouse_service;
GRANT SELECT ON system.databases TO tickhouse_service;
GRANT SELECT ON system.tables TO tickhouse_service;
GRANT SELECT ON system.columns TO tickhouse_service;
GRANT SELECT ON system.data_type_families TO tickhouse_service;
GRANT SELECT ON system.functions TO tickhouse_service;
GRANT SELECT ON system.table_engines TO tickhouse_service;
GRANT SELECT ON system.parts TO tickhouse_service;
GRANT SELECT ON system.settings TO tickhouse_service;
GRANT SELECT ON system.keywords TO tickhouse_service;
GRANT SELECT ON system.time_zones TO tickhouse_service;

CREATE ROLE IF NOT EXISTS tickhouse_analyst;

-- Published: an analyst reads every org's rows, but no users, threads or notes.
GRANT SELECT ON tickhouse.tasks TO tickhouse_analyst;
GRANT SELECT ON tickhouse.schedule TO tickhouse_analyst;
GRANT SELECT ON tickhouse.task_triggers TO tickhouse_analyst;
GRANT SELECT ON tickhouse.messages TO tickhouse_analyst;
GRANT SELECT ON tickhouse.events TO tickhouse_analyst;
GRANT SELECT ON tickhouse.runs TO tickhouse_analyst;
GRANT SELECT ON tickhouse.deliveries TO tickhouse_analyst;
GRANT SELECT ON tickhouse.query_results TO tickhouse_analyst;
GRANT SELECT ON tickhouse.token_usage TO tickhouse_analyst;
GRANT SELECT ON tickhouse.fire_lag TO tickhouse_analyst;
GRANT SELECT ON tickhouse.task_health TO tickhouse_analyst;
GRANT SELECT ON tickhouse.token_spend TO tickhouse_analyst;
GRANT SELECT ON tickhouse.skipped_slots TO tickhouse_analyst;
GRANT SELECT ON tickhouse.failed_deliveries TO tickhouse_analyst;
GRANT SELECT ON tickhouse.streams TO tickhouse_analyst;
GRANT SELECT ON tickhouse.stream_rows TO tickhouse_analyst;
GRANT SELECT ON tickhouse.stream_claims TO tickhouse_analyst;
GRANT SELECT ON tickhouse.changes TO tickhouse_analyst;
GRANT SELECT ON tickhouse.prompts TO tickhouse_analyst;

-- A view reads with the rights of whoever queries it, so these are needed for tasks, runs, deliveries, changes and streams.
-- The other columns of stream_records hold the secrets of hooks.
GRANT SELECT ON tickhouse.task_definitions TO tickhouse_analyst;
GRANT SELECT ON tickhouse.run_log TO tickhouse_analyst;
GRANT SELECT ON tickhouse.delivery_log TO tickhouse_analyst;
GRANT SELECT ON tickhouse.change_log TO tickhouse_analyst;
GRANT SELECT(owner, name, org, shared, hook, deleted, created_at) ON tickhouse.stream_records TO tickhouse_analyst;
