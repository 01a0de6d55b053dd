# A thousand batteries through three months of SYNTHETIC prices. It needs no data and no network:
#
#   fleet run scenarios/quickstart.yaml --out results
#
# The profits say nothing about any real market. For one, change the zone to `realTime: { files: [prices.csv] }`.
name: quickstart
timeZone: America/New_York
currency: USD
period: { from: 2025-06-01, to: 2025-09-01 }
seed: 1

zones:
  demo:
    realTime: { source: synthetic }
    dayAhead: { source: synthetic, publishedAt: "11:00" }

forecasters:
  good: { kind: learned, train: { from: 2024-12-01, to: 2025-06-01 } }
  poor: { kind: degraded, of: good, r2: -0.4 } # The same forecast under heavy noise.

defaults:
  count: 250
  powerMw: { uniform: [0.04, 0.06] }
  energyMwh: { uniform: [0.08, 0.12] }
  efficiency: { uniform: [0.86, 0.94] }
  dischargeCost: 10
  finalSoc: 0.5

# risk-neutral trusts its forecast. cc-auto learns how far it can.
batteries:
  - { name: good-auto, forecaster: good, strategy: cc-auto }
  - { name: good-neutral, forecaster: good, strategy: risk-neutral }
  - { name: poor-auto, forecaster: poor, strategy: cc-auto }
  - { name: poor-neutral, forecaster: poor, strategy: risk-neutral }
