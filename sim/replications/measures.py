"""What is measured of each replication and each order, whichever engine ran them."""

from typing import NamedTuple

import numpy as np

from scheduler.jit import kernel
from scheduler.penalty import INSTANT, lateness_of, penalty
from scheduler.problem import Floats
from scheduler.schedule import Schedule
from sim.engine import Runs


class ReplicationMeasures(NamedTuple):
    """Arrays by replication."""

    penalty: Floats
    makespan: Floats
    mean_wip: Floats
    peak_wip: Floats
    utilisation: Floats
    on_time_share: Floats


class OrderMeasures(NamedTuple):
    """Arrays by position: sums over a batch of replications, or means over all."""

    start: Floats
    completion: Floats
    penalty: Floats
    on_time: Floats


class _PenaltyTerms(NamedTuple):
    due: Floats
    earliness_cost: Floats
    tardiness_cost: Floats
    quadratic: bool


def measure(schedule: Schedule, runs: Runs) -> tuple[ReplicationMeasures, OrderMeasures]:
    replications, size = runs.start.shape
    by_replication = ReplicationMeasures(
        *np.empty((len(ReplicationMeasures._fields), replications))
    )
    by_order = OrderMeasures(*np.zeros((len(OrderMeasures._fields), size)))
    orders, sequence = schedule.problem.orders, schedule.sequence
    costs = orders.earliness_cost[sequence], orders.tardiness_cost[sequence]
    terms = _PenaltyTerms(schedule.due, *costs, schedule.problem.quadratic)
    _measure(runs, np.sort(runs.completion, axis=1), terms, by_replication, by_order)
    return by_replication, by_order


@kernel
def _measure(
    runs: Runs,
    sorted_completion: Floats,
    terms: _PenaltyTerms,
    by_replication: ReplicationMeasures,
    by_order: OrderMeasures,
) -> None:
    due, earliness_cost, tardiness_cost, quadratic = terms
    replications, size = runs.start.shape
    for row in range(replications):
        total = flow = on_time = 0.0
        peak = 1
        for at in range(size):
            start, completion = runs.start[row, at], runs.completion[row, at]
            lateness = lateness_of(completion, due[at])
            cost = penalty(lateness, earliness_cost[at], tardiness_cost[at], quadratic)
            punctual = lateness <= 0
            total, flow, on_time = total + cost, flow + completion - start, on_time + punctual
            by_order.start[at] += start
            by_order.completion[at] += completion
            by_order.penalty[at] += cost
            by_order.on_time[at] += punctual
            # WIP exceeds the peak if too few orders have completed by this start.
            peak += at >= peak and sorted_completion[row, at - peak] > start + INSTANT
        makespan = sorted_completion[row, size - 1]
        by_replication.penalty[row], by_replication.makespan[row] = total, makespan
        by_replication.mean_wip[row], by_replication.peak_wip[row] = flow / makespan, peak
        by_replication.utilisation[row] = runs.busy_hours[row] / makespan
        by_replication.on_time_share[row] = on_time / size
