# A scenario to start from. Only orders, each with processing and due, is required.
# Times are hours. Remove a leading # to use a line.
version: 1
name: My line

defaults:
  earliness_cost: 1   # for each hour early
  tardiness_cost: 2   # times the square of the hours late
  exclusive: 0.8      # the share of an order's time in which the next cannot start

# To read a spreadsheet instead, replace the list by   orders: {file: orders.xlsx}
orders:
  - {id: A, processing: 6, due: 12, family: red}
  - {id: B, processing: 4, due: 9, family: white, tardiness_cost: 5}
  - {id: C, processing: 90 min, due: 16, family: red, release: 4}
  - {id: D, processing: 8, due: 22, family: white, exclusive: 60%}

line:
  changeovers: {default: 0.5}   # between different families
  # max_wip: 2                  # only consecutive orders may overlap

plan:
  method: optimize   # or paper, timing, robust
  # time_limit: 5    # seconds

simulation:
  policy: planned    # or asap: start each order as soon as the line allows
  # processing: {distribution: lognormal, cv: 0.2}
  # breakdowns: {mtbf: 40, mttr: 2}
  # downtime: [{start: 10, duration: 3}]

# With a calendar, due and release can be dates, and results show dates.
# calendar:
#   start: 2026-03-02 08:00
#   shifts: {mon-fri: ["08:00-12:00", "13:00-17:00"]}
#   holidays: [2026-03-04]
