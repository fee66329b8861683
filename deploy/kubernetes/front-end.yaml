apiVersion: apps/v1
kind: Deployment
metadata:
  name: front-end
  labels: {role: front-end}
spec:
  replicas: 2
  selector:
    matchLabels: {app: lithogen, role: front-end}
  template:
    metadata:
      labels: {app: lithogen, role: front-end}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      terminationGracePeriodSeconds: 35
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
            - {name: LITHOGEN_ROLE, value: front-end}
            - {name: LITHOGEN_KEYS_FILE, value: /keys/keys}
            # The most that a worker takes, so that a larger job is refused and does not wait.
            - {name: LITHOGEN_JOB_MEMORY_MIB, value: "6144"}
          ports:
            - {name: http, containerPort: 8080}
            - {name: grpc, containerPort: 50051}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {memory: 3Gi}  # With 1 GiB for reading a file.
          startupProbe: {httpGet: {path: /healthz, port: http}, periodSeconds: 2, failureThreshold: 60}
          livenessProbe: {httpGet: {path: /healthz, port: http}, timeoutSeconds: 5}
          readinessProbe: {httpGet: {path: /readyz, port: http}, periodSeconds: 2}
          lifecycle:
            preStop: {exec: {command: [sleep, "5"]}}  # For the Service to stop sending calls.
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: keys, mountPath: /keys, readOnly: true}
      volumes:
        - {name: data, persistentVolumeClaim: {claimName: data}}
        - {name: keys, secret: {secretName: keys}}
---
apiVersion: v1
kind: Service
metadata:
  name: front-end
spec:
  selector: {app: lithogen, role: front-end}
  ports:
    - {name: http, port: 8080, targetPort: http}
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc}
