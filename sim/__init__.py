"""Execution: the SimPy line, its fast twin, random draws, replications and statistics."""
