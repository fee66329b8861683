rule_files: [../../deploy/monitoring/alerts.yaml]
tests:
  - name: a healthy service is quiet
    interval: 1m
    input_series:
      - {series: lithogen_ready, values: 1x30}
      - {series: lithogen_front_end, values: 1x30}
      - {series: lithogen_workers, values: 2x30}
      - {series: process_start_time_seconds, values: 5x20 9x9}
      - {series: lithogen_jobs_waiting, values: 3x30}
      - {series: lithogen_jobs_running, values: 2x30}
      - {series: lithogen_tiles_waiting, values: 9x30}
      - {series: lithogen_tile_workers, values: 2x30}
      - {series: lithogen_orphaned_bytes, values: 0x30}
      - {series: 'lithogen_jobs_total{code="CANCELLED"}', values: 0+1x30}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 30m, exp_samples: []}
  - name: each fault fires its alert
    interval: 1m
    input_series:
      - {series: lithogen_ready, values: 0x30}
      - {series: lithogen_workers, values: 2x30}
      - {series: lithogen_jobs_waiting, values: 3x30}
      - {series: lithogen_jobs_running, values: 0x30}
      - {series: lithogen_interruptions_total, values: 0+1x30}
      - {series: lithogen_tiles_waiting, values: 9x30}
      - {series: lithogen_tile_workers, values: 0x30}
      - {series: lithogen_orphaned_bytes, values: 1000x30}
      - {series: lithogen_store_errors_total, values: 0+9x30}
      - {series: 'lithogen_jobs_total{code="INTERNAL"}', values: 0+1x30}
      - {series: 'lithogen_queue_wait_seconds_bucket{le="60"}', values: 0x30}
      - {series: 'lithogen_queue_wait_seconds_bucket{le="+Inf"}', values: 0+5x30}
    promql_expr_test:
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples: [{labels: "{}", value: 9}]
  - name: every front end dies
    interval: 1m
    input_series:
      - {series: 'lithogen_ready{instance="front"}', values: 1x5 stale}
      - {series: 'lithogen_front_end{instance="front"}', values: 1x5 stale}
      - {series: 'lithogen_ready{instance="worker"}', values: 1x15}
      - {series: 'lithogen_front_end{instance="worker"}', values: 0x15}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples: [{labels: '{alertname="LithogenNoFrontEnd"}', value: 1}]
  - name: every worker dies in a job
    interval: 1m
    input_series:
      - {series: 'lithogen_ready', values: 1x15}
      - {series: 'lithogen_front_end', values: 1x15}
      - {series: 'lithogen_workers', values: 0x15}
      - {series: 'lithogen_jobs_waiting', values: 0x15}
      - {series: 'lithogen_jobs_running', values: 2x15}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples: [{labels: '{alertname="LithogenNoWorkers"}', value: 1}]
  - name: a single server crashes again and again
    interval: 1m
    input_series:
      - {series: 'lithogen_ready', values: 1x15}
      - {series: 'lithogen_front_end', values: 1x15}
      - {series: 'process_start_time_seconds', values: 0+60x15}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples: [{labels: '{alertname="LithogenRestarting"}', value: 1}]
