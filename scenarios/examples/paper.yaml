# The five orders of the source paper, planned by its three-stage method.
# For the best plan instead: dueline run paper.yaml --set plan.method=optimize
version: 1
name: The paper's five orders
orders:
  - {id: 1, processing: 12, due: 34, exclusive: 0.75}
  - {id: 2, processing: 8, due: 15, exclusive: 0.82}
  - {id: 3, processing: 5, due: 26, exclusive: 0.94}
  - {id: 4, processing: 11, due: 16, exclusive: 0.90}
  - {id: 5, processing: 7, due: 8, exclusive: 0.80}
plan: {method: paper, rule: edd}
