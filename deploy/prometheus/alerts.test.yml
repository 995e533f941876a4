# promtool test rules deploy/prometheus/alerts.test.yml
# Each test has series that must fire and look-alikes that must not.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: urgent work fires, and a task covered within the minute does not
    interval: 1m
    input_series:
      - { series: 'airside_urgent_open_tasks{station="EWR",team="gate"}', values: "0 2 2 0" }
      - { series: 'airside_urgent_open_tasks{station="JFK",team="gate"}', values: "0 0 1 0" }
    alert_rule_test:
      - alertname: WorkAboutToStartUncovered
        eval_time: 2m
        exp_alerts:
          - exp_labels: { station: EWR, team: gate, severity: critical, audience: dispatch }
            exp_annotations:
              summary: "EWR gate: nobody has 2 of the tasks due within 15 minutes"
              runbook_url: /user/alerts.md#workabouttostartuncovered
      - { alertname: WorkAboutToStartUncovered, eval_time: 3m, exp_alerts: [] }

  - name: the evening without tomorrow's timetable fires until it arrives
    interval: 1m
    input_series:
      - { series: 'airside_planned_ahead_seconds{station="EWR",team="gate"}', values: "21600-60x20 106000" }
      - { series: 'airside_planned_ahead_seconds{station="EWR",team="ramp"}', values: "108000-60x21" }
    alert_rule_test:
      - alertname: NoTimetableForTomorrow
        eval_time: 15m
        exp_alerts:
          - exp_labels: { station: EWR, team: gate, severity: warning, audience: dispatch }
            exp_annotations:
              summary: EWR gate has no timetable for tomorrow
              runbook_url: /user/alerts.md#notimetablefortomorrow
      - { alertname: NoTimetableForTomorrow, eval_time: 21m, exp_alerts: [] }

  - name: silence fires during the day, and not at night
    interval: 1m
    input_series:
      - { series: 'airside_feed_silence_seconds{station="EWR"}', values: "0+60x40" }
      - { series: 'airside_running_days{station="EWR",team="gate"}', values: "1x40" }
      - { series: 'airside_feed_silence_seconds{station="JFK"}', values: "0+60x40" }
      - { series: 'airside_running_days{station="JFK",team="gate"}', values: "0x40" }
      - { series: 'airside_feed_silence_seconds{station="LGA"}', values: "20x40" }
      - { series: 'airside_running_days{station="LGA",team="gate"}', values: "1x40" }
    alert_rule_test:
      - { alertname: FeedSilent, eval_time: 30m, exp_alerts: [] }
      - alertname: FeedSilent
        eval_time: 40m
        exp_alerts:
          - exp_labels: { station: EWR, severity: warning, audience: engineering }
            exp_annotations:
              summary: EWR has had no flight news for 40m 0s
              runbook_url: /user/alerts.md#feedsilent

  - name: down, never ready and gone all fire, and a short restart does not
    interval: 1m
    input_series:
      - { series: 'up{job="airside-insertion",instance="a"}', values: "1 0x5" }
      - { series: 'up{job="airside-insertion",instance="b"}', values: "1 1 1 1 0 0" }
      - { series: 'up{job="airside-board",instance="c"}', values: "1x5" }
      - { series: 'airside_ready{job="airside-board",instance="c"}', values: "0x5" }
      - { series: 'up{job="airside-planner",instance="d"}', values: "1 stale" }
      - { series: 'up{job="another-system",instance="e"}', values: "0x5" }
    alert_rule_test:
      - alertname: InstanceDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: { job: airside-insertion, instance: a, severity: critical, audience: engineering }
            exp_annotations:
              summary: airside-insertion is down or not ready at a
              runbook_url: /user/alerts.md#instancedown
          - exp_labels: { job: airside-board, instance: c, severity: critical, audience: engineering }
            exp_annotations:
              summary: airside-board is down or not ready at c
              runbook_url: /user/alerts.md#instancedown
          - exp_labels: { job: airside-planner, severity: critical, audience: engineering }
            exp_annotations:
              summary: airside-planner is down or not ready
              runbook_url: /user/alerts.md#instancedown

  - name: one process that runs every service is complete
    interval: 1m
    input_series:
      - { series: 'up{job="airside",instance="a"}', values: "1x5" }
      - { series: 'airside_ready{job="airside",instance="a"}', values: "1x5" }
    alert_rule_test:
      - { alertname: InstanceDown, eval_time: 5m, exp_alerts: [] }

  - name: far behind and stuck both fire, while busy and a queue of days do not
    interval: 15s
    input_series:
      - { series: 'airside_consumer_lag{job="j",instance="behind",topic="events"}', values: "500x20" }
      - { series: 'airside_inputs_total{job="j",instance="behind",topic="events"}', values: "0+9x20" }
      - { series: 'airside_consumer_lag{job="j",instance="stuck",topic="events"}', values: "3x20" }
      - { series: 'airside_inputs_total{job="j",instance="stuck",topic="events"}', values: "9x20" }
      - { series: 'airside_consumer_lag{job="j",instance="busy",topic="events"}', values: "3x20" }
      - { series: 'airside_inputs_total{job="j",instance="busy",topic="events"}', values: "0+9x20" }
      - { series: 'airside_consumer_lag{job="j",instance="planner",topic="days"}', values: "180x20" }
    alert_rule_test:
      - alertname: InputsLagging
        eval_time: 5m
        exp_alerts:
          - exp_labels: { job: j, instance: behind, severity: critical, audience: engineering }
            exp_annotations:
              summary: j at behind is 500 inputs behind
              runbook_url: /user/alerts.md#inputslagging
          - exp_labels: { job: j, instance: stuck, severity: critical, audience: engineering }
            exp_annotations:
              summary: j at stuck is 3 inputs behind
              runbook_url: /user/alerts.md#inputslagging

  - name: a transaction that stays open fires, and a row of short ones does not
    interval: 15s
    input_series:
      - { series: 'airside_blocked_seconds{topic="events",partition="7"}', values: "0+15x4 0" }
      - { series: 'airside_blocked_seconds{topic="events",partition="2"}', values: "2x8" }
    alert_rule_test:
      - alertname: InputsBlocked
        eval_time: 1m
        exp_alerts:
          - exp_labels: { topic: events, partition: "7", severity: critical, audience: engineering }
            exp_annotations:
              summary: An open transaction has held up events, partition 7, for 1m 0s
              runbook_url: /user/alerts.md#inputsblocked
      - { alertname: InputsBlocked, eval_time: 2m, exp_alerts: [] }

  - name: one unsound repair fires for an hour, even before the first scrape
    interval: 1m
    input_series:
      - { series: 'airside_unsound_total{station="EWR",team="gate"}', values: "0 0 1x70" }
      - { series: 'airside_unsound_total{station="JFK",team="gate"}', values: "1x72" }
      - { series: 'airside_unsound_total{station="LGA",team="gate"}', values: "0x72" }
    alert_rule_test:
      - alertname: UnsoundRepair
        eval_time: 5m
        exp_alerts:
          - exp_labels: { station: EWR, team: gate, severity: warning, audience: engineering }
            exp_annotations:
              summary: "EWR gate: a repair failed its check, and a safe answer took its place"
              runbook_url: /user/alerts.md#unsoundrepair
          - exp_labels: { station: JFK, team: gate, severity: warning, audience: engineering }
            exp_annotations:
              summary: "JFK gate: a repair failed its check, and a safe answer took its place"
              runbook_url: /user/alerts.md#unsoundrepair
      - { alertname: UnsoundRepair, eval_time: 70m, exp_alerts: [] }

  - name: a large share of timeouts fires, and a small share or a single one does not
    interval: 1m
    input_series:
      - { series: 'airside_repairs_total{station="EWR",team="gate",outcome="timeout"}', values: "0+1x20" }
      - { series: 'airside_repairs_total{station="EWR",team="gate",outcome="optimal"}', values: "0+3x20" }
      - { series: 'airside_repairs_total{station="JFK",team="gate",outcome="timeout"}', values: "0+1x20" }
      - { series: 'airside_repairs_total{station="JFK",team="gate",outcome="optimal"}', values: "0+50x20" }
      - { series: 'airside_repairs_total{station="LGA",team="gate",outcome="timeout"}', values: "0x9 1x10" }
      - { series: 'airside_repairs_total{station="LGA",team="gate",outcome="optimal"}', values: "0x20" }
    alert_rule_test:
      - alertname: TimeoutsRising
        eval_time: 20m
        exp_alerts:
          - exp_labels: { station: EWR, team: gate, severity: warning, audience: engineering }
            exp_annotations:
              summary: "EWR gate: 25% of repairs reach the deadline"
              runbook_url: /user/alerts.md#timeoutsrising

  - name: one reject fires for a quarter of an hour, even before the first scrape, and skips never do
    interval: 1m
    input_series:
      - { series: 'airside_inputs_total{instance="a",topic="events",result="rejected"}', values: "0 0 1x30" }
      - { series: 'airside_inputs_total{instance="a",topic="days",result="rejected"}', values: "1x32" }
      - { series: 'airside_inputs_total{instance="a",topic="feed",result="skipped"}', values: "0+90x32" }
      - { series: 'process_start_time_seconds{instance="a"}', values: "0x32" }
    alert_rule_test:
      - alertname: InputsRejected
        eval_time: 5m
        exp_alerts:
          - exp_labels: { topic: events, severity: warning, audience: engineering }
            exp_annotations:
              summary: Inputs on the events topic were rejected in the last 15 minutes
              runbook_url: /user/alerts.md#inputsrejected
          - exp_labels: { topic: days, severity: warning, audience: engineering }
            exp_annotations:
              summary: Inputs on the days topic were rejected in the last 15 minutes
              runbook_url: /user/alerts.md#inputsrejected
      - { alertname: InputsRejected, eval_time: 20m, exp_alerts: [] }

  - name: three restarts fire, and an upgrade does not
    interval: 1m
    input_series:
      - { series: 'process_start_time_seconds{job="airside-insertion",instance="a"}', values: "0 60 120 180" }
      - { series: 'process_start_time_seconds{job="airside-insertion",instance="b"}', values: "0 60 60 60" }
    alert_rule_test:
      - alertname: InstanceRestarting
        eval_time: 3m
        exp_alerts:
          - exp_labels: { job: airside-insertion, instance: a, severity: warning, audience: engineering }
            exp_annotations:
              summary: airside-insertion at a restarted 3 times in 15 minutes
              runbook_url: /user/alerts.md#instancerestarting
