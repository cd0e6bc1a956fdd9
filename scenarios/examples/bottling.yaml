# A fortnight on a bottling line. The orders are invented.
# The filler is the exclusive section; labelling and palletising are the tail.
version: 1
name: Bottling, weeks 10 and 11
orders: {file: bottling.csv}
line:
  max_wip: 2
  changeovers:
    default: 30 min
    initial: {juice: 20 min}
    matrix:   # sugar and pulp need a full clean before water
      cola: {still: 1:15, sparkling: 1:00}
      juice: {still: 1:30, sparkling: 1:30, cola: 45 min}
      still: {sparkling: 15 min}
      sparkling: {still: 15 min}
simulation:
  processing: {distribution: lognormal, cv: 0.12}
  breakdowns: {mtbf: 30, mttr: 45 min, repair: lognormal, repair_cv: 0.8}
calendar:
  start: 2026-03-02 06:00
  timezone: Europe/Lisbon
  shifts:
    mon-fri: ["06:00-14:00", "14:00-22:00"]
    sat: ["06:00-12:00"]
  closures:
    - {start: 2026-03-06 18:00, end: 2026-03-06 22:00}   # the weekly deep clean
    - {start: 2026-03-13 18:00, end: 2026-03-13 22:00}
