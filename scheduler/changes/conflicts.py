"""Which orders' hard limits cannot be kept together."""

from dataclasses import dataclass, replace

import numpy as np

from scheduler.arrays import Floats
from scheduler.changes.edits import improved
from scheduler.changes.soonest import by_quickest_route
from scheduler.methods.by_rule import lineup_by_rule
from scheduler.model.problem import Changeovers, Order, Orders, Problem
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.model.state import Previous
from scheduler.timing.sequence import cheapest_timing


@dataclass(frozen=True)
class ConflictTuning:
    """How hard to look for conflicts."""

    most_conflicts: int = 3
    """The most that are reported."""
    most_examined: int = 9
    """The most overrunning orders around which a conflict is sought."""
    most_widened: int = 240
    """A set that is larger than this, and still has no conflict, is given up."""
    most_narrowed: int = 24
    """A larger conflict is reported whole, without dropping the orders that it does not need."""
    effort_per_pair: int = 4_000
    """The search effort for testing one set, over the square of its size."""
    most_effort: int = 3_000_000
    """The cap on that effort."""


TUNING = ConflictTuning()

_WORK = ("id", "processing", "exclusive", "family", "setup", "shared_head")
"""The fields of an order that decide how long it takes the line."""

_NOW = "\0now"
"""A family that stands for whatever the line is set up for. No order has its name."""


def conflicts_in(schedule: Schedule) -> list[list[int]]:
    """Find sets of orders for which no plan keeps all hard limits, whatever the others do.

    The test is a short search, not a proof. There are no such sets if only the schedule's own
    sequence or times break the limits.
    """
    problem, test = schedule.problem, _ConflictTest(schedule.problem)
    movable = schedule.sequence[schedule.started :]
    movable = movable[~np.isin(movable, problem.frozen)]
    suspects: list[int] = movable[problem.orders.has_limit[movable]].tolist()
    overrunning = schedule.sequence[schedule.overrun_by_position > 0]
    frozen = overrunning[np.isin(overrunning, problem.frozen)][: TUNING.most_examined].tolist()
    conflicts = [[order] for order in frozen if test.holds_for([order])]
    for order in overrunning[: TUNING.most_examined].tolist():
        if order in suspects and len(conflicts) < TUNING.most_conflicts:
            conflict = _conflict_around(test, suspects, order)
            if conflict:
                conflicts.append(conflict)
                suspects = [other for other in suspects if other not in conflict]
    return conflicts[: TUNING.most_conflicts]


class _ConflictTest:
    """Tries to keep some orders' hard limits, with only the started and frozen orders in the way.

    The other orders can only help, by shortening a changeover, so each takes its quickest route.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._ahead: list[int] = [*problem.floor.started.tolist(), *problem.frozen.tolist()]
        self._free = problem.open_orders[~np.isin(problem.open_orders, problem.frozen)]
        self._quickest_from: dict[int, Floats] = {}

    def holds_for(self, orders: list[int]) -> bool:
        """Whether these orders are in conflict."""
        start = cheapest_timing(lineup_by_rule(self._restricted(orders), "edd"))
        effort = min(TUNING.effort_per_pair * len(orders) ** 2, TUNING.most_effort)
        return bool(start.overrun and improved(start, PlanSettings(), effort).overrun)

    def _restricted(self, orders: list[int]) -> Problem:
        """The problem of keeping these orders' limits, in which no other cost counts."""
        problem, started = self._problem, len(self._problem.floor.started)
        chosen = list(dict.fromkeys([*self._ahead, *orders]))
        records = [_bare(problem.orders.records[order], order in orders) for order in chosen]
        all_frozen = Previous(
            sequence=np.arange(started, len(self._ahead)),
            joined=np.zeros(len(problem.frozen), np.bool_),
            start=np.zeros(len(records)),
            not_before=np.zeros(len(records)),
            frozen_until=np.inf,
        )
        # What the line is set up for, and any changeover under way, are in the hours from `_NOW`.
        floor = replace(problem.floor, started=np.arange(started), family=_NOW, changeover=None)
        return Problem(
            Orders(records),
            self._changeovers(chosen[started:], can_detour=len(chosen) > len(self._ahead)),
            problem.max_wip,
            shared_start=problem.shared_start,
            floor=floor,
            previous=all_frozen,
        )

    def _changeovers(self, orders: list[int], can_detour: bool) -> Changeovers:
        """The hours between these orders' families, and to them from the line's present state."""
        table, families = self._problem.changeover_table, self._problem.orders.families
        row_of = {name: table.family[order] for order in orders if (name := families[order])}
        matrix = {}
        for source, row in {_NOW: table.tooled_for, **row_of}.items():
            hours = self._quickest(row) if can_detour else table.hours[row]
            matrix[source] = {name: hours[column] for name, column in row_of.items()}
        return Changeovers(matrix=matrix if table.hours.any() else {})

    def _quickest(self, row: int) -> Floats:
        if row not in self._quickest_from:
            problem = self._problem
            direct, ready = problem.changeover_table.hours[row], np.zeros(len(problem.orders))
            self._quickest_from[row] = by_quickest_route(problem, direct, self._free, ready)
        return self._quickest_from[row]


def _conflict_around(test: _ConflictTest, suspects: list[int], order: int) -> list[int]:
    """Take in ever more of the order's neighbours until they conflict; none if they never do."""
    at, reach = suspects.index(order), 0
    while True:
        nearby = suspects[max(at - reach, 0) : at + reach + 1]
        if test.holds_for(nearby):
            return _narrowed(test, nearby, order)
        if len(nearby) == len(suspects) or len(nearby) > TUNING.most_widened:
            return []
        reach = 2 * reach + 1


def _narrowed(test: _ConflictTest, conflict: list[int], order: int) -> list[int]:
    """Drop each member without which the rest still conflict, trying `order` last."""
    if len(conflict) > TUNING.most_narrowed:
        return conflict
    others = [other for other in conflict if other != order]
    for member in [*others, order]:
        rest = [other for other in conflict if other != member]
        if rest and test.holds_for(rest):
            conflict = rest
    return conflict


def _bare(order: Order, has_limits: bool) -> Order:
    """An order with only its work. It is due at its limit if it keeps that, and free otherwise."""
    work = {name: getattr(order, name) for name in _WORK}
    if not has_limits:
        release = max(order.release, order.pinned_start or 0.0)
        return Order(**work, due=0.0, earliness_cost=0.0, tardiness_cost=0.0, release=release)
    pinned_end = np.inf if order.pinned_start is None else order.pinned_start + order.processing
    return Order(
        **work,
        due=min(pinned_end, np.inf if order.finish_by is None else order.finish_by),
        earliness_cost=0.0,
        release=order.release,
        finish_by=order.finish_by,
        pinned_start=order.pinned_start,
    )
