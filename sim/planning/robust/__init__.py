"""The `robust` method: `method` spends the budget, `trainer` makes the rounds."""
