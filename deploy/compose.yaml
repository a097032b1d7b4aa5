# A fleet on one machine. docs/deploy.md goes through it.

x-twinyard: &twinyard
  build: { context: .., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  depends_on:
    nats: { condition: service_healthy }
    collector: { condition: service_started }
  healthcheck:
    test: [CMD, sh, -c, 'find /tmp/heartbeat -mmin -1 | xargs grep -qx ready']
    interval: 10s

x-environment: &environment
  TWINYARD_TOKEN: ${TWINYARD_TOKEN:?Set TWINYARD_TOKEN to a long random word.}
  OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4318
  OTEL_EXPORTER_OTLP_HEADERS: Authorization=Bearer%20${TWINYARD_TOKEN}

services:
  nats:
    image: nats:2.10-alpine
    restart: unless-stopped
    command: [-c, /etc/nats/nats.conf]
    environment:
      # The server parses the value as it would a line of its configuration, hence the quotes.
      NATS_TOKEN: '"${TWINYARD_TOKEN}"'
    ports: ['127.0.0.1:4222:4222']
    volumes: ['./nats.conf:/etc/nats/nats.conf:ro', 'jetstream:/data']
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:8222/healthz']
      interval: 2s
      retries: 30

  # --insecure waives TLS, as this network does not leave the machine. The token is still needed.
  worker:
    <<: *twinyard
    command:
      [worker, --nats, 'nats://nats:4222', --insecure, --workers, '1', --heartbeat, /tmp/heartbeat]
    environment: { <<: *environment, OTEL_SERVICE_NAME: twinyard-worker }
    stop_grace_period: 30s
    deploy:
      replicas: 2
      resources: { limits: { cpus: '1', memory: 1g } }

  host:
    <<: *twinyard
    command: [host, --nats, 'nats://nats:4222', --insecure, --heartbeat, /tmp/heartbeat]
    environment: { <<: *environment, OTEL_SERVICE_NAME: twinyard-host }

  collector:
    image: otel/opentelemetry-collector-contrib:0.111.0
    restart: unless-stopped
    environment:
      COLLECTOR_TOKEN: ${TWINYARD_TOKEN}
    ports: ['127.0.0.1:4318:4318']
    volumes: ['./collector.yaml:/etc/otelcol-contrib/config.yaml:ro']

volumes:
  jetstream: {}
