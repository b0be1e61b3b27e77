tasks:
  - name: Weather Report
    schedule: weekdays at 8am
    timezone: Europe/Berlin
    prompt: |
      Send the forecast for Köln.
      Keep it to two lines.
    retries: 2
  - name: Weekly figures
    schedule: "0 9 * * MON"
    route_id: cron:stats
    config:
      window: 7d
    enabled: false
