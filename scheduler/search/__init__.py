"""Iterated local search over sequences.

`walk` is the strategy, `scan` estimates every move of an order in O(1) each, and `trial`
makes a move and keeps it only if the true cost falls. `state` holds their working memory.
"""
