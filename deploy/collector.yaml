# It prints what it gets. Put your own backend's exporter in the place of `debug`.
extensions:
  bearertokenauth:
    token: ${env:COLLECTOR_TOKEN}

receivers:
  otlp:
    protocols:
      http:
        endpoint: 0.0.0.0:4318
        auth: { authenticator: bearertokenauth }

processors:
  batch: {}

exporters:
  debug: {}

service:
  extensions: [bearertokenauth]
  pipelines:
    traces: { receivers: [otlp], processors: [batch], exporters: [debug] }
    metrics: { receivers: [otlp], processors: [batch], exporters: [debug] }
