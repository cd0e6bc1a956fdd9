"""Why an order is late, and what keeping a rejected one would cost. Each claim is tried out."""

from enum import StrEnum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.changes.soonest import soonest_behind_frozen, soonest_starts, work_due_by
from scheduler.changes.trials import Trials
from scheduler.model.feasibility import TOLERANCE, start_limits
from scheduler.model.penalty import INSTANT
from scheduler.model.schedule import Plan, Schedule
from scheduler.model.settings import PlanSettings

NEGLIGIBLE_COST = 0.005
"""A smaller change in a cost comes from rounding, or from a hurried order's margin."""


class Cause(StrEnum):
    """Why an order is late."""

    STARTED = auto()
    """It has started, so no plan can help it."""
    RELEASE = auto()
    """It is released too late."""
    PIN = auto()
    """Its pinned start is too late."""
    TOO_LONG = auto()
    """It is late in any sequence."""
    OVERLOAD = auto()
    """More work is due by its due time than the line has hours."""
    FROZEN = auto()
    """It is late in any sequence that keeps the frozen orders in their places."""
    LIMITS = auto()
    """It could be on time only by overrunning hard limits."""
    PROMISES = auto()
    """It could be on time only by delaying promised orders."""
    TRADED = auto()
    """It could be on time, at a price that other orders would pay."""
    MARGINS = auto()
    """It could be on time for no more planned cost, which is not what the plan aims at."""
    HELD_BACK = auto()
    """Its place in the sequence would let it be on time."""
    QUEUE = auto()
    """The orders before it leave it no time, and no trial tells more."""
    CHANGEOVER = auto()
    """Its changeover ends too late, and no trial tells more."""
    GROUP = auto()
    """Its group starts too late, and no trial tells more."""
    DISTURBED = auto()
    """It is on time as planned, so only disturbances make it late."""


class Reason(NamedTuple):
    """Why one order is late, with the numbers that its cause needs."""

    cause: Cause
    time: float = np.nan
    """The moment that the cause names: a release, a soonest finish, the end of a queue."""
    work: float = np.nan
    """The hours of work that are due by its due time."""
    is_least: bool = False
    """Whether there may be more: in tails, in heads that could be shared, or in orders left out."""
    available: float = np.nan
    """The hours that the line has until then."""
    cost: float = np.nan
    """What putting it on time would add to the cost of the plan's lineup at its cheapest times."""
    others: tuple[int, ...] = ()
    """The orders that would pay for that, those that pay most first; or that it waits for."""
    is_retimed: bool = False
    """Whether those cheapest times cost less than the plan's own."""


def keeping_costs(plan: Plan, settings: PlanSettings) -> dict[int, float]:
    """How much more the plan would cost with each rejected order in it.

    The cost is infinite if that overruns hard limits. It is NaN if there were too many to try, or
    if the planned cost is not why the order is left out, but a promise or the risk of delays.
    """
    problem, rejected = plan.schedule.problem, plan.schedule.rejected.tolist()
    trials, costs = Trials(plan, settings, len(rejected)), dict.fromkeys(rejected, np.nan)
    for order in sorted(rejected, key=lambda order: -problem.rejection_cost[order]):
        kept = trials.keeping(order)
        if kept is None:
            break
        if kept.overrun > trials.retimed.overrun:
            costs[order] = np.nan if np.isfinite(problem.orders.confidence).any() else np.inf
            continue
        extra = kept.objective - trials.best_without(order, kept).objective
        costs[order] = np.nan if plan.has_margins and extra < 0 else extra
    return costs


def reasons_for(plan: Plan, settings: PlanSettings, positions: Ints) -> dict[int, Reason]:
    """Say why the order in each of `positions` is late. The first ones given get the trials."""
    if not len(positions):
        return {}
    unavoidable, as_planned = _UnavoidableCauses(plan.schedule), _PlannedCauses(plan.schedule)
    reasons = {position: unavoidable.of(position) for position in positions.tolist()}
    trials = Trials(plan, settings, sum(reason is None for reason in reasons.values()))

    def avoidable(position: int) -> Reason:
        if trials.retimed.completion[position] - plan.schedule.due[position] <= INSTANT:
            return as_planned.held_back(position)
        return _by_trial(plan, position, trials) or as_planned.of(position)

    return {position: reason or avoidable(position) for position, reason in reasons.items()}


