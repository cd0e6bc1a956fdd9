"""The source paper's method: sequence by a rule, insert idle time, then overlap late orders."""

from dataclasses import replace

import numpy as np

from scheduler.problem import Ints, Problem
from scheduler.schedule import Schedule, Stage
from scheduler.timing.sequence import cheapest_timing, earliest_timing


def paper_stages(problem: Problem, sequence: Ints, pin_first: bool) -> tuple[Stage, ...]:
    without_overlap = replace(problem, max_wip=1)
    back_to_back = earliest_timing(without_overlap, sequence)
    idle = cheapest_timing(without_overlap, sequence, pin_first)
    return (
        Stage("sequence", back_to_back),
        Stage("idle", idle),
        Stage("overlap", _overlap_late_orders(problem, idle)),
    )


def _overlap_late_orders(problem: Problem, idle: Schedule) -> Schedule:
    """Move each late order into its predecessor's tail, as far as the line's rules allow."""
    tardiness = np.maximum(idle.completion - idle.due, 0.0)
    previous_tail = np.r_[0.0, (idle.completion - idle.exclusive_end)[:-1]]
    wanted = idle.start - np.minimum(tardiness, previous_tail)
    return earliest_timing(problem, idle.sequence, wanted)
