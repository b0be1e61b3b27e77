-- Run only by servers that share their database. It needs ClickHouse Keeper or ZooKeeper.
CREATE TABLE IF NOT EXISTS leases
(
    name       String COMMENT 'server:ID for the lease of a server, partition:N for who holds a partition',
    holder     String COMMENT 'The id of a server, new each time that it joins',
    url        String,
    expires_at DateTime64(3, 'UTC')
)
ENGINE = KeeperMap('/tickhouse/leases')
PRIMARY KEY name;
