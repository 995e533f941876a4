# Each runbook_url is a section of docs/alerts.md, which Prometheus serves with --web.user-assets.
groups:
  - name: airside-operations
    rules:
      - alert: WorkAboutToStartUncovered
        expr: max by (station, team) (airside_urgent_open_tasks) > 0
        for: 1m
        labels: { severity: critical, audience: dispatch }
        annotations:
          summary: "{{ $labels.station }} {{ $labels.team }}: nobody has {{ $value }} of the tasks due within 15 minutes"
          runbook_url: "{{ $externalURL }}/user/alerts.md#workabouttostartuncovered"

      - alert: NoTimetableForTomorrow
        expr: max by (station, team) (airside_planned_ahead_seconds) < 6 * 3600
        for: 10m
        labels: { severity: warning, audience: dispatch }
        annotations:
          summary: "{{ $labels.station }} {{ $labels.team }} has no timetable for tomorrow"
          runbook_url: "{{ $externalURL }}/user/alerts.md#notimetablefortomorrow"

      - alert: FeedSilent
        # Between one day's last task and the next day's first, silence is normal.
        expr: |
          min by (station) (airside_feed_silence_seconds) > 30 * 60
          and on (station) max by (station) (airside_running_days) > 0
        for: 5m
        labels: { severity: warning, audience: engineering }
        annotations:
          summary: "{{ $labels.station }} has had no flight news for {{ $value | humanizeDuration }}"
          runbook_url: "{{ $externalURL }}/user/alerts.md#feedsilent"

  - name: airside-service
    rules:
      - alert: InstanceDown
        # A stopped container leaves DNS, and so has no `up` at all.
        expr: |
          up{job=~"airside.*"} == 0
          or airside_ready == 0
          or label_replace(absent(up{job=~"airside(-planner)?"}), "job", "airside-planner", "", "")
          or label_replace(absent(up{job=~"airside(-insertion)?"}), "job", "airside-insertion", "", "")
          or label_replace(absent(up{job=~"airside(-board)?"}), "job", "airside-board", "", "")
        for: 3m
        labels: { severity: critical, audience: engineering }
        annotations:
          summary: "{{ $labels.job }} is down or not ready{{ with $labels.instance }} at {{ . }}{{ end }}"
          runbook_url: "{{ $externalURL }}/user/alerts.md#instancedown"

      - alert: InputsLagging
        # Far behind, or stuck on however few. Days queue for the planner by design.
        expr: |
          sum by (job, instance) (airside_consumer_lag{topic!~"days|changes"}) > 100
          or (
            sum by (job, instance) (airside_consumer_lag{topic!~"days|changes"}) > 0
            unless sum by (job, instance) (rate(airside_inputs_total{topic!="days"}[1m])) > 0
          )
        for: 2m
        labels: { severity: critical, audience: engineering }
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} is {{ $value }} inputs behind"
          runbook_url: "{{ $externalURL }}/user/alerts.md#inputslagging"

      - alert: InputsBlocked
        expr: max by (topic, partition) (airside_blocked_seconds) > 30
        labels: { severity: critical, audience: engineering }
        annotations:
          summary: "An open transaction has held up {{ $labels.topic }}, partition {{ $labels.partition }}, for {{ $value | humanizeDuration }}"
          runbook_url: "{{ $externalURL }}/user/alerts.md#inputsblocked"

      - alert: UnsoundRepair
        # The second half catches one that came before the team's counter was first scraped.
        expr: |
          sum by (station, team) (
            increase(airside_unsound_total[1h]) > 0
            or (airside_unsound_total > 0 unless airside_unsound_total offset 1h)
          )
        labels: { severity: warning, audience: engineering }
        annotations:
          summary: "{{ $labels.station }} {{ $labels.team }}: a repair failed its check, and a safe answer took its place"
          runbook_url: "{{ $externalURL }}/user/alerts.md#unsoundrepair"

      - alert: TimeoutsRising
        expr: |
          sum by (station, team) (increase(airside_repairs_total{outcome="timeout"}[15m]))
            / sum by (station, team) (increase(airside_repairs_total[15m])) > 0.2
          and sum by (station, team) (increase(airside_repairs_total{outcome="timeout"}[15m])) >= 5
        for: 5m
        labels: { severity: warning, audience: engineering }
        annotations:
          summary: "{{ $labels.station }} {{ $labels.team }}: {{ $value | humanizePercentage }} of repairs reach the deadline"
          runbook_url: "{{ $externalURL }}/user/alerts.md#timeoutsrising"

      - alert: InputsRejected
        # The second half catches a reject that came before an instance was first scraped.
        expr: |
          sum by (topic) (
            increase(airside_inputs_total{result="rejected"}[15m]) > 0
            or (
              airside_inputs_total{result="rejected"} > 0
              and on (job, instance) time() - process_start_time_seconds < 15 * 60
            )
          )
        labels: { severity: warning, audience: engineering }
        annotations:
          summary: "Inputs on the {{ $labels.topic }} topic were rejected in the last 15 minutes"
          runbook_url: "{{ $externalURL }}/user/alerts.md#inputsrejected"

      - alert: InstanceRestarting
        # One that fails, restarts and fails again is never down for long enough to be seen.
        expr: changes(process_start_time_seconds{job=~"airside.*"}[15m]) >= 3
        labels: { severity: warning, audience: engineering }
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} restarted {{ $value }} times in 15 minutes"
          runbook_url: "{{ $externalURL }}/user/alerts.md#instancerestarting"
