# Every setting of Tickhouse. Start with: tickhouse serve --config tickhouse.yaml
#
# Remove the # before a setting to change it. Each shows its default, unless its comment has the word "example".
# A dotted key may also be written nested. Flags and TICKHOUSE_* variables beat this file, and a misspelt key stops
# the start. docs/configuration.md has more.

## The server

# The data directory, for example (default: ~/.local/share/tickhouse).
#data: /var/lib/tickhouse
# The address to listen on. The server speaks plain HTTP, so expose it only behind a TLS proxy.
#host: 127.0.0.1
# 0 takes any free port.
#port: 8000
# The first operator's token, for example (default: one made at the first start, kept in the data directory).
#token: a-long-random-text-of-your-own
# The origins whose pages may call the API and open the WebSocket, for example:
#cors.origins: ["https://app.example.com"]
# A ClickHouse library on disk, for example (default: the archive's own, or else one fetched with npm).
#engine.library: /opt/chdb/libchdb.so
# Writes are refused once the disk has less free space.
#engine.keep_free_mb: 128
# The margin of free space at which work that adds data stops, so that pause, delete and purge still work. 0 is none.
#disk.reserve_mb: 256
# text, or json for one object a line.
#log.format: text
# How often the schedule is checked against the definitions.
#reconcile_every: 30s
# Compiled time zones, used if they are newer than those built in. For example:
#zoneinfo: /usr/share/zoneinfo
# The number of tasks from which the clock reads an index of what is due.
#clock.index_from: 250000

## Several servers

# Share the database's work with other servers, by leases in Keeper.
#coordination.enabled: false
# Where the other servers reach this one, for example (default: its own host and port).
#coordination.url: http://10.0.0.5:8000
# How long a silent server keeps its work.
#coordination.lease: 6s

## ClickHouse

# An existing ClickHouse in place of the embedded engine, for example:
#clickhouse: jdbc:clickhouse:https://db.example.com:8443?user=tickhouse&password=PASSWORD
# The ClickHouse cluster to replicate a new database on, for example:
#cluster: main
# Poll the streams even if ClickHouse has STREAM.
#poll_streams: false
# What the bridge proves itself with, the same for every server of a database. Needed with clickhouse, for example:
#bridge.secret: a-long-random-text-of-your-own
# The embedded engine's password, for example (default: a random one).
#engine.password: a-long-random-text-of-your-own

## Runs and limits

# How many runs may work at once.
#runs.pool_size: 2000
# How long a stop waits for runs under way.
#runs.drain: 10s
# For each owner: how many tasks, how often one may fire, and how many model tokens a day.
#limits.max_tasks: 10000
#limits.min_interval: 1s
#limits.daily_token_budget: 10000000
# For each owner: how much they may use of what all share.
#limits.fires_per_minute: 30000
#limits.bytes_per_day: 2147483648
#limits.requests_per_second: 5000
#limits.open_sockets: 2000
#limits.runs_at_once: 1000
#limits.deliveries_per_minute: 30000

## Models

# The default model, for example (default: none, so that a task is a reminder).
#model: qwen3.8
#model_url: http://localhost:11434/v1
#model_key: your-key
# openai, openai-responses or anthropic, for example (default: by its address, else openai).
#model_provider: openai
# For each call to it.
#model_timeout: 2m
# More models by name, for example:
#models:
#  large: {url: "http://localhost:11434/v1", model: "qwen3.8:27b", history_tokens: 16000}
# System prompts by name, for example:
#characters:
#  analyst: You are a terse analyst. Give figures first.
# Servers whose tools agents may call, for example:
#mcp_servers:
#  wiki: {url: "https://wiki.example.com/mcp"}

## Routes

# Hosts and ranges that are not public and that tasks may request, for example:
#http.allow: [wiki.internal, 10.20.0.0/16]
# Connections at once to one scheme, host and port.
#http.max_connections: 256
# Secrets that tasks may name, for example:
#secrets:
#  github: {env: GITHUB_TOKEN, hosts: [api.github.com], orgs: [acme]}
# Where the jars with more routes are, for example (default: plugins/ in the data directory).
#plugins: /opt/tickhouse-plugins
# Whether the server has tasks of its own.
#system.enabled: true
# Their fields by route, for example:
#system.tasks:
#  heartbeat: {schedule: "@every 1m"}

## Channels

# Where people reach the console, for links in messages; for example:
#public_url: https://tickhouse.example.com
# After this many failures a delivery is given up; and the first wait, which triples.
#notify.attempts: 12
#notify.backoff: 5s
# Who hears every task's warnings, for example:
#notify.curator: ["email:ops@example.com"]

# A Telegram bot, and the user that each chat id acts as, for example:
#telegram.token: "123456:ABC-def"
#telegram.allow_from: {123456789: operator}
# The Bot API server.
#telegram.url: https://api.telegram.org

# The SMTP server and the sender, for example (tls is starttls, implicit or none, and the port follows it):
#email.host: smtp.example.com
#email.from: Tickhouse <tasks@example.com>
#email.tls: starttls
#email.port: 587
#email.user: tasks
#email.password: your-password
# The certificates to trust instead of the JDK's, for example:
#email.trust: /etc/tickhouse/smtp-ca.pem
# The name of a model that writes the body of reports, for example:
#email.model: large

# A Twilio account and the sending number, for example:
#sms.account_sid: ACyourAccount
#sms.auth_token: your-token
#sms.from: "+14155550100"
# Its API.
#sms.url: https://api.twilio.com

# Turns webhooks on, and signs them. Make it with, for example: echo whsec_$(openssl rand -base64 32)
#webhook.secret: whsec_YOUR-OWN

## SQL

# Your own tables that SQL may read, and that SQL tasks may append to, for example:
#sql.tables: [logs.*]
#sql.into: [logs.hourly]
# The caps on one query.
#sql.timeout: 10s
#sql.max_memory_mb: 512
#sql.max_rows: 100000
# How many analysts' queries run at once, and how many of SQL tasks.
#sql.concurrency: 2
# How many SQL tasks there may be.
#sql.max_tasks: 200

## Streams

# How many streams one owner may have.
#streams.max_per_owner: 1000

# What one owner's streams take together in a second. A burst may be ten times that.
#streams.rows_per_second: 10000
#streams.bytes_per_second: 8388608

## Retention

# How long rows are kept. That of events is also how far back a WebSocket cursor reaches.
#retention.messages: 7d
#retention.events: 7d
#retention.runs: 90d
#retention.task_triggers: 90d
#retention.query_results: 90d
#retention.streams: 30d
#retention.stream_claims: 30d
#retention.deliveries: 30d
#retention.threads: 90d
#retention.thread_messages: 90d
#retention.token_usage: 400d
#retention.changes: 400d
