# One JetStream server. For a cluster, use NATS's own chart and keep the name of the service.
apiVersion: v1
kind: ConfigMap
metadata: { name: nats }
data:
  nats.conf: |
    listen: "0.0.0.0:4222"
    http: "0.0.0.0:8222"
    authorization { token: $NATS_TOKEN }
    tls { cert_file: /etc/tls/tls.crt, key_file: /etc/tls/tls.key }
    jetstream { store_dir: /data }
---
apiVersion: v1
kind: Service
metadata: { name: nats }
spec:
  selector: { app: nats }
  ports:
    - { name: client, port: 4222 }
    - { name: monitor, port: 8222 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: nats }
spec:
  serviceName: nats
  replicas: 1
  selector: { matchLabels: { app: nats } }
  template:
    metadata: { labels: { app: nats } }
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 60
      securityContext: { runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000 }
      containers:
        - name: nats
          image: nats:2.10-alpine
          args: [-c, /etc/nats/nats.conf]
          env:
            - name: TWINYARD_TOKEN
              valueFrom: { secretKeyRef: { name: twinyard, key: token } }
            # The server parses the value as it would a line of its configuration, hence the quotes.
            - { name: NATS_TOKEN, value: '"$(TWINYARD_TOKEN)"' }
          ports:
            - { name: client, containerPort: 4222 }
            - { name: monitor, containerPort: 8222 }
          startupProbe:
            httpGet: { path: /healthz, port: 8222 }
            periodSeconds: 5
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /healthz, port: 8222 }
          livenessProbe:
            httpGet: { path: '/healthz?js-enabled-only=true', port: 8222 }
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { cpu: '2', memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: configuration, mountPath: /etc/nats, readOnly: true }
            - { name: tls, mountPath: /etc/tls, readOnly: true }
            - { name: data, mountPath: /data }
      volumes:
        - { name: configuration, configMap: { name: nats } }
        - { name: tls, secret: { secretName: nats-tls } }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 10Gi } }
