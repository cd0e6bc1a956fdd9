# The exclusive section wears as it works, and has a service booked.
version: 1
name: Breakdowns and a service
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
simulation:
  breakdowns: {mtbf: 25, mttr: 1.5, clock: busy, failure: weibull, shape: 1.5}
  downtime: [{start: 30, duration: 1}]
