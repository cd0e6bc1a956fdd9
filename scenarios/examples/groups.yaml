# Orders that share their first operations may start together. The orders are invented.
# Here a kiln heats up once for two loads, and the second load then waits for its turn.
version: 1
name: Starting together
defaults:
  earliness_cost: 2
  tardiness_cost: 6
  exclusive: 0.85
  shared_head: 0.3    # this share of an order's time can run beside another's
  waiting_cost: 2     # for each hour between its head and its turn
orders:
  - {id: Mugs, processing: 6, due: 8, family: stoneware}
  - {id: Bowls, processing: 5, due: 9, family: stoneware}
  - {id: Plates, processing: 7, due: 18, family: porcelain}
  - {id: Cups, processing: 4, due: 15, family: porcelain}
  - {id: Vases, processing: 8, due: 30, family: stoneware}
  - {id: Tiles, processing: 5, due: 40, family: porcelain, due_window: 6}
line:
  shared_start: 2     # the most orders in a group
  changeovers: {default: 1}
