"""The one check of a schedule against the line's rules."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.messages import Words, joined, phrase
from scheduler.model.lineup import Lineup
from scheduler.model.schedule import Schedule

TOLERANCE = 1e-6
"""Hours by which a start may be off, so that rounded schedules pass."""

WAITS_FOR_OTHERS = ("exclusive", "changeover", "max_wip", "now")
HARD_LIMITS = ("finish_by", "pinned_start")


class Violation(NamedTuple):
    """An order that breaks a rule, and by how many hours where that has a meaning."""

    order: str
    rule: str
    cause: Words
    hours: float | None = None

    @property
    def message(self) -> str:
        return str(self.cause)

    def as_data(self) -> dict[str, Any]:
        """The violation as the summary and the public API give it."""
        return {
            "order": self.order,
            "rule": self.rule,
            "message": self.message,
            "hours": self.hours,
        }


def start_limits(schedule: Schedule) -> dict[str, Floats]:
    """For each rule, the earliest start that it allows each position, given the starts before."""
    problem, size, started = schedule.problem, len(schedule), schedule.started
    orders, never = problem.orders, np.full(size, -np.inf)
    held_until = np.maximum.accumulate(np.r_[-np.inf, schedule.exclusive_end])[:-1]
    changed_over = schedule.section_free[:-1] + schedule.changeovers
    stride = min(problem.max_wip or size, size)
    left = np.r_[
        np.maximum.accumulate(schedule.completion[:started]), schedule.completion[started:]
    ]
    limits = {
        "release": orders.release[schedule.sequence],
        "exclusive": np.where(schedule.joined, never, held_until),
        "changeover": np.where(schedule.changeovers > 0, changed_over, never),
        "max_wip": np.r_[never[:stride], left[: size - stride]],
        "not_before": schedule.not_before,
        "pinned_start": np.fmax(orders.pinned_start[schedule.sequence], never),
        "now": np.full(size, problem.floor.resumes or -np.inf),
    }
    return {rule: np.r_[never[:started], limit[started:]] for rule, limit in limits.items()}


def find_violations(schedule: Schedule, tolerance: float = TOLERANCE) -> list[Violation]:
    """Every start that the line would not allow, in sequence; then every broken hard limit."""
    problem, ids = schedule.problem, schedule.ids
    holds_longest = schedule.exclusive_end == np.maximum.accumulate(schedule.exclusive_end)
    holder = np.maximum.accumulate(np.where(holds_longest, np.arange(len(ids)), 0))
    stride = min(problem.max_wip or 0, len(ids))

    def awaited(rule: str, position: int) -> Words:
        changeover = _length(schedule.changeovers[position])
        reasons: dict[str, Words] = {
            "release": "its release",
            "exclusive": f"{ids[holder[position - 1]]} leaves the exclusive section",
            "changeover": f"its changeover of {changeover} can be done",
            "max_wip": phrase(
                "{order} completes, with `line.max_wip` {limit}",
                order=ids[position - stride],
                limit=problem.max_wip,
            ),
            "not_before": phrase("its own `not_before` time"),
            "pinned_start": "its pinned start",
            "now": "the line is back" if problem.floor.resumes > problem.floor.now else "now",
        }
        return reasons[rule]

    limits = start_limits(schedule)
    rules = list(limits)
    too_early = np.column_stack(list(limits.values())) - schedule.start[:, None]
    violations = []
    for position, at in np.argwhere(too_early > tolerance):
        hours, rule = float(too_early[position, at]), rules[at]
        message = joined(
            f"{ids[position]} starts {_length(hours)} before ", awaited(rule, position)
        )
        violations.append(Violation(ids[position], rule, message, hours))
    return [*_abandoned_changeover(schedule), *violations, *broken_limits(schedule, tolerance)]


def _abandoned_changeover(lineup: Lineup) -> Iterator[Violation]:
    """A violation if the next order is not the one that the line is being changed over for."""
    if lineup.skipped_order is not None:
        name = lineup.problem.orders.ids[lineup.skipped_order]
        cause = f"the changeover for {name} is under way, so it must come next"
        yield Violation(name, "changeover", cause)


def broken_limits(schedule: Schedule, tolerance: float = TOLERANCE) -> Iterator[Violation]:
    """A violation for each order that is past its `finish_by` or its pinned start."""
    if not schedule.problem.orders.has_limit.any():
        return
    wording = {
        "finish_by": "{order} finishes {length} after its `finish_by`",
        "pinned_start": "{order} starts {length} after its pinned start",
    }
    overruns = np.column_stack([schedule.overruns[rule] for rule in HARD_LIMITS])
    for position, at in np.argwhere(overruns > tolerance):
        name, rule, hours = schedule.ids[position], HARD_LIMITS[at], float(overruns[position, at])
        cause = phrase(wording[rule], order=name, length=_length(hours))
        yield Violation(name, rule, cause, hours)


def _length(hours: float) -> str:
    """Word a length of time: `6.13 h`, or `2 min` or `0.5 s` if hours would hide it."""
    if hours >= 0.1:
        return f"{hours:,.2f}".rstrip("0").rstrip(".") + " h"
    return f"{60 * hours:.2g} min" if hours >= 1 / 60 else f"{3600 * hours:.2g} s"


def bad_joins(lineup: Lineup) -> dict[int, Words]:
    """Why an open order cannot start with the one before it, by position."""
    problem, orders, size = lineup.problem, lineup.problem.orders, 0
    causes: dict[int, Words] = {}
    for position in (np.flatnonzero(lineup.joined[lineup.started :]) + lineup.started).tolist():
        pair = lineup.sequence[position - 1 : position + 1]
        size = size + 1 if lineup.joined[position - 1] and position - 1 not in causes else 2
        if position == lineup.started:
            causes[position] = "that one has started"
        elif not (orders.shared_head[pair] > 0).all():
            causes[position] = phrase("both need a `shared_head`")
        elif orders.family_number[pair[0]] != orders.family_number[pair[1]]:
            causes[position] = "their families differ"
        elif size > problem.largest_group:
            key = "shared_start" if problem.largest_group == problem.shared_start else "max_wip"
            causes[position] = phrase("`line.{key}` is {most}", key=key, most=problem.largest_group)
    return causes
