-- What --cluster needs besides grants.sql. Run both on every replica, unless the cluster replicates its roles.

GRANT CLUSTER ON *.* TO tickhouse_service;
GRANT TABLE ENGINE ON Replicated TO tickhouse_service;
GRANT TABLE ENGINE ON ReplicatedMergeTree TO tickhouse_service;
GRANT TABLE ENGINE ON ReplicatedReplacingMergeTree TO tickhouse_service;

-- A tail must learn whether a missing block is still to come. It reads the names of Keeper's nodes, and no values.
GRANT SYSTEM SYNC REPLICA ON tickhouse.* TO tickhouse_service;
GRANT SELECT(database, table, zookeeper_path) ON system.replicas TO tickhouse_service;
GRANT SELECT(name, path) ON system.zookeeper TO tickhouse_service;
