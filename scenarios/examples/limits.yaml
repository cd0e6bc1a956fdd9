# More work than the line can do on time, with promises that must hold. The orders are invented.
version: 1
name: Hard limits
defaults: {earliness_cost: 1, tardiness_cost: 5, exclusive: 0.9}
orders:
  - {id: Export, processing: 6, due: 14, finish_by: 16, family: white}    # the ship sails
  - {id: Trial, processing: 2, due: 10, pinned_start: 8, family: red}     # the customer comes to watch
  - {id: Retail, processing: 5, due: 12, due_window: 4, family: red}      # up to 4 h early is free
  - {id: Stock, processing: 7, due: 16, rejection_cost: 150, family: red} # can be bought in instead
  - {id: Samples, processing: 1, due: 18, rejection_cost: 90, family: white}
  - {id: Trade, processing: 6, due: 22, family: white}
line:
  changeovers: {default: 30 min}
  changeover_costs: {default: 10, matrix: {red: {white: 40}}}   # solvent and scrap
