"""The one check of a schedule against the line's rules."""

from typing import NamedTuple

import numpy as np

from scheduler.problem import Floats
from scheduler.schedule import Schedule

TOLERANCE = 1e-6
"""Hours by which a start may be too early, so that rounded schedules pass."""

WAITS_FOR_OTHERS = ("exclusive", "changeover", "max_wip")


class Violation(NamedTuple):
    """An order that breaks a rule, and by how many hours where that has a meaning."""

    order: str
    rule: str
    message: str
    hours: float | None = None


def start_limits(schedule: Schedule) -> dict[str, Floats]:
    """For each rule, the earliest start that it allows each position, given the starts before."""
    problem, size = schedule.problem, len(schedule.start)
    section_free = np.r_[0.0, np.maximum.accumulate(schedule.exclusive_end)[:-1]]
    changeover = problem.changeovers_before(schedule.sequence)
    stride = min(problem.max_wip or size, size)
    never = np.full(size, -np.inf)
    return {
        "release": problem.orders.release[schedule.sequence],
        "exclusive": np.r_[never[:1], section_free[1:]],
        "changeover": np.where(changeover > 0, section_free + changeover, never),
        "max_wip": np.r_[never[:stride], schedule.completion[: size - stride]],
        "not_before": schedule.not_before,
    }


def find_violations(schedule: Schedule, tolerance: float = TOLERANCE) -> list[Violation]:
    """Every start that the line would not allow, in sequence."""
    problem, ids, start = schedule.problem, schedule.ids, schedule.start
    limits, changeover = start_limits(schedule), problem.changeovers_before(schedule.sequence)
    holds_longest = schedule.exclusive_end == np.maximum.accumulate(schedule.exclusive_end)
    holder = np.maximum.accumulate(np.arange(len(ids)) * holds_longest)
    stride = min(problem.max_wip or 0, len(ids))

    def awaited(rule: str, position: int) -> str:
        return {
            "release": "its release",
            "exclusive": f"{ids[holder[position - 1]]} leaves the exclusive section",
            "changeover": f"its changeover of {changeover[position]:g} h can be done",
            "max_wip": f"{ids[position - stride]} completes, with max_wip {problem.max_wip}",
            "not_before": "its own not_before time",
        }[rule]

    rules = list(limits)
    too_early = np.column_stack(list(limits.values())) - start[:, None]
    violations = []
    for position, at in np.argwhere(too_early > tolerance):
        hours, rule = float(too_early[position, at]), rules[at]
        message = f"{ids[position]} starts {hours:.6g} h before {awaited(rule, position)}"
        violations.append(Violation(ids[position], rule, message, hours))
    return violations
