"""Carrying the previous plan on, and telling how a new plan differs from it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.changes.edits import INSERTION_EFFORT, best_insertion
from scheduler.model.feasibility import bad_joins
from scheduler.model.lineup import Lineup, lineup_of
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.timing.sequence import cheapest_timing, earliest_timing

MOST_INSERTIONS = 2_000_000
"""The most work, as new orders × orders timed, for which each new order gets its best place."""

_INSERTION_OVERHEAD = 1000
"""The fixed work of one insertion, counted in orders timed."""

_SECOND, _MINUTE = 1.001 / 3600, 0.9999 / 60


class Changes(NamedTuple):
    """How a plan differs from the previous one. It is false if nothing does."""

    added: Ints
    """The positions of orders that the previous plan did not have."""
    moved: Ints
    """The positions of orders whose start has changed."""
    dropped: list[str]
    """The ids of orders that are no longer planned."""

    def __bool__(self) -> bool:
        return bool(len(self.added) or len(self.moved) or self.dropped)


def kept_schedule(problem: Problem, settings: PlanSettings) -> Schedule:
    """The previous sequence, retimed, with each new order where it costs least, or left out."""
    lineup = _previous_lineup(problem)
    if (skipped := lineup.skipped_order) is not None:
        lineup = lineup.without(skipped).with_order(skipped, lineup.started)
    new = lineup.rejected[np.argsort(problem.orders.due[lineup.rejected], kind="stable")]
    if len(new) * (len(problem.orders) + _INSERTION_OVERHEAD) > MOST_INSERTIONS:
        return cheapest_timing(_merged_by_due_time(lineup, new), settings)

    # Orders that may be rejected come last, since each counts as rejected until its turn.
    optional = problem.rejection_cost < np.inf
    for order in sorted(new.tolist(), key=lambda order: optional[order]):
        longer = best_insertion(lineup, order, settings, INSERTION_EFFORT / len(new))
        choices = [lineup, longer] if optional[order] else [longer]
        lineup = min(choices, key=lambda choice: cheapest_timing(choice, settings).rank)
    return cheapest_timing(lineup, settings)


def _previous_lineup(problem: Problem) -> Lineup:
    """The previous plan's open orders, in those of its groups that are still allowed."""
    previous = problem.previous
    assert previous
    is_open = ~np.isin(previous.sequence, problem.floor.started)
    follows_open = np.r_[False, is_open[:-1]][: len(is_open)]
    sequence, joined = previous.sequence[is_open], (previous.joined & follows_open)[is_open]
    lineup = lineup_of(problem, sequence, joined)
    for position in bad_joins(lineup):
        joined[position - lineup.started] = False
    return lineup_of(problem, sequence, joined)


def _merged_by_due_time(lineup: Lineup, new: Ints) -> Lineup:
    """Insert each new order after as many movable orders as are due before it. Groups are lost."""
    problem = lineup.problem
    fixed = lineup.started + len(problem.frozen)
    places = fixed + np.sort(lineup.due[fixed:]).searchsorted(problem.orders.due[new])
    return lineup_of(problem, np.insert(lineup.sequence, places, new)[lineup.started :])


def held_as_before(kept: Schedule) -> Schedule:
    """Retime a kept schedule with the previous plan's `not_before` times, none of them cut back."""
    previous = kept.problem.previous
    assert previous
    before = previous.not_before[kept.sequence]
    not_before = np.where(np.isnan(before), kept.start, before)
    not_before[: kept.started] = kept.start[: kept.started]
    # An order whose changeover has begun out of turn would otherwise hold up all the others.
    under_way, floor = kept.problem.floor.changeover, kept.problem.floor
    if under_way and under_way.order not in kept.problem.still_open(previous.sequence)[:1]:
        not_before[kept.sequence == under_way.order] = floor.now
    return replace(earliest_timing(kept, not_before), explicit_not_before=not_before)


def rounding_of(schedule: Schedule) -> Floats:
    """By position, the hours within which a previous plan's time counts as the same time.

    Such a plan may give its times to the minute. An order that is too short for that gets less, so
    that it cannot change places unnoticed.
    """
    return np.clip(schedule.hold / 2, _SECOND, _MINUTE)


def has_moved(schedule: Schedule) -> Bools:
    """By position, whether an order starts at another time than in the previous plan."""
    return abs(schedule.shifts) > rounding_of(schedule)


def changes_in(schedule: Schedule) -> Changes:
    """Compare a schedule with its problem's previous plan."""
    problem, previous = schedule.problem, schedule.problem.previous
    assert previous
    was_planned = np.isfinite(previous.start)
    left_out = [problem.orders.ids[order] for order in schedule.rejected if was_planned[order]]
    was_planned[list(previous.reopened)] = True
    return Changes(
        np.flatnonzero(~was_planned[schedule.sequence] & ~schedule.finished),
        np.flatnonzero(has_moved(schedule)),
        [*previous.dropped, *left_out],
    )
