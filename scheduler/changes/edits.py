"""Small changes to a lineup, each timed exactly."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from scheduler import progress
from scheduler.arrays import Ints
from scheduler.model.lineup import Lineup
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.search.budget import Budget
from scheduler.search.parallel import Search
from scheduler.slots.convert import line_of, lone_slots, slots_of
from scheduler.timing.sequence import cheapest_timing, time_slots

INSERTION_EFFORT = 2_000_000
"""The default effort for inserting one order: the places tried, times the orders timed in each."""

Margins = Mapping[int, float]
"""By promised order: the hours before its due time by which it must be planned to complete."""

_HURRY = 1e-6
"""Hours by which a hurried order aims at being early, so that its steep cost leaves it on time."""


def places_in(lineup: Lineup) -> Ints:
    """The positions where an order can be inserted: past the frozen ones, and inside no group."""
    places = np.flatnonzero(~np.r_[lineup.joined, False])
    return places[places >= lineup.started + len(lineup.problem.frozen)]


def best_insertion(
    lineup: Lineup, order: int, settings: PlanSettings, effort: float = INSERTION_EFFORT
) -> Lineup:
    """Insert `order` where it costs least. Little effort tries only places near its due time."""
    problem, places = lineup.problem, places_in(lineup)
    by_due_time = lineup.started + (lineup.due[lineup.started :] <= problem.orders.due[order]).sum()
    affordable = int(effort / (len(lineup) + 1)) + 1
    nearest = np.argsort(abs(places - by_due_time), kind="stable")[:affordable]
    places = np.sort(places[nearest])[::-1]  # among equals the last, which moves fewest others
    slots, new = slots_of(lineup), lone_slots(problem, np.array([order]))
    line = line_of(problem, settings, cheapest_timing(lineup, settings).objective)
    costs = [time_slots(np.insert(slots, at - lineup.started, new), line) for at in places]
    return lineup.with_order(order, int(places[np.argmin(costs)]))


def improved(schedule: Schedule, settings: PlanSettings, effort: float) -> Schedule:
    """Improve a schedule by a short, silent search that computes no bound."""
    if effort <= 0 or not len(schedule.problem.open_orders):
        return schedule
    search = Search(schedule, settings, 1)
    with progress.listening():
        search.run(Budget(effort), workers=1, certify=False)
    return cheapest_timing(search.best, settings)


def hurried(problem: Problem, order: int, due: float, cost: float) -> Problem:
    """A copy of the problem in which `order` completes by `due` if it can, at almost any price.

    `cost` is that of any plan, and sets the scale of that price.
    """
    return all_hurried(problem, {order: due - _HURRY}, cost, within=_HURRY)


def all_hurried(problem: Problem, aims: Mapping[int, float], cost: float, within: float) -> Problem:
    """A copy in which some orders complete by their `aims` if they can, or `within` hours of them.

    A steep tardiness cost stands in for a hard limit: it gives way to the real ones, and needs no
    kernel that the plan itself did not compile. Earliness costs the same, but for a constant.
    """
    orders = problem.orders
    hourly_costs = (orders.earliness_cost + orders.tardiness_cost).sum()
    whole_plan = cost + orders.late_fine.sum() + problem.widest.overtime_cost
    prohibitive = 100 * (whole_plan / orders.processing.min() + hourly_costs) + 1
    # A square is flat at zero, so it is scaled to be that steep within the margin.
    steep = prohibitive / (within if problem.quadratic else math.sqrt(within))
    for order, aim in aims.items():
        sooner = -problem.lateness(np.array([order]), np.array([aim])).item()
        orders = orders.with_values(
            order,
            due=aim,
            due_off_shift=0.0,
            due_window=max(orders.due_window[order] - max(sooner, 0.0), 0.0),
            tardiness_cost=steep,
            rejection_cost=np.nan,
        )
    return replace(problem, orders=orders)


def with_limits(problem: Problem, margins: Margins) -> Problem:
    """A copy in which promises are hard limits, for searches that know nothing of chance."""
    if not margins:
        return problem
    limits = problem.orders.finish_by.copy()
    for order, margin in margins.items():
        limits[order] = np.fmin(limits[order], problem.orders.due[order] - margin)
    return replace(problem, orders=problem.orders.with_columns(finish_by=limits))


def forced_in(
    schedule: Schedule, problem: Problem, order: int, settings: PlanSettings, effort: float
) -> Schedule:
    """Adapt a schedule to a `problem` in which `order` has changed: reinsert it, then search."""
    lineup = replace(schedule.without(order), problem=problem)
    inserted = best_insertion(lineup, order, settings, max(effort, INSERTION_EFFORT) / 20)
    return improved(cheapest_timing(inserted, settings), settings, effort)
