# Plan for the penalty that will really be paid.
# To see what that saves: dueline compare robust.yaml
version: 1
name: A robust plan
defaults: {earliness_cost: 2, tardiness_cost: 3, exclusive: 0.8}
orders:
  - {id: A, processing: 6, due: 14}
  - {id: B, processing: 9, due: 22, tardiness_cost: 5}
  - {id: C, processing: 4, due: 25}
  - {id: D, processing: 11, due: 38}
  - {id: E, processing: 3, due: 40, tardiness_cost: 8}
  - {id: F, processing: 7, due: 47}
  - {id: G, processing: 8, due: 58, earliness_cost: 4}
  - {id: H, processing: 5, due: 60}
plan: {method: robust}
simulation:
  processing: {distribution: lognormal, cv: 0.25}
  breakdowns: {mtbf: 40, mttr: 1.5}
