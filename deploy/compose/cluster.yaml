# A front end, workers, NATS, Prometheus and Grafana on one host. API keys come from the file `keys`
# in this folder. Add workers with `--scale worker=4`.
x-lithogen: &lithogen
  build: ../..
  image: lithogen
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s
  depends_on: [nats]
  volumes: ["data:/data"]

services:
  front-end:
    <<: *lithogen
    environment:
      LITHOGEN_ROLE: front-end
      LITHOGEN_NATS: nats://nats:4222
      LITHOGEN_KEYS_FILE: /config/keys
      LITHOGEN_JOB_MEMORY_MIB: 3200  # What a worker has: 80% of its limit.
    # The folder, since a mount of the file alone would keep the old keys when it is replaced.
    volumes: ["data:/data", ".:/config:ro"]
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:50051:50051"]

  worker:
    <<: *lithogen
    environment:
      LITHOGEN_ROLE: worker
      LITHOGEN_NATS: nats://nats:4222
      LITHOGEN_WORKERS: 1
    deploy:
      replicas: 2
      resources:
        limits: {cpus: "2", memory: 4G}

  nats:
    image: nats:2.10.27-alpine
    command: ["--jetstream", "--store_dir=/data"]
    restart: unless-stopped
    volumes: ["nats:/data"]

  prometheus:
    image: prom/prometheus:v2.53.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ../monitoring/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../monitoring/alerts.yaml:/etc/prometheus/alerts.yaml:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:11.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ../monitoring/grafana-source.yaml:/etc/grafana/provisioning/datasources/lithogen.yaml:ro
      - ../monitoring/grafana-provider.yaml:/etc/grafana/provisioning/dashboards/lithogen.yaml:ro
      - ../monitoring/dashboard.json:/etc/lithogen/dashboard.json:ro

volumes:
  data:
  nats:
  prometheus:
