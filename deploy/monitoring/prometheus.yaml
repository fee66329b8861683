global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yaml]

scrape_configs:
  - job_name: lithogen
    dns_sd_configs:
      - {names: [front-end, worker], type: A, port: 8080}
