"""Executing a plan. Start at `line`, the SimPy model; `twin` is the same rules as arithmetic.

What uses the line has a folder of its own: `replications`, `planning`, `studies` and `workers`.
"""
