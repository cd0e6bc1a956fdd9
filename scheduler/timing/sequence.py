"""The cheapest start times for a fixed sequence; among equally cheap ones, the earliest."""

import numpy as np

from scheduler.jit import kernel
from scheduler.problem import Floats, Ints, Problem
from scheduler.schedule import Schedule
from scheduler.slots import (
    Line,
    Records,
    delay_until_feasible,
    line_of,
    schedule_of,
    slots_of,
    span_cost,
)
from scheduler.timing.chain import KINK, time_chain
from scheduler.timing.network import NODE, time_network


def cheapest_timing(problem: Problem, sequence: Ints, pin_first: bool = False) -> Schedule:
    slots, line = slots_of(problem, sequence), line_of(problem, pin_first)
    time_slots(slots, line)
    delay_until_feasible(slots, line)  # undo rounding in the last digit
    return schedule_of(problem, slots)


def earliest_timing(problem: Problem, sequence: Ints, not_before: Floats | float = 0) -> Schedule:
    """Start every order as soon as the line and its `not_before` time allow."""
    slots = slots_of(problem, sequence)
    slots["start"] = not_before
    delay_until_feasible(slots, line_of(problem))
    return schedule_of(problem, slots)


def time_slots(slots: Records, line: Line, first: int = 0) -> float:
    """Time the slots from `first` on, as if they were alone. Return their cost."""
    if line.max_wip:
        return _time_network(slots, first, line, np.empty(len(slots), NODE))
    return _time_chain(slots, first, line, np.empty(2 * len(slots), KINK))


@kernel
def _time_chain(slots: Records, first: int, line: Line, kinks: Records) -> float:
    time_chain(slots, (first, len(slots)), line, kinks)
    return span_cost(slots, first, len(slots), line)


@kernel
def _time_network(slots: Records, first: int, line: Line, nodes: Records) -> float:
    time_network(slots, (first, len(slots)), line, nodes)
    return span_cost(slots, first, len(slots), line)
