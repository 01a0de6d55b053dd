# The experiments of Wu, Yi, Xu and Anderson (arXiv 2511.01032), on SYNTHETIC prices:
#
#   fleet study scenarios/paper-study.yaml --out study
#
# docs/studies.md shows how --set points it at real ones.
name: paper-study
scenario: paper-study-base.yaml
forecasters: [good, poor]
seeds: [1, 2, 3, 4, 5]

# The paper's eight methods are these first seven and the hindsight optimum, which every result is measured against.
strategies:
  - risk-neutral
  - { kind: cvar, mu: 1, name: cvar }
  - { kind: chance, threshold: 0.6, name: chance }
  - { kind: robust, threshold: 1, name: robust }
  - { kind: switching-cost, zeta: 400, name: switching-cost }
  - cc-prediction
  - cc-value
  - { kind: switching-cost, zeta: 33.333333, name: switching-cost/12 } # The paper's penalty, if its unit is per step.
  - split-conformal
  - cc-auto

sweeps:
  epsilon: [0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4]
  rho: [0.0001, 0.001, 0.01, 0.1, 1]
  sigma: [1, 3, 10, 30, 100]
