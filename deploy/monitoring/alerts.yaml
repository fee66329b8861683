groups:
  - name: lithogen
    rules:
      - alert: LithogenDown
        expr: absent(lithogen_ready == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: 'No server is ready. Check the servers and NATS.'
      - alert: LithogenNoFrontEnd
        expr: absent(lithogen_front_end == 1 and lithogen_ready == 1) and on () lithogen_ready == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: 'Workers are up, but no front end is ready to take calls.'
      - alert: LithogenNoWorkers
        expr: max(lithogen_jobs_waiting + lithogen_jobs_running) > 0 unless sum(lithogen_workers) > 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: 'There are jobs, and no worker is alive.'
      - alert: LithogenNoTileWorkers
        expr: lithogen_tiles_waiting > 0 and lithogen_tile_workers == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: 'Tiles wait at {{ $labels.instance }}, which knows no worker that can make them.'
      - alert: LithogenRecordsLost
        expr: max(lithogen_orphaned_bytes) > 0
        labels: {severity: critical}
        annotations:
          summary: 'The job records are gone. Import a backup within --orphan-grace-hours.'
      - alert: LithogenStoreFailing
        expr: sum(increase(lithogen_store_errors_total[5m])) > 10
        labels: {severity: warning}
        annotations:
          summary: 'Calls to the disk or the bucket fail. The logs give the error.'
      - alert: LithogenRestarting
        expr: changes(process_start_time_seconds[15m]) > 2 and last_over_time(lithogen_ready[15m])
        labels: {severity: critical}
        annotations:
          summary: '{{ $labels.instance }} keeps restarting. Read the end of its log.'
      - alert: LithogenNotReady
        expr: lithogen_ready == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: '{{ $labels.instance }} is draining, or cannot use NATS or its store.'
      - alert: LithogenJobsFailing
        # A counter's first failure makes a new series, which has no increase.
        expr: >
          sum by (phenomenon) (increase(lithogen_jobs_total{code!~"OK|CANCELLED|INVALID_ARGUMENT"}[10m]) > 0
            or (lithogen_jobs_total{code!~"OK|CANCELLED|INVALID_ARGUMENT"} unless lithogen_jobs_total offset 10m))
        labels: {severity: warning}
        annotations:
          summary: 'Jobs of {{ $labels.phenomenon }} fail. Search the logs for "job ended".'
      - alert: LithogenWorkersDying
        expr: sum(increase(lithogen_interruptions_total[15m])) > 2
        labels: {severity: warning}
        annotations:
          summary: 'Workers die during jobs. Compare their memory limit with --memory-mib.'
      - alert: LithogenQueueStuck
        expr: max(lithogen_jobs_waiting) > 0 and max(lithogen_jobs_running) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: 'Jobs wait and none runs. No worker has room, or the store is full.'
      - alert: LithogenQueueSlow
        expr: histogram_quantile(0.9, sum by (le) (rate(lithogen_queue_wait_seconds_bucket[10m]))) > 30
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: 'One job in ten waits over 30 s. Add workers.'
