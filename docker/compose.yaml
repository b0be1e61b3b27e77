# ClickHouse and one server. docs/clickhouse.md says how to make the .env file beside this one.
services:
  clickhouse:
    build:
      context: ..
      dockerfile: docker/clickhouse.Dockerfile
    environment:
      CLICKHOUSE_PASSWORD: ${ADMIN_PASSWORD:?set it in docker/.env}
      TICKHOUSE_SERVICE_PASSWORD: ${SERVICE_PASSWORD:?set it in docker/.env}
      TICKHOUSE_ANALYST_PASSWORD: ${ANALYST_PASSWORD:-}
      TICKHOUSE_BRIDGE_SECRET: ${BRIDGE_SECRET:?set it in docker/.env}
      TICKHOUSE_BRIDGE_URL: http://tickhouse:8000
    ports:
      - 127.0.0.1:8123:8123
    volumes:
      - clickhouse:/var/lib/clickhouse
    ulimits:
      nofile: 262144
    healthcheck:
      # By name, because the server that runs the first statements listens on loopback alone.
      test: [CMD, wget, -q, -O, /dev/null, "http://clickhouse:8123/ping"]
      interval: 2s
      retries: 60
    restart: unless-stopped

  tickhouse:
    build:
      context: ..
      dockerfile: docker/server.Dockerfile
    environment:
      TICKHOUSE_CLICKHOUSE: jdbc:clickhouse:http://clickhouse:8123?user=tickhouse&password=${SERVICE_PASSWORD}
      TICKHOUSE_BRIDGE_SECRET: ${BRIDGE_SECRET}
      TICKHOUSE_TOKEN: ${TOKEN:?set it in docker/.env}
    ports:
      - 127.0.0.1:8000:8000
    volumes:
      - tickhouse:/var/lib/tickhouse
    depends_on:
      clickhouse:
        condition: service_healthy
    # Longer than runs.drain.
    stop_grace_period: 20s
    restart: unless-stopped

volumes:
  clickhouse:
  tickhouse:
