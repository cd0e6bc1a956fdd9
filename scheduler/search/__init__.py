"""Iterated local search over lineups.

`lanes` runs several walks, which may set out from a `population`. `walk` is the strategy, `moves`
proposes what to try, `scan` estimates every move of an order in O(1) each, and `trial` makes a
move and keeps it only if the true cost falls. `state` holds their working memory.
"""
