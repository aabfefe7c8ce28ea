# Prometheus rules. Check that the pods are scraped at all with your own rule on `up`.
groups:
  - name: npfval
    rules:
      - alert: NpfvalCallsFail
        expr: >-
          sum by (job) (rate(npfval_rpc_duration_seconds_count{code=~"Internal|Unknown|Unavailable"}[5m]))
          / sum by (job) (rate(npfval_rpc_duration_seconds_count{method=~"npfval.*"}[5m])) > 0.01
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: Over 1 % of calls fail through no fault of their callers.
          description: Look for "a call failed" in the log, and check the database and the roles behind the gateway.

      - alert: NpfvalStoredDataDamaged
        # The second part catches a series at its first event, which increase() cannot see.
        expr: >-
          increase(npfval_rpc_duration_seconds_count{code="DataLoss"}[1h]) > 0
          or (npfval_rpc_duration_seconds_count{code="DataLoss"} unless npfval_rpc_duration_seconds_count offset 1h)
        labels: {severity: critical}
        annotations:
          summary: A stored file no longer matches its hash.
          description: Restore the stored files from a backup.

      - alert: NpfvalRatesSlow
        expr: >-
          histogram_quantile(0.99, sum by (le) (rate(npfval_rpc_duration_seconds_bucket{method=~".*/QueryRates"}[5m]))) > 0.25
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: One rate query in a hundred takes over 250 ms.
          description: Give the curve service and the gateway more processors or more pods.

      - alert: NpfvalCallsTurnedAway
        expr: sum by (job) (rate(npfval_rpc_duration_seconds_count{code="ResourceExhausted"}[5m])) > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Calls keep meeting a limit.
          description: The audit log names the caller and the limit, except for rate queries.

      - alert: NpfvalShardsStuck
        expr: max(min_over_time(npfval_shards_backlog[15m])) > 0 and sum(increase(npfval_contracts_valued_total[15m])) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Shards are waiting, and no contract has been valued for 15 minutes.
          description: Check that the workers are ready, and that they accept the aggregation service's token and certificate.

      - alert: NpfvalShardsRetried
        expr: sum by (cause) (increase(npfval_shards_retries_total[15m])) > 50
        labels: {severity: warning}
        annotations:
          summary: "Many shards are being sent again: {{ $labels.cause }}."
          description: Workers are being killed, are short of memory, or are too few.

      - alert: NpfvalValuationFailed
        expr: sum(increase(npfval_valuations_finished_total{state="failed"}[1h])) > 0
        labels: {severity: info}
        annotations:
          summary: A stored valuation failed.
          description: The valuation itself holds the cause.

      - alert: NpfvalCurveStale
        expr: min by (currency) (npfval_curve_age_seconds) > 10 * 86400
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "The newest {{ $labels.currency }} curve is over ten days old."
          description: Import the publisher's file, or check the synchronisation.