class _UnavoidableCauses:
    """The causes of lateness that need no trial, because no other sequence would remove them."""

    def __init__(self, schedule: Schedule) -> None:
        problem, sequence = schedule.problem, schedule.sequence
        self._schedule, self._opens = schedule, schedule.section_free[schedule.started]
        self._soonest = self._behind_frozen = soonest_starts(problem)[sequence]
        first = sequence[schedule.started : schedule.started + len(problem.frozen)]
        if len(first) and np.array_equal(first, problem.frozen):  # a move by hand ignores a freeze
            self._behind_frozen = soonest_behind_frozen(problem)[sequence]
        self._work = work_due_by(schedule)
        has_tails = problem.orders.exclusive.min() < 1
        self._is_least = bool(has_tails or problem.largest_group > 1 or len(schedule.rejected))

    def of(self, position: int) -> Reason | None:
        """The first such cause that holds for a position, if any does."""
        schedule, orders = self._schedule, self._schedule.problem.orders
        order, due = schedule.sequence[position], schedule.due[position]
        processing, soonest = schedule.processing[position], self._soonest[position]
        if schedule.completion[position] - due <= INSTANT:
            return Reason(Cause.DISTURBED)
        if position < schedule.started:
            return Reason(Cause.STARTED, schedule.start[position])
        if soonest + processing > due + INSTANT:
            if orders.ready[order] < soonest or soonest <= self._opens:
                return Reason(Cause.TOO_LONG, soonest + processing)
            pinned = orders.ready[order] > orders.release[order]
            return Reason(Cause.PIN if pinned else Cause.RELEASE, orders.ready[order])
        if self._work[position] > due + INSTANT - self._opens:
            work, available = self._work[position], due - self._opens
            return Reason(Cause.OVERLOAD, work=work, is_least=self._is_least, available=available)
        if self._behind_frozen[position] + processing > due + INSTANT:
            return Reason(Cause.FROZEN, self._behind_frozen[position] + processing)
        return None


class _PlannedCauses:
    """What an order waits for in the plan as it stands, which says nothing of other plans."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule

    @cached_property
    def _limits(self) -> dict[str, Floats]:
        limits = start_limits(self._schedule)
        del limits["not_before"]
        return limits

    @cached_property
    def _last_idle(self) -> Ints:
        """For each position, the last up to it that could start sooner than it does; else -1."""
        schedule = self._schedule
        allowed = schedule.group_max(np.max(list(self._limits.values()), axis=0))
        positions = np.arange(len(schedule))
        is_held = (schedule.start > allowed + TOLERANCE) & (positions >= schedule.started)
        return np.maximum.accumulate(np.where(is_held, positions, -1))

    def held_back(self, position: int) -> Reason:
        """Name the idle time that makes an order late: its own, or that before an earlier one."""
        schedule, held = self._schedule, self._last_idle[position]
        if held in (position, -1):
            return Reason(Cause.HELD_BACK, schedule.start[position])
        return Reason(Cause.HELD_BACK, schedule.start[held], others=(int(schedule.sequence[held]),))

    def of(self, position: int) -> Reason:
        """The first wait that would make an order late by itself."""
        schedule, limits = self._schedule, self._limits
        last_start = schedule.due[position] + INSTANT - schedule.processing[position]
        if schedule.joined[position : position + 2].any():
            leader = schedule.leader[position]
            group = schedule.sequence[leader : schedule.leader.searchsorted(leader, "right")]
            others = tuple(group[group != schedule.sequence[position]].tolist())
            return Reason(Cause.GROUP, schedule.start[position], others=others)
        free = max(limits["exclusive"][position], limits["max_wip"][position])
        if free > last_start:
            return Reason(Cause.QUEUE, free)
        if limits["changeover"][position] > last_start:
            return Reason(Cause.CHANGEOVER, limits["changeover"][position])
        return Reason(Cause.HELD_BACK, schedule.start[position])


def _by_trial(plan: Plan, position: int, trials: Trials) -> Reason | None:
    """Force a late order to be on time, and read the reason from what that does to the plan."""
    problem, order = plan.schedule.problem, int(plan.schedule.sequence[position])
    before, after = trials.retimed, trials.on_time(order)
    if after is None:
        return None

    if after.overrun > before.overrun:
        rises = _by_order(after, after.overrun_by_position)
        rises -= _by_order(before, before.overrun_by_position)
        others = _largest(rises, order, INSTANT)
        is_promised = np.isfinite(problem.orders.confidence[list(others[:1])]).any()
        return Reason(Cause.PROMISES if is_promised else Cause.LIMITS, others=others)

    cost = after.objective - before.objective
    if plan.has_margins and cost <= NEGLIGIBLE_COST:
        return Reason(Cause.MARGINS)
    rises = _by_order(after, after.penalties) - _by_order(before, before.penalties)
    rises[after.rejected] += problem.rejection_cost[after.rejected]
    rises[before.rejected] -= problem.rejection_cost[before.rejected]
    return Reason(
        Cause.TRADED,
        cost=cost,
        others=_largest(rises, order, NEGLIGIBLE_COST),
        is_retimed=abs(plan.schedule.objective - before.objective) > NEGLIGIBLE_COST,
    )


def _by_order(schedule: Schedule, values: Floats) -> Floats:
    """Rearrange values from positions to file order, with 0 for a rejected order."""
    return np.bincount(schedule.sequence, values, len(schedule.problem.orders)).astype(float)


def _largest(values: Floats, but: int, above: float) -> tuple[int, ...]:
    """The orders other than `but` whose values are `above` some amount, largest first."""
    orders = np.argsort(-values, kind="stable")
    return tuple(orders[(values[orders] > above) & (orders != but)].tolist())
