global:
  scrape_interval: 10s
  evaluation_interval: 10s

rule_files:
  - alerts.yml

# Docker's DNS lists every container of a service, so `--scale` needs no change here.
# Each name ends in a dot. Without it, a service that is not running would be looked for in the
# machine's search domains, and the token would go to whichever host has its name there.
# The rules and dashboards expect these job names, or `airside` for all services in one process.
scrape_configs:
  - job_name: airside-planner
    authorization: &token { credentials_file: /run/secrets/metrics-token }
    dns_sd_configs: [{ names: [planner.], type: A, port: 8080, refresh_interval: 10s }]
  - job_name: airside-insertion
    authorization: *token
    dns_sd_configs: [{ names: [insertion.], type: A, port: 8080, refresh_interval: 10s }]
  - job_name: airside-board
    authorization: *token
    dns_sd_configs: [{ names: [board.], type: A, port: 8080, refresh_interval: 10s }]
  - job_name: airside-demo
    authorization: *token
    dns_sd_configs: [{ names: [demo.], type: A, port: 8080, refresh_interval: 30s }]

# To be paged, name your Alertmanager:
# alerting:
#   alertmanagers:
#     - static_configs: [{ targets: ["alertmanager:9093"] }]
