"""Iterated local search over lineups.

`lanes` runs several walks, or many short ones that `breeding` draws from a `population`. `walk` is
the strategy, `moves` proposes what to try, `scan` estimates every move of an order in O(1) each,
and `trial` makes a move and keeps it only if the true cost falls. `state` holds their working
memory. `tours` is a quicker walk for a special case, which `touring` sets up.
"""
