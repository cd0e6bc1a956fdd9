version: 1
name: Stored with version 1
defaults: {earliness_cost: 2, exclusive: 0.8}
orders:
  - {id: 007, processing: 6:30, due: 2026-03-03, family: red, cv: 0.1}
  - {id: "=B", quantity: 900, unit_time: 20 s, due: 12, release: 4, family: white}
  - {id: C, processing: 3, due: 2026-03-05 10:00, tardiness_cost: 5, family: red}
penalty: {tardiness: quadratic}
line:
  max_wip: 2
  changeovers: {default: 0.5, initial: {red: 0.25}, matrix: {red: {white: 2}}}
plan: {method: timing, rule: edd, first_start: auto, seed: 0}
simulation:
  replications: 20
  processing: {distribution: lognormal, cv: 0.25}
  breakdowns: {mtbf: 40, mttr: 2, clock: busy}
  downtime: [{start: 10, duration: 3}]
calendar:
  start: 2026-03-02 08:00
  shifts: {mon-fri: ["08:00-12:00", "13:00-17:00"]}
  holidays: [2026-03-04]
