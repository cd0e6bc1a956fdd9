"""What is measured of each replication and each order, whichever engine ran them."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.compiler.jit import kernel
from scheduler.model.penalty import INSTANT, elapsed_lateness, excess, fine_paid, order_penalty
from scheduler.model.schedule import Schedule
from scheduler.model.wall_clock import StretchTable, offset_at
from sim.engine import Runs


class ReplicationMeasures(NamedTuple):
    """How the plan as a whole did, with a value for each replication."""

    penalty: Floats
    makespan: Floats
    mean_wip: Floats
    peak_wip: Floats
    utilisation: Floats
    on_time_share: Floats
    late: Floats
    """How many orders were late."""
    late_hours: Floats
    """By how long in all, on the wall clock."""


class OrderMeasures(NamedTuple):
    """How each order did, by position: sums over a batch of replications, or means over all."""

    start: Floats
    completion: Floats
    penalty: Floats
    """For being early or late, with any fine, and for waiting."""
    on_time: Floats
    tardiness_penalty: Floats
    waiting_cost: Floats
    within_limit: Floats
    """Whether it completes by its finish_by."""


class Measures(NamedTuple):
    by_replication: ReplicationMeasures
    by_order: OrderMeasures


class _Terms(NamedTuple):
    """What `_measure` needs to know of the schedule. Arrays are by position."""

    due: Floats
    due_offset: Floats
    due_window: Floats
    earliness_cost: Floats
    tardiness_cost: Floats
    late_fine: Floats
    waiting_cost: Floats
    finish_by: Floats
    quadratic: bool
    elapsed: bool
    wall_clock: StretchTable
    fixed_cost: float
    """Changeovers, rejections and overtime, which cost the same in every run."""
    now: float


def measure(schedule: Schedule, runs: Runs) -> Measures:
    """Measure each of a schedule's runs, and sum each order's measures over them."""
    replications, size = runs.start.shape
    problem, orders, sequence = schedule.problem, schedule.problem.orders, schedule.sequence
    sorted_completion = np.sort(runs.completion, axis=1)
    first, last = sorted_completion[:, :1].min(initial=0), sorted_completion[:, -1:].max(initial=0)
    costs = schedule.costs
    terms = _Terms(
        due=orders.due[sequence],
        due_offset=problem.due_offsets[sequence],
        due_window=orders.due_window[sequence],
        earliness_cost=orders.earliness_cost[sequence],
        tardiness_cost=orders.tardiness_cost[sequence],
        late_fine=orders.late_fine[sequence],
        waiting_cost=orders.waiting_cost[sequence],
        finish_by=orders.finish_by[sequence],
        quadratic=problem.quadratic,
        elapsed=problem.elapsed,
        wall_clock=problem.wall_clock.table(first, last),
        fixed_cost=costs.changeover_cost + costs.rejection_cost + costs.overtime_cost,
        now=float(problem.floor.now),
    )
    by_replication = ReplicationMeasures(
        *np.empty((len(ReplicationMeasures._fields), replications))
    )
    by_order = OrderMeasures(*np.zeros((len(OrderMeasures._fields), size)))
    _measure(runs, sorted_completion, terms, by_replication, by_order)
    return Measures(by_replication, by_order)


@kernel
def _measure(
    runs: Runs,
    sorted_completion: Floats,
    terms: _Terms,
    by_replication: ReplicationMeasures,
    by_order: OrderMeasures,
) -> None:
    """Fill in `by_replication` and add to `by_order`, in O(replications × orders).

    Peak WIP needs no sweep over time: starts are in sequence, and each raises it by at most one.
    """
    replications, size = runs.start.shape
    for row in range(replications):
        total, flow_time, on_time, peak = terms.fixed_cost, 0.0, 0.0, min(size, 1)
        late_hours = 0.0
        for at in range(size):
            start, completion = runs.start[row, at], runs.completion[row, at]
            lateness = completion - terms.due[at]
            is_on_time = lateness <= INSTANT
            if terms.elapsed or not is_on_time:
                off_shift = offset_at(terms.wall_clock, completion) - terms.due_offset[at]
                on_wall = elapsed_lateness(lateness, off_shift)
                late_hours += 0.0 if is_on_time else on_wall
                lateness = on_wall if terms.elapsed else lateness
            cost = order_penalty(
                lateness,
                terms.due_window[at],
                terms.earliness_cost[at],
                terms.tardiness_cost[at],
                terms.quadratic,
            )
            by_order.tardiness_penalty[at] += 0.0 if is_on_time else cost
            cost += fine_paid(lateness, terms.late_fine[at])
            if runs.waiting.shape[1]:
                waiting_cost = terms.waiting_cost[at] * excess(runs.waiting[row, at])
                by_order.waiting_cost[at] += waiting_cost
                cost += waiting_cost
            by_order.start[at] += start
            by_order.completion[at] += completion
            by_order.penalty[at] += cost
            by_order.on_time[at] += is_on_time
            overruns = completion > terms.finish_by[at] + INSTANT  # never, if it is NaN
            by_order.within_limit[at] += not overruns

            total += cost
            flow_time = flow_time + completion - start
            on_time += is_on_time
            # WIP exceeds the peak if too few orders have completed by this start.
            if at >= peak and sorted_completion[row, at - peak] > start + INSTANT:
                peak += 1
        makespan = sorted_completion[row, size - 1] if size else 0.0
        by_replication.penalty[row] = total
        by_replication.makespan[row] = makespan
        by_replication.mean_wip[row] = flow_time / max(makespan, INSTANT)
        by_replication.peak_wip[row] = peak
        by_replication.utilisation[row] = runs.busy_hours[row] / max(makespan - terms.now, INSTANT)
        by_replication.on_time_share[row] = on_time / size if size else 1.0
        by_replication.late[row] = size - on_time
        by_replication.late_hours[row] = late_hours
