# A zone may move to another silo, so each rule drops the instance, and an alert carries on across the move.
groups:
  - name: fleet
    rules:
      - alert: FleetServerDown
        expr: up{job="fleet"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} cannot be scraped."

      - alert: FleetFeedStale
        expr: max by (fleet_name, fleet_zone) (fleet_zone_stale) == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.fleet_name }}/{{ $labels.fleet_zone }} has no fresh price, so its batteries idle."

      # 30 s is a tenth of a five-minute interval.
      - alert: FleetTicksSlow
        expr: histogram_quantile(0.9, sum by (fleet_name, fleet_zone, le) (rate(fleet_tick_duration_seconds_bucket[30m]))) > 30
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.fleet_name }}/{{ $labels.fleet_zone }} takes over 30 s to dispatch a price."

      - alert: FleetStorageErrors
        expr: sum by (fleet_name, fleet_zone) (increase(fleet_storage_errors_total[10m])) > 0
        labels: { severity: warning }
        annotations:
          summary: "Storage has failed for {{ $labels.fleet_name }}/{{ $labels.fleet_zone }}."

      - alert: FleetZoneFailing
        expr: max by (fleet_name, fleet_zone) (fleet_zone_failing) == 1
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.fleet_name }}/{{ $labels.fleet_zone }} cannot store or dispatch its prices."

      - alert: FleetRiskNearBound
        expr: max by (fleet_name, fleet_zone, fleet_group) (fleet_group_risk_utilization{fleet_statistic="p90"}) > 0.95
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: "Risk is near its bound in group {{ $labels.fleet_group }} of {{ $labels.fleet_name }}/{{ $labels.fleet_zone }}. Check its forecaster."

      - alert: FleetManyBatteriesIdled
        expr: max by (fleet_name, fleet_zone, fleet_group) (fleet_group_idled / fleet_group_batteries) > 0.25
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "The controller has idled {{ $value | humanizePercentage }} of group {{ $labels.fleet_group }} of {{ $labels.fleet_name }}/{{ $labels.fleet_zone }}."
