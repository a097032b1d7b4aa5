apiVersion: apps/v1
kind: Deployment
metadata: { name: twinyard-host }
spec:
  replicas: 2
  selector: { matchLabels: { app: twinyard-host } }
  template:
    metadata: { labels: { app: twinyard-host } }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true }
      containers:
        - name: host
          image: twinyard:0.1.0
          args:
            - host
            - --nats=tls://nats:4222
            - --ca=/etc/tls/ca.crt
            - --heartbeat=/tmp/heartbeat
          env:
            - name: TWINYARD_TOKEN
              valueFrom: { secretKeyRef: { name: twinyard, key: token } }
          readinessProbe:
            exec: { command: [grep, -qx, ready, /tmp/heartbeat] }
          livenessProbe:
            exec: { command: [sh, -c, 'find /tmp/heartbeat -mmin -1 | grep -q .'] }
            initialDelaySeconds: 20
          resources:
            requests: { cpu: 250m, memory: 512Mi }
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
