"""What-if changes to a plan: with a late order on time, or with a rejected one in it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from scheduler.changes.edits import forced_in, hurried, with_limits
from scheduler.model.lineup import Lineup
from scheduler.model.problem import Problem
from scheduler.model.schedule import Plan, Schedule
from scheduler.model.settings import PlanSettings
from scheduler.timing.sequence import cheapest_timing

_NEVER = 1e9
"""A `finish_by` that binds no plan. Unlike none at all, it needs the same kernels as a real one."""


@dataclass(frozen=True)
class TrialTuning:
    """How much searching the trials on one plan may take."""

    total_effort: int = 12_000_000
    """The search effort that all trials share."""
    effort_per_order: int = 30_000
    """The cap on one trial's effort, for each order in the problem."""
    most_trials: int = 40
    """Orders beyond this many get a reason without a trial."""
    most_trial_orders: int = 40_000
    """The cap on trials × orders, which leaves large plans fewer trials."""


TUNING = TrialTuning()


def is_searched(plan: Plan) -> bool:
    """Whether a search chose the plan's sequence, rather than a rule or a person."""
    return plan.method in ("optimize", "robust")


class Trials:
    """A limited number of what-if changes to one plan. Each gives None once none are left.

    A plan that a search made is searched again. In any other, only the changed order moves. To
    finish a promised order later than the plan does counts as overrunning a hard limit.
    """

    def __init__(self, plan: Plan, settings: PlanSettings, wanted: int) -> None:
        self._schedule, self._settings = plan.schedule, settings
        size = len(plan.schedule.problem.orders)
        self._left = min(wanted, TUNING.most_trials, TUNING.most_trial_orders // size)
        self._effort = 0.0
        if is_searched(plan):
            share = TUNING.total_effort / max(self._left, 1)
            self._effort = min(share, TUNING.effort_per_order * size)

    @cached_property
    def retimed(self) -> Schedule:
        """What trials are compared with: the plan's lineup at its cheapest times."""
        return self._timed(self._schedule, _with_promises_as_limits(self._schedule))

    def keeping(self, order: int) -> Schedule | None:
        """The best plan found that runs a rejected order."""
        if not self._take_one():
            return None
        problem = self.retimed.problem
        found = self._adapted(problem.with_values(order, rejection_cost=np.nan), order)
        return replace(found, problem=problem)

    def best_without(self, order: int, trial: Schedule) -> Schedule:
        """The better of the plan and a trial less `order`, which has what else its search found."""
        rest = self._timed(trial.without(order), trial.problem)
        return rest if rest.beats(self.retimed) else self.retimed

    def on_time(self, order: int) -> Schedule | None:
        """The best plan found that has an order on time, past hard limits if need be."""
        if not self._take_one():
            return None
        problem, cost = self.retimed.problem, self._schedule.objective
        due = problem.orders.due[order]
        in_a_hurry = hurried(problem, order, due, cost)
        found = replace(self._adapted(in_a_hurry, order), problem=problem)
        if _is_late(found, order) and problem.orders.has_limit.any():
            lineup = self._adapted(hurried(self._without_limits, order, due, cost), order)
            found = replace(self._timed(lineup, in_a_hurry), problem=problem)
        return None if _is_late(found, order) else found

    @cached_property
    def _without_limits(self) -> Problem:
        """The problem in which a pin only holds its order back, and no `finish_by` binds."""
        problem = self.retimed.problem
        size = len(problem.orders)
        orders = problem.orders.with_columns(
            release=problem.orders.ready,
            pinned_start=np.full(size, np.nan),
            finish_by=np.full(size, _NEVER),
        )
        return replace(problem, orders=orders)

    def _take_one(self) -> bool:
        self._left -= 1
        return self._left >= 0

    def _adapted(self, changed: Problem, order: int) -> Schedule:
        if order in changed.frozen:
            return self._timed(self._schedule, changed)
        return forced_in(self.retimed, changed, order, self._settings, self._effort)

    def _timed(self, lineup: Lineup, problem: Problem) -> Schedule:
        return cheapest_timing(replace(lineup, problem=problem), self._settings)


def _is_late(schedule: Schedule, order: int) -> bool:
    return bool(schedule.is_late[schedule.sequence == order].any())


def _with_promises_as_limits(schedule: Schedule) -> Problem:
    """The schedule's problem, in which each promised order must finish as soon as it does now.

    Only simulation can tell how much of its margin a promise needs, so it keeps all of it.
    """
    is_promised = np.isfinite(schedule.problem.orders.confidence[schedule.sequence])
    margins = (schedule.due - schedule.completion)[is_promised].tolist()
    promised = schedule.sequence[is_promised].tolist()
    return with_limits(schedule.problem, dict(zip(promised, margins, strict=True)))
