# The paper's experiment: one battery in New York City through 2023, under a good and a poor forecast.
# It needs a network. The first run downloads three years of NYISO's prices into the cache.
name: paper
timeZone: America/New_York
step: 5m
period: { from: 2023-01-01, to: 2024-01-01 }
seed: 1
zones:
  nyc:
    realTime: { source: nyiso, location: N.Y.C. }
    dayAhead: { source: nyiso, location: N.Y.C. }
forecasters:
  good: { kind: learned, train: { from: 2021-01-01, to: 2023-01-01 } }
  poor: { kind: degraded, of: good, r2: -0.4 }
defaults:
  zone: nyc
  powerMw: 0.5
  energyMwh: 1
  efficiency: 0.9
  dischargeCost: 10
  initialSoc: 0.5
  finalSoc: 0.5
batteries:
  - { name: good-neutral, forecaster: good, strategy: { kind: risk-neutral } }
  - { name: good-prediction, forecaster: good, strategy: { kind: cc-prediction } }
  - { name: good-value, forecaster: good, strategy: { kind: cc-value } }
  - { name: poor-neutral, forecaster: poor, strategy: { kind: risk-neutral } }
  - { name: poor-prediction, forecaster: poor, strategy: { kind: cc-prediction } }
  - { name: poor-value, forecaster: poor, strategy: { kind: cc-value } }
