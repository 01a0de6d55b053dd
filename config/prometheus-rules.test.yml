# promtool test rules config/prometheus-rules.test.yml
# In each test zone "bad" goes wrong and zone "good" comes close.
rule_files:
  - prometheus-rules.yml

tests:
  - name: a server that stays down
    interval: 1m
    input_series:
      - { series: 'up{job="fleet", instance="a"}', values: 1 0x5 }
      - { series: 'up{job="fleet", instance="b"}', values: 1 1 0 1x3 }
    alert_rule_test:
      - { alertname: FleetServerDown, eval_time: 2m }
      - alertname: FleetServerDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical, job: fleet, instance: a }
            exp_annotations: { summary: a cannot be scraped. }

  - name: a stale feed, across a move to another silo
    interval: 1m
    input_series:
      - { series: 'fleet_zone_stale{instance="a", fleet_name="f", fleet_zone="bad"}', values: 0 1 stale }
      - { series: 'fleet_zone_stale{instance="b", fleet_name="f", fleet_zone="bad"}', values: _ _ 1 0 }
      - { series: 'fleet_zone_stale{instance="a", fleet_name="f", fleet_zone="good"}', values: 0 0 1 0 }
    alert_rule_test:
      - { alertname: FleetFeedStale, eval_time: 1m }
      - alertname: FleetFeedStale
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, fleet_name: f, fleet_zone: bad }
            exp_annotations: { summary: "f/bad has no fresh price, so its batteries idle." }
      - { alertname: FleetFeedStale, eval_time: 3m }

  - name: slow ticks
    interval: 1m
    input_series:
      - { series: 'fleet_tick_duration_seconds_bucket{fleet_name="f", fleet_zone="bad", le="30"}', values: 0+8x20 }
      - { series: 'fleet_tick_duration_seconds_bucket{fleet_name="f", fleet_zone="bad", le="60"}', values: 0+10x20 }
      - { series: 'fleet_tick_duration_seconds_bucket{fleet_name="f", fleet_zone="bad", le="+Inf"}', values: 0+10x20 }
      - { series: 'fleet_tick_duration_seconds_bucket{fleet_name="f", fleet_zone="good", le="30"}', values: 0+19x20 }
      - { series: 'fleet_tick_duration_seconds_bucket{fleet_name="f", fleet_zone="good", le="60"}', values: 0+20x20 }
      - { series: 'fleet_tick_duration_seconds_bucket{fleet_name="f", fleet_zone="good", le="+Inf"}', values: 0+20x20 }
    alert_rule_test:
      - { alertname: FleetTicksSlow, eval_time: 9m }
      - alertname: FleetTicksSlow
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning, fleet_name: f, fleet_zone: bad }
            exp_annotations: { summary: f/bad takes over 30 s to dispatch a price. }

  - name: one storage error, and errors long past
    interval: 1m
    input_series:
      - { series: 'fleet_storage_errors_total{fleet_name="f", fleet_zone="bad"}', values: 0 0 1x20 }
      - { series: 'fleet_storage_errors_total{fleet_name="f", fleet_zone="good"}', values: 7x22 }
    alert_rule_test:
      - alertname: FleetStorageErrors
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: warning, fleet_name: f, fleet_zone: bad }
            exp_annotations: { summary: Storage has failed for f/bad. }
      - { alertname: FleetStorageErrors, eval_time: 15m }

  - name: a zone that stays held up
    interval: 1m
    input_series:
      - { series: 'fleet_zone_failing{fleet_name="f", fleet_zone="bad"}', values: 0 1x5 }
      - { series: 'fleet_zone_failing{fleet_name="f", fleet_zone="good"}', values: 0 1 0 1 0 }
    alert_rule_test:
      - alertname: FleetZoneFailing
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical, fleet_name: f, fleet_zone: bad }
            exp_annotations: { summary: f/bad cannot store or dispatch its prices. }

  - name: risk near its bound in more than one stray battery
    interval: 1m
    input_series:
      - { series: 'fleet_group_risk_utilization{fleet_name="f", fleet_zone="bad", fleet_group="g", fleet_statistic="p90"}', values: 0.97x40 }
      - { series: 'fleet_group_risk_utilization{fleet_name="f", fleet_zone="good", fleet_group="g", fleet_statistic="p90"}', values: 0.9x40 }
      - { series: 'fleet_group_risk_utilization{fleet_name="f", fleet_zone="good", fleet_group="g", fleet_statistic="max"}', values: 1x40 }
    alert_rule_test:
      - { alertname: FleetRiskNearBound, eval_time: 29m }
      - alertname: FleetRiskNearBound
        eval_time: 31m
        exp_alerts:
          - exp_labels: { severity: warning, fleet_name: f, fleet_zone: bad, fleet_group: g }
            exp_annotations: { summary: Risk is near its bound in group g of f/bad. Check its forecaster. }

  - name: many batteries idled
    interval: 1m
    input_series:
      - { series: 'fleet_group_idled{fleet_name="f", fleet_zone="bad", fleet_group="g"}', values: 40x20 }
      - { series: 'fleet_group_batteries{fleet_name="f", fleet_zone="bad", fleet_group="g"}', values: 100x20 }
      - { series: 'fleet_group_idled{fleet_name="f", fleet_zone="good", fleet_group="g"}', values: 200x20 }
      - { series: 'fleet_group_batteries{fleet_name="f", fleet_zone="good", fleet_group="g"}', values: 1000x20 }
    alert_rule_test:
      - { alertname: FleetManyBatteriesIdled, eval_time: 14m }
      - alertname: FleetManyBatteriesIdled
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: warning, fleet_name: f, fleet_zone: bad, fleet_group: g }
            exp_annotations: { summary: The controller has idled 40% of group g of f/bad. }
