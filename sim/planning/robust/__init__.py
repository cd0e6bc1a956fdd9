"""The `robust` method: `method` spends the budget and `trainer` makes the rounds.

A round races `moves` and steps down the `gradient`, each on a `sample` of replications.
"""
