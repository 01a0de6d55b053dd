# The paper's battery and forecasts, for paper-study.yaml. The prices are SYNTHETIC.
name: paper-study-base
timeZone: America/New_York
currency: USD
step: 5m
period: { from: 2018-01-01, to: 2019-01-01 }

zones:
  market:
    realTime: { source: synthetic }
    dayAhead: { source: synthetic, publishedAt: "11:00" }

forecasters:
  good: { kind: learned, train: { from: 2016-01-01, to: 2018-01-01 } }
  poor: { kind: degraded, of: good, r2: -0.4 }

  # Other ways for a forecast to go wrong, which the paper does not try.
  correlated: { kind: degraded, of: good, r2: -0.4, correlation: 1h }
  biased: { kind: degraded, of: good, bias: 30 }
  late: { kind: degraded, of: good, delay: 6h }

defaults: { powerMw: 0.5, energyMwh: 1, efficiency: 0.9, dischargeCost: 10, initialSoc: 0.5, finalSoc: 0.5 }
batteries:
  - { name: battery, forecaster: good }
