# Ten thousand unlike batteries through a year of SYNTHETIC five-minute prices, which the speed benchmark runs:
#
#   fleet run scenarios/large.yaml --out results --no-optimum
name: large
timeZone: America/New_York
currency: USD
period: { from: 2025-01-01, to: 2026-01-01 }

zones:
  north: { realTime: { source: synthetic } }
  east: { realTime: { source: synthetic } }
  south: { realTime: { source: synthetic } }
  west: { realTime: { source: synthetic } }

forecasters:
  learned: { kind: learned, train: { from: 2023-01-01, to: 2025-01-01 } }

defaults:
  count: 2500
  powerMw: { uniform: [0.4, 0.6] }
  energyMwh: { uniform: [0.8, 1.2] }
  efficiency: { uniform: [0.86, 0.94] }

batteries:
  - { name: adaptive, zone: north, strategy: cc-auto }
  - { name: value, zone: east, strategy: cc-value }
  - { name: prediction, zone: south, strategy: cc-prediction }
  - { name: trusting, zone: west, strategy: risk-neutral }
