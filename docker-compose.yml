# python deploy/make_env.py                  once: writes the secrets to .env
# docker compose up -d --build --wait        the board on :8080, Grafana on :3000
# docker compose --profile demo up -d        also plays a recorded day, with its board on :8081
# docs/operating.md has the rest.
name: airside

x-airside: &airside
  image: airside:0.1.0
  pull_policy: never
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: &logging
    driver: local
    options: { max-size: 20m, max-file: "5" }

x-service: &service
  <<: *airside
  # A service exits when it loses the broker or is fenced, and recovers from the journal.
  restart: unless-stopped
  stop_grace_period: 40s
  depends_on:
    topics: { condition: service_completed_successfully }
  healthcheck:
    test:
      - CMD
      - python
      - -c
      - import urllib.request as http; http.build_opener(http.ProxyHandler({})).open("http://127.0.0.1:8080/readyz")
    interval: 10s
    timeout: 5s
    retries: 6
    start_period: 180s

x-environment: &environment
  AIRSIDE_KAFKA: kafka:19092
  AIRSIDE_HOST: 0.0.0.0
  AIRSIDE_PORT: "8080"
  AIRSIDE_LOG_FORMAT: json
  AIRSIDE_TOKENS: viewer:prometheus:${METRICS_TOKEN:?run python deploy/make_env.py}

# The board needs the insertion service's policy, or its previews would differ from what happens.
x-policy: &policy
  AIRSIDE_POLICY: ${AIRSIDE_POLICY:-live}
  AIRSIDE_GRACE_MINUTES: ${AIRSIDE_GRACE_MINUTES:-5}
  AIRSIDE_OVERTIME_MINUTES: ${AIRSIDE_OVERTIME_MINUTES:-30}

x-tokens: &tokens
  AIRSIDE_TOKENS: viewer:prometheus:${METRICS_TOKEN:?run python deploy/make_env.py},${AIRSIDE_TOKENS:?run python deploy/make_env.py}

services:
  # One broker, with no login: whoever reaches port 9092 on this machine can write to any topic.
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    stop_grace_period: 60s
    logging: *logging
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      CLUSTER_ID: YWlyc2lkZS1sb2NhbC0wMQ
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      # With no replica, only the disk can keep an acknowledged record through a power cut.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: "1"
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 20s
      timeout: 15s
      retries: 6
      start_period: 60s

  topics:
    <<: *airside
    build: { context: ., dockerfile: deploy/Dockerfile }
    pull_policy: build
    command: [topics, create]
    environment:
      AIRSIDE_KAFKA: kafka:19092
    depends_on:
      kafka: { condition: service_healthy }

  planner:
    <<: *service
    command: [serve, planner]
    environment:
      <<: *environment
      AIRSIDE_PLAN_SECONDS: ${AIRSIDE_PLAN_SECONDS:-}

  # It publishes no port, so that `--scale insertion=3` works. Twelve is the most that get work.
  insertion:
    <<: *service
    command: [serve, insertion]
    environment:
      <<: [*policy, *environment]
      AIRSIDE_LIVE_CLOCK: "true"
      AIRSIDE_DEADLINE_MS: ${AIRSIDE_DEADLINE_MS:-}

  board:
    <<: *service
    command: [serve, board]
    ports: ["127.0.0.1:8080:8080"]
    environment:
      <<: [*policy, *tokens, *environment]
      AIRSIDE_LIVE_CLOCK: "true"
    volumes: ["board:/var/lib/airside"] # issued tokens, and the files kept for tomorrow

  prometheus:
    image: prom/prometheus:v3.5.0
    # The image's own user, by number: given a name, Compose may fail to copy the secret in.
    user: "65534:65534"
    restart: unless-stopped
    logging: *logging
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=30d
      - --web.external-url=http://127.0.0.1:9090
      - --web.user-assets=/runbook
    ports: ["127.0.0.1:9090:9090"]
    secrets: [metrics-token]
    volumes:
      - prometheus:/prometheus
      - ./deploy/prometheus:/etc/prometheus:ro
      - ./docs/alerts.md:/runbook/alerts.md:ro
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:9090/-/ready"]
      interval: 10s
      start_period: 30s

  grafana:
    image: grafana/grafana:12.2.0
    restart: unless-stopped
    logging: *logging
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run python deploy/make_env.py}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/operations.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    volumes:
      - grafana:/var/lib/grafana
      - ./deploy/grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./deploy/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
    depends_on: [prometheus]
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:3000/api/health"]
      interval: 10s
      start_period: 60s

  # The recorded day is from 2013, which the live clock would refuse. So it has services of its
  # own, on event time and on other topics. Another DEMO_PREFIX plays it again from the start.
  demo:
    <<: *service
    profiles: [demo]
    command: [serve]
    ports: ["127.0.0.1:8081:8080"]
    environment:
      <<: [*tokens, *environment]
      AIRSIDE_TOPIC_PREFIX: ${DEMO_PREFIX:-demo}
      AIRSIDE_DEADLINE_MS: "100"
      AIRSIDE_PLAN_SECONDS: "5"

  demo-player:
    <<: *airside
    profiles: [demo]
    command: [publish, --demo, --wait]
    environment:
      AIRSIDE_KAFKA: kafka:19092
      AIRSIDE_TOPIC_PREFIX: ${DEMO_PREFIX:-demo}
      AIRSIDE_SPEED: ${DEMO_SPEED:-60}
    depends_on:
      demo: { condition: service_healthy }

secrets:
  metrics-token: { environment: METRICS_TOKEN }

volumes:
  kafka:
  board:
  prometheus:
  grafana:
