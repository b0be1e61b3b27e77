#!/bin/bash
# Writes the bridge's settings, which hold a secret and so are in no image, and then starts ClickHouse as usual.
set -euo pipefail
settings=/opt/tickhouse/udf/bridge.properties
install -m 600 -o clickhouse -g clickhouse /dev/null "$settings"
printf 'url=%s\nsecret=%s\n' "${TICKHOUSE_BRIDGE_URL:?}" "${TICKHOUSE_BRIDGE_SECRET:?}" >"$settings"
exec /entrypoint.sh "$@"
