apiVersion: apps/v1
kind: Deployment
metadata: { name: twinyard-worker }
spec:
  selector: { matchLabels: { app: twinyard-worker } }
  template:
    metadata: { labels: { app: twinyard-worker } }
    spec:
      automountServiceAccountToken: false
      # Longer than --grace, after which a worker hands its runs back.
      terminationGracePeriodSeconds: 130
      securityContext: { runAsNonRoot: true }
      containers:
        - name: worker
          image: twinyard:0.1.0
          args:
            - worker
            - --nats=tls://nats:4222
            - --ca=/etc/tls/ca.crt
            - --heartbeat=/tmp/heartbeat
            - --workers=1
            - --grace=2min
          env:
            - name: TWINYARD_TOKEN
              valueFrom: { secretKeyRef: { name: twinyard, key: token } }
          readinessProbe:
            exec: { command: [grep, -qx, ready, /tmp/heartbeat] }
          livenessProbe:
            exec: { command: [sh, -c, 'find /tmp/heartbeat -mmin -1 | grep -q .'] }
            initialDelaySeconds: 130
          resources:
            requests: { cpu: '1', memory: 512Mi }
            limits: { cpu: '1', memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: ca, mountPath: /etc/tls, readOnly: true }
      volumes:
        - { name: tmp, emptyDir: { sizeLimit: 2Gi } }
        - name: ca
          secret: { secretName: nats-tls, items: [{ key: ca.crt, path: ca.crt }] }
---
# KEDA keeps a worker for every five runs that wait or are under way.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: { name: twinyard-worker }
spec:
  scaleTargetRef: { name: twinyard-worker }
  minReplicaCount: 1
  maxReplicaCount: 50
  pollingInterval: 10
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats.twinyard.svc:8222
        account: $G
        stream: TWINYARD_QUEUE
        consumer: bundled
        lagThreshold: '5'
