# The source of model-v1.model, which every later release must load. Never write that file again:
# a new format version gets a new fixture beside it. It was made in this folder by
#
#   fleet train model-v1.yaml --out model-v1.model
timeZone: America/New_York
step: 15m
period: { from: 2024-03-05, to: 2024-03-15 }
zones:
  test: { realTime: { source: synthetic }, dayAhead: { source: synthetic, publishedAt: "11:00" } }
forecasters:
  learned: { kind: learned, train: { from: 2024-01-25, to: 2024-03-05 } }
batteries:
  - { name: battery, powerMw: 0.5, energyMwh: 1, efficiency: 0.9, dischargeCost: 10 }
