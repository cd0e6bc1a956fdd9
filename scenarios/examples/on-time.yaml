# A busy week on a sauce line, for a planner who has no costs. The orders are invented.
version: 1
name: Orders on time
orders: {file: on-time.csv}
penalty: {goal: on_time}
priorities: {Urgent: 10, High: 3, Normal: 1}
line:
  changeovers: {default: 45 min}
calendar:
  start: 2026-03-02
  shifts: {mon-fri: ["06:00-22:00"]}
  overtime:   # on the goal's scale, an ordinary order that is late costs 100
    - {start: 2026-03-04 22:00, end: 2026-03-05 02:00, cost: 150}
    - {start: 2026-03-07 06:00, end: 2026-03-07 14:00, cost: 80}
simulation:
  processing: {cv: 0.1}
  engine: fast
