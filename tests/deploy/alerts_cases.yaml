rule_files: [../../deploy/monitoring/alerts.yaml]
tests:
  - name: a healthy service is quiet
    interval: 1m
    input_series:
      - {series: lithogen_ready, values: 1x30}
      - {series: lithogen_jobs_waiting, values: 3x30}
      - {series: lithogen_jobs_running, values: 2x30}
      - {series: 'lithogen_jobs_total{code="CANCELLED"}', values: 0+1x30}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 30m, exp_samples: []}
  - name: each fault fires its alert
    interval: 1m
    input_series:
      - {series: lithogen_ready, values: 0x30}
      - {series: lithogen_jobs_waiting, values: 3x30}
      - {series: lithogen_jobs_running, values: 0x30}
      - {series: lithogen_interruptions_total, values: 0+1x30}
      - {series: 'lithogen_jobs_total{code="INTERNAL"}', values: 0+1x30}
      - {series: 'lithogen_queue_wait_seconds_bucket{le="60"}', values: 0x30}
      - {series: 'lithogen_queue_wait_seconds_bucket{le="+Inf"}', values: 0+5x30}
    promql_expr_test:
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples: [{labels: "{}", value: 6}]
