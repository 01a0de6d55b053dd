# A fleet to watch: fleet serve scenarios/live-demo.yaml
# Both zones replay synthetic prices, one interval a second, so a day passes in under five minutes.
name: live-demo
timeZone: America/New_York
period: { from: 2025-07-01 }
zones:
  city:
    realTime: { source: synthetic }
    dayAhead: { source: synthetic, live: replay }
    live: { kind: replay, speed: 300, staleAfter: 10s }
  coast:
    realTime: { source: synthetic }
    dayAhead: { source: synthetic, live: replay }
    live: { kind: replay, speed: 300, staleAfter: 10s }
forecasters:
  plan: { kind: day-ahead }
defaults: { zone: city, forecaster: plan, efficiency: 0.9, dischargeCost: 10 }
batteries:
  - name: site
    count: 200
    powerMw: { uniform: [0.4, 0.6] }
    energyMwh: 1
    strategy: cc-value
  - { name: depot, count: 40, powerMw: 1, energyMwh: 4, strategy: cc-auto }
  - { name: wind, count: 50, zone: coast, powerMw: 2, energyMwh: 4, strategy: cc-prediction }
  - { name: bidder, count: 10, zone: coast, powerMw: 5, energyMwh: 10, strategy: cc-value, mode: bid, lead: 15m }
