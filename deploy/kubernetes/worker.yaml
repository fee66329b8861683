apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
  labels: {role: worker}
spec:
  selector:
    matchLabels: {app: lithogen, role: worker}
  template:
    metadata:
      labels: {app: lithogen, role: worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      terminationGracePeriodSeconds: 70
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: lithogen
          image: lithogen
          env:
            - name: NATS_PASSWORD
              valueFrom:
                secretKeyRef: {name: nats, key: password}
            - {name: LITHOGEN_NATS, value: "nats://lithogen:$(NATS_PASSWORD)@nats:4222"}
            - {name: LITHOGEN_NATS_REPLICAS, value: "3"}
            - {name: LITHOGEN_ROLE, value: worker}
            - {name: LITHOGEN_WORKERS, value: "1"}
            - {name: LITHOGEN_MEMORY_MIB, value: "6144"}
            - {name: LITHOGEN_DRAIN_SECONDS, value: "60"}
          ports:
            - {name: http, containerPort: 8080}
          resources:
            requests: {cpu: "2", memory: 8Gi}
            limits: {cpu: "2", memory: 8Gi}
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /readyz, port: http}, periodSeconds: 2}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - {name: data, persistentVolumeClaim: {claimName: data}}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: {name: worker}
  minReplicaCount: 1
  maxReplicaCount: 20
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring:9090
        # Every server reports the whole service's counts.
        query: max(lithogen_jobs_waiting) + max(lithogen_jobs_running)
        threshold: "4"
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring:9090
        # Each front end reports its own. A viewer waits for about 20 tiles at a time.
        query: sum(lithogen_tiles_waiting)
        threshold: "20"
