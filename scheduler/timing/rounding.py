"""Recovering the starts that were meant from starts that were rounded for people to read."""

import numpy as np

from scheduler.feasibility import WAITS_FOR_OTHERS, start_limits
from scheduler.penalty import INSTANT
from scheduler.problem import Floats
from scheduler.schedule import Schedule
from scheduler.timing.sequence import cheapest_timing, earliest_timing


def unrounded_starts(written: Schedule, unit: float) -> Floats:
    """Starts rounded to `unit` hours, moved where rounding alone made a clash or an order late.

    A second matters: with a calendar, it can carry an order over a weekend.
    """

    def delayed(starts: Floats) -> Schedule:
        return earliest_timing(written.problem, written.sequence, starts)

    cheapest = cheapest_timing(written.problem, written.sequence).start
    if (abs(cheapest - written.start) <= unit / 2).all():
        return cheapest
    soonest, meant = delayed(written.start - unit / 2).start, delayed(written.start)
    on_time = written.due - written.processing
    advance = np.where(soonest <= on_time + INSTANT, meant.start - on_time, 0.0).clip(0).tolist()
    limits = start_limits(meant)
    idle = meant.start - np.max([limits[rule] for rule in WAITS_FOR_OTHERS], axis=0)
    for position in range(len(advance) - 1, 0, -1):
        advance[position - 1] = max(advance[position - 1], advance[position] - idle[position])
    meant = delayed(np.maximum(meant.start - advance, soonest))
    return np.where(abs(meant.start - written.start) <= unit, meant.start, written.start)
