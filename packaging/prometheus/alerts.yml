# Alert rules for Tickhouse. docs/monitoring.md shows how to load them. They expect a scrape job named "tickhouse".
groups:
  - name: tickhouse
    rules:
      - alert: TickhouseDown
        expr: up{job="tickhouse"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped"
          runbook: Check that the process runs and that the scrape's token is valid, then read the server's log.

      - alert: TickhouseNotFiring
        expr: tickhouse_check_ok == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The check {{ $labels.check }} fails on {{ $labels.instance }}"
          runbook: Run `tickhouse doctor`, which names the cause and its remedy.

      - alert: TickhouseClockStalled
        # NaN, which means that the age is not known, is the only value that differs from itself.
        expr: tickhouse_clock_age_seconds > 15 or tickhouse_clock_age_seconds != tickhouse_clock_age_seconds
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The clock is not ticking
          runbook: Run `tickhouse doctor`, and look at the clock's row in ClickHouse's system.view_refreshes.

      - alert: TickhousePartitionsUnheld
        expr: sum by (job) (tickhouse_partitions_held) < 8
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Only {{ $value }} of 8 partitions have a server"
          runbook: Check that every server is scraped and can reach ClickHouse and its Keeper, then restart the one whose lease has ended.

      - alert: TickhouseDegraded
        expr: tickhouse_degraded{kind!="disk"} == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Calls to the {{ $labels.kind }} {{ $labels.name }} keep failing"
          runbook: Run `tickhouse doctor` as an operator for the last error; for a model, `tickhouse doctor --model NAME` says what to change.

      - alert: TickhouseDiskLow
        expr: tickhouse_degraded{kind="disk"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The database's disk is nearly full
          runbook: Add space, shorten retention, or purge tasks or users; at the reserve nothing fires.

      - alert: TickhouseRunsFailing
        expr: |
          sum by (job) (increase(tickhouse_runs_total{status=~"failed|timed_out"}[15m]))
            / sum by (job) (increase(tickhouse_runs_total{status=~"failed|timed_out|succeeded"}[15m])) > 0.5
          and sum by (job) (increase(tickhouse_runs_total{status=~"failed|timed_out"}[15m])) >= 10
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Most runs fail
          runbook: Group the failed rows of the view `runs` by owner, reason and error, to see whether one task or one service is the cause.

      - alert: TickhouseFiresLate
        expr: histogram_quantile(0.5, sum by (job, le) (rate(tickhouse_fire_lag_seconds_bucket[10m]))) > 15
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Half of the runs start more than 15 seconds after their slot
          runbook: Check the CPU of the server and of ClickHouse; jitter counts as lag, so raise the threshold if most tasks have it.

      - alert: TickhouseRunsQueued
        expr: min_over_time(tickhouse_queue_depth[15m]) > 100
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Runs have been waiting on {{ $labels.instance }} for a quarter of an hour"
          runbook: Find the slow tasks in the view `task_health`, or raise runs.pool_size.

      - alert: TickhouseModelBacklog
        expr: min_over_time(tickhouse_model_calls_waiting[15m]) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Calls to the model {{ $labels.model }} keep waiting"
          runbook: Raise the provider's rate limit or the model's own limits, or spread the tasks with jitter.

      - alert: TickhouseDeliveriesPending
        expr: max by (job, channel) (min_over_time(tickhouse_deliveries{status="pending"}[30m])) > 1000
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Deliveries on {{ $labels.channel }} are piling up"
          runbook: Run `tickhouse delivery list --status pending`; those without an error wait for a slow address or for deliveries_per_minute.
