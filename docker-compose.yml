# A whole simulated crossing: `docker compose up`. docs/deploy.md says what to do with it.
# For a real one, use `crossbuck deploy`.

x-service: &service
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: [no-new-privileges]
  logging:
    driver: json-file
    options: {max-size: 5m, max-file: "3"}

x-probe: &probe
  test: [CMD, python, -m, crossbuck_deployment.probe, 127.0.0.1, "9200"]
  interval: 15s
  timeout: 10s
  start_period: 30s

# The field makes the keys at its first start, so everything waits for it.
x-after-field: &after-field
  field: {condition: service_healthy}

x-broker: &broker
  <<: *service
  image: ${MOSQUITTO_IMAGE:-eclipse-mosquitto:2.0.22}
  command: mosquitto -c mosquitto.conf
  user: 10001:10001
  read_only: true
  volumes: ["keys:/keys:ro"]
  depends_on: *after-field
  environment: {XDG_CONFIG_HOME: .}  # where mosquitto_sub finds its password
  healthcheck:
    <<: *probe
    test: [CMD, mosquitto_sub, -E, -t, health]

x-station: &station
  <<: *service
  image: ${CROSSBUCK_IMAGE:-crossbuck:local}
  pull_policy: never  # `field` builds it
  read_only: true
  tmpfs: [/tmp]
  volumes:
    - ./deploy/demo-site.yaml:/etc/site.yaml:ro
    - keys:/keys:ro
    - state:/var/lib/crossbuck
  depends_on: *after-field
  healthcheck: *probe
  entrypoint: >-
    crossbuck run /etc/site.yaml --state /var/lib/crossbuck --metrics 0.0.0.0:9200
    --field field:7000 --speed ${CROSSBUCK_SPEED:-1}

services:
  field:
    <<: *station
    build:
      context: .
      dockerfile: deploy/Dockerfile
      args: [PYTHON_IMAGE]
    entrypoint: crossbuck field /etc/site.yaml --state /var/lib/crossbuck
    command: --keys /keys --listen 0.0.0.0:7000 --speed ${CROSSBUCK_SPEED:-1}
    volumes:
      - ./deploy/demo-site.yaml:/etc/site.yaml:ro
      - keys:/keys
      - state:/var/lib/crossbuck
    depends_on: {}
    healthcheck:
      <<: *probe
      test: [CMD, python, -m, crossbuck_deployment.probe, 127.0.0.1, "7000"]
      interval: 5s

  # At the strike-in.
  broker-far:
    <<: *broker
    working_dir: /keys/brokers/radio-far

  detector-far:
    <<: *station
    command: --station detector-far
    environment: {CROSSBUCK_LOGIN_FILE: /keys/logins/detector-far.json}

  battery-far:
    <<: *station
    command: --station battery-far
    environment: {CROSSBUCK_LOGIN_FILE: /keys/logins/battery-far.json}

  radio-far:
    <<: *station
    command: --station radio-far
    environment: {CROSSBUCK_LOGIN_FILE: /keys/logins/radio-far.json}

  # At the road.
  broker-gate:
    <<: *broker
    working_dir: /keys/brokers/radio-gate

  radio-gate:
    <<: *station
    command: --station radio-gate
    environment: {CROSSBUCK_LOGIN_FILE: /keys/logins/radio-gate.json}

  detector:
    <<: *station
    command: --station detector
    environment: {CROSSBUCK_LOGIN_FILE: /keys/logins/detector.json}

  coordinator:
    <<: *station
    command: --station coordinator
    environment: {CROSSBUCK_LOGIN_FILE: /keys/logins/coordinator.json}

  barrier:
    <<: *station
    command: --station barrier
    environment: {CROSSBUCK_LOGIN_FILE: /keys/logins/barrier.json}

  train-warning:
    <<: *station
    command: --station train-warning
    environment: {CROSSBUCK_LOGIN_FILE: /keys/logins/train-warning.json}

  monitor:
    <<: *station
    command: --station monitor --listen 0.0.0.0:8080
    environment: {CROSSBUCK_LOGIN_FILE: /keys/logins/monitor.json}
    ports: ["127.0.0.1:${CROSSBUCK_PORT:-8080}:8080"]
    healthcheck:
      <<: *probe
      test: [CMD, python, -m, crossbuck_deployment.probe, 127.0.0.1, "8080"]

  prometheus:
    <<: *service
    image: ${PROMETHEUS_IMAGE:-prom/prometheus:v3.5.0}
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.size=1GB
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    ports: ["127.0.0.1:${PROMETHEUS_PORT:-9090}:9090"]
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:9090/-/ready"]

  grafana:
    <<: *service
    image: ${GRAFANA_IMAGE:-grafana/grafana:12.1.1}
    environment:
      # Anyone at this computer may look. There is no account, and so no password.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
    ports: ["127.0.0.1:${GRAFANA_PORT:-3000}:3000"]
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:3000/api/health"]

volumes:
  keys:
  state:
  prometheus:
