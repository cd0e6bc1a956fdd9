"""Iterated local search over lineups.

Read `walk` first: a *walk* is one run of the search, in compiled code. `moves` and `kicks` propose
what it tries, `scan` estimates each place for an order in O(1), and `trial` makes a move and
keeps it only if the true cost falls. `state` is a walk's memory, and `tuning` has its numbers.

`parallel` runs several walks beside the lower bound, within a `budget`. With enough effort
it turns to `memetic` search: many short walks from crossovers within a `population`. `tours` is a
quicker walk for a special case, and `compiling` gets all kernels ready before the clock starts.
`overtime` chooses which periods to buy, with a search for each choice.
"""
