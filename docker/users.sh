#!/bin/bash
# Run once by ClickHouse's image, after the grants. Only the hash of a password becomes part of a statement.
create_user() {
  local hash
  hash=$(printf %s "$2" | sha256sum | cut -d' ' -f1)
  clickhouse-client --password "$CLICKHOUSE_PASSWORD" --query \
    "CREATE USER IF NOT EXISTS $1 IDENTIFIED WITH sha256_hash BY '$hash'; GRANT $3 TO $1"
}

create_user tickhouse "${TICKHOUSE_SERVICE_PASSWORD:?}" tickhouse_service
if [ -n "${TICKHOUSE_ANALYST_PASSWORD:-}" ]; then
  create_user analyst "$TICKHOUSE_ANALYST_PASSWORD" tickhouse_analyst
fi
