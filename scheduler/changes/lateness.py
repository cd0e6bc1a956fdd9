"""Which of the changes since the previous plan account for a change in lateness.

The old sequence is timed with the old orders, and then with one change after another. Each change
is given the hours that it adds, so the parts sum to the whole. Where two changes do harm only
together, the later one is given it. Hours late count on the penalty's clock.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.changes.kept import rounding_of
from scheduler.model.lineup import Lineup
from scheduler.model.penalty import excess
from scheduler.model.problem import Order, Orders, Problem
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.timing.sequence import cheapest_timing

MOST_ORDERS_TIMED = 50_000
"""The most work, as changes × orders, for which each change is timed on its own."""


class Alteration(NamedTuple):
    """One field of one order that is not as in the previous plan. Dates are ISO texts."""

    id: str
    field: str
    before: Any
    after: Any


class EarlierOrders(NamedTuple):
    """How the orders stood in the previous plan."""

    alterations: Sequence[Alteration]
    altered: Mapping[int, Order]
    """The orders that have been altered since, as they were then."""
    completion: Floats
    """By order; NaN for one that it did not have."""


class Part(NamedTuple):
    """The hours late, summed over all orders, that one cause adds. They may be below 0."""

    cause: Literal["floor", "altered", "added", "other_orders", "replanning"]
    order: int | None
    hours: float


class Lateness(NamedTuple):
    """The hours late before and now, and the parts of the difference, the greatest first."""

    before: float
    after: float
    parts: list[Part]


def lateness_since(
    earlier: EarlierOrders, kept: Schedule, schedule: Schedule, settings: PlanSettings
) -> Lateness:
    """Split the change in lateness by cause. `kept` is the previous plan, carried on.

    It keeps its own overtime, and `earlier` is in its hours. So other overtime is replanning.
    """
    problem = kept.problem
    records = [earlier.altered.get(at, order) for at, order in enumerate(problem.orders.records)]
    in_both = np.isfinite(earlier.completion)
    before = _hours_late_before(earlier, replace(problem, orders=Orders(list(records))), kept)

    added = [order for order in kept.sequence[kept.started :].tolist() if not in_both[order]]
    steps = [Part("altered", order, 0.0) for order in earlier.altered]
    steps += [Part("added", order, 0.0) for order in added]
    absent = set(added)

    def hours_late_now() -> float:
        stays = ~np.isin(kept.sequence, list(absent))
        follows = np.r_[False, stays[:-1]][: len(stays)]
        trial = replace(problem, orders=Orders(list(records)), previous=None)
        lineup = Lineup(trial, kept.sequence[stays], (kept.joined & follows)[stays])
        return _hours_late(cheapest_timing(lineup, settings))

    hours = hours_late_now() if steps else _hours_late(kept)
    parts = [Part("floor", None, hours - before)]
    for step in steps[: MOST_ORDERS_TIMED // len(records)]:
        assert step.order is not None
        records[step.order] = problem.orders.records[step.order]
        absent -= {step.order} if step.cause == "added" else set()
        parts.append(step._replace(hours=(later := hours_late_now()) - hours))
        hours = later
    if len(parts) <= len(steps):
        parts.append(Part("other_orders", None, _hours_late(kept) - hours))
        hours = _hours_late(kept)
    after = _hours_late(schedule)
    parts.append(Part("replanning", None, after - hours))
    told = [part for part in parts if abs(part.hours) > 1e-6]
    return Lateness(before, after, sorted(told, key=lambda part: -part.hours))


def _hours_late(schedule: Schedule) -> float:
    return float(excess(schedule.problem.lateness(schedule.sequence, schedule.completion)).sum())


def _hours_late_before(earlier: EarlierOrders, as_it_was: Problem, kept: Schedule) -> float:
    """The previous plan's hours late.

    Where `kept` repeats it, that tells them better: a stored time may be rounded.
    """
    hours = np.zeros(len(earlier.completion))
    planned = np.flatnonzero(np.isfinite(earlier.completion))
    hours[planned] = as_it_was.lateness(planned, earlier.completion[planned])
    is_same = abs(earlier.completion[kept.sequence] - kept.completion) <= rounding_of(kept)
    is_same &= ~np.isin(kept.sequence, list(earlier.altered))
    hours[kept.sequence[is_same]] = kept.problem.lateness(kept.sequence, kept.completion)[is_same]
    return float(excess(hours).sum())
