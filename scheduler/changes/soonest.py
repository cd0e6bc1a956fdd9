"""What no sequence can better: how soon each order can start, and how much work is due by when.

A changeover may be quicker by way of other orders: a rinse between black and white, or an order
with no family, after which none is needed. So these bounds take the quickest route.
"""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model.lineup import lineup_of
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule, started_schedule
from scheduler.timing.sequence import earliest_timing


def soonest_starts(problem: Problem) -> Floats:
    """By order, a time before which no sequence starts it, whether or not any are frozen."""
    return _soonest_after(started_schedule(problem))


def soonest_behind_frozen(problem: Problem) -> Floats:
    """The same for the sequences that keep the frozen orders in their places."""
    # An order that can start in a group may hold the line for less than it does alone.
    starts_alone = np.logical_and.accumulate(_largest_groups(problem)[problem.frozen] == 1)
    if not starts_alone.any():
        return soonest_starts(problem)
    return _soonest_after(earliest_timing(lineup_of(problem, problem.frozen[starts_alone])))


def _soonest_after(ahead: Schedule) -> Floats:
    """By order, the soonest start behind the orders of `ahead`, which keep their own."""
    problem, table = ahead.problem, ahead.problem.changeover_table
    ready = problem.orders.ready
    if problem.max_wip and len(ahead) >= problem.max_wip:
        ready = np.maximum(ready, ahead.completion[: len(ahead) - problem.max_wip + 1].max())
    row = table.family[ahead.sequence[-1]] if len(ahead) > ahead.started else table.tooled_for
    direct = ahead.section_free[-1] + table.hours[row]
    changed_over = by_quickest_route(problem, direct, ahead.rejected, ready)
    starts = np.maximum(changed_over[table.family] + problem.orders.setup, ready)
    starts[ahead.sequence] = ahead.start
    return starts


def by_quickest_route(problem: Problem, direct: Floats, through: Ints, ready: Floats) -> Floats:
    """When the changeover to each family can be done, if any of `through` may run first.

    `direct` has those times with no order in between, by row of the changeover table. No order
    starts before its `ready` time. This is Bellman and Ford's method, on the families.
    """
    orders, table = problem.orders, problem.changeover_table
    family, hold = table.family[through], (orders.exclusive * orders.processing)[through]
    done, left_before = direct, np.full(len(direct), np.inf)
    while True:
        left = np.full(len(direct), np.inf)
        starts = np.maximum(done[family] + orders.setup[through], ready[through])
        np.minimum.at(left, family, starts + hold)
        sooner = left < np.minimum(left_before, done.max())
        if not sooner.any():
            return done
        done = np.minimum(done, (left[sooner, None] + table.hours[sooner]).min(axis=0))
        left_before = left


def work_due_by(schedule: Schedule) -> Floats:
    """For each position, the least exclusive hours of all open orders that are due no later."""
    orders = schedule.problem.orders
    # In a group, only the longest head and the longest setup count.
    shared = orders.shared_head * orders.processing + orders.setup
    saved = shared * (1 - 1 / _largest_groups(schedule.problem))
    hours = orders.exclusive * orders.processing + orders.setup - saved
    open_orders = schedule.sequence[schedule.started :]
    by_due = open_orders[np.argsort(orders.due[open_orders], kind="stable")]
    due_by = orders.due[by_due].searchsorted(schedule.due, side="right")
    return np.r_[0.0, hours[by_due].cumsum()][due_by]


def _largest_groups(problem: Problem) -> Ints:
    """By order, the size of the largest group that it can start in; 1 if it must start alone."""
    family, can_share = problem.orders.family_number, problem.orders.shared_head > 0
    can_share[problem.floor.started] = False
    in_family = np.bincount(family[can_share], minlength=len(family))[family]
    return np.where(can_share, np.minimum(in_family, problem.largest_group), 1)
