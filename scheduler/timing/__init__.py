"""The cheapest start times for a fixed sequence; among equally cheap ones, the earliest."""

import numpy as np

from scheduler.jit import kernel
from scheduler.problem import Ints, Problem
from scheduler.schedule import Schedule
from scheduler.slots import Line, Records, delay_until_feasible, line_of, schedule_of, slots_of
from scheduler.timing.chain import KINK, time_chain
from scheduler.timing.network import NODE, time_network


def cheapest_timing(problem: Problem, sequence: Ints, pin_first: bool = False) -> Schedule:
    slots, line = slots_of(problem, sequence), line_of(problem, pin_first)
    if line.max_wip > 1:
        _time_network(slots, line, np.empty(len(slots), NODE))
    else:
        _time_chain(slots, line, np.empty(2 * len(slots), KINK))
    delay_until_feasible(slots, line)  # undo rounding in the last digit
    return schedule_of(problem, slots)


def earliest_timing(
    problem: Problem, sequence: Ints, not_before: np.ndarray | float = 0
) -> Schedule:
    """Start every order as soon as the line and its `not_before` time allow."""
    slots = slots_of(problem, sequence)
    slots["start"] = not_before
    delay_until_feasible(slots, line_of(problem))
    return schedule_of(problem, slots)


@kernel
def _time_chain(slots: Records, line: Line, kinks: Records) -> None:
    time_chain(slots, (0, len(slots)), line, kinks)


@kernel
def _time_network(slots: Records, line: Line, nodes: Records) -> None:
    time_network(slots, (0, len(slots)), line, nodes)
