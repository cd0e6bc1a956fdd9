"""Better `not_before` times, by stochastic gradient descent.

The gradient comes from infinitesimal perturbation analysis. In one replication each order starts
when the last thing that it waits for happens, so the marginal cost of its start is passed back
along those waits until it reaches the `not_before` time that set them all off.

A fine or a night has no slope, so where costs jump the marginal cost is a central difference over
about a step's length. That is the gradient of the cost smoothed over so many hours.
"""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.compiler.jit import entry, inlined, kernel
from scheduler.model.penalty import marginal_change_penalty, marginal_penalty
from scheduler.model.wall_clock import StretchTable
from scheduler.slots.records import Record
from sim.engine import WorkList
from sim.planning.robust.sample import UNDISTURBED, Sample, changeover_before, penalty_at, run_cost
from sim.planning.robust.tuning import TUNING
from sim.twin import Times


class Gradient(NamedTuple):
    """Working memory, by position. It is all zeros before and after a step."""

    passed_back: Floats
    """In one replication: the marginal cost of the later orders that wait for this one."""
    total: Floats
    """The sum of the start's marginal costs, over the replications where `not_before` binds."""
    magnitude: Floats
    """The sum of their absolute values, which scales the step."""
    least: Floats
    """The least marginal cost in any replication, if that is negative."""


def zero_gradient(size: int) -> Gradient:
    return Gradient(*np.zeros((len(Gradient._fields), size)))


@kernel
def adjust_not_before(
    sample: Sample, work: WorkList, times: Times, gradient: Gradient, step: float
) -> None:
    """Move each `not_before` time down the sample's gradient, by about `step` hours.

    The times stay between 0 and the latest that can pay. It takes O(orders × replications).
    """
    objective = sample.objective
    for row in range(UNDISTURBED if objective.change_cost else 0, len(sample.processing)):
        run_cost(sample, work, row, times)
        _trace_back(sample, work, row, times, gradient, TUNING.smoothing * step)

    for position in range(len(sample.rules.started), len(work.sequence)):
        if gradient.magnitude[position]:
            downhill = _downhill(
                gradient.total[position], gradient.magnitude[position], objective.clock
            )
        else:
            downhill = TUNING.idle_drift if gradient.least[position] < 0 else -TUNING.idle_drift
        moved = max(work.not_before[position] + step * downhill, 0.0)
        latest = objective.terms[work.sequence[position]].latest_useful
        may_be_held = position >= objective.first_held and not work.joined[position]
        work.not_before[position] = min(moved, latest) if may_be_held else 0.0
        gradient.total[position] = gradient.magnitude[position] = gradient.least[position] = 0.0


@inlined
def _downhill(total: float, magnitude: float, clock: StretchTable | None) -> float:
    """The share of a step by which a time moves, given its sums in the gradient.

    A fine is met in few replications and outweighs all the others. If that sample moved the time
    no further than a sample without it does, the time would settle where fines are still common.
    """
    if clock is None:
        return -total / magnitude
    gains = magnitude - total  # twice the sum of the negative marginal costs
    return -total / max(gains, magnitude / TUNING.longest_retreat)


@inlined
def _trace_back(
    sample: Sample, work: WorkList, row: int, times: Times, gradient: Gradient, reach: float
) -> None:
    """Add one replication to the gradient, going from the last order to the first."""
    rules, first = sample.rules, len(sample.rules.started)
    for position in range(len(work.sequence) - 1, first - 1, -1):
        order = work.sequence[position]
        own = _own_marginal(sample, order, row, times, position, reach)
        marginal = gradient.passed_back[position] + own
        gradient.passed_back[position] = 0.0
        gradient.least[position] = min(gradient.least[position], marginal)
        if work.joined[position]:
            gradient.passed_back[position - 1] += marginal
            continue

        awaited, line_ready = _awaited(sample, work, row, times, position)
        if work.not_before[position] >= max(line_ready, rules.release[order]):
            gradient.total[position] += marginal
            gradient.magnitude[position] += abs(marginal)
        elif awaited >= first and line_ready >= rules.release[order]:
            gradient.passed_back[awaited] += marginal


@inlined
def _awaited(
    sample: Sample, work: WorkList, row: int, times: Times, position: int
) -> tuple[int, float]:
    """The earlier position that holds this one up longest, and until when."""
    rules = sample.rules
    processing = sample.processing[row] if row >= 0 else sample.objective.planned_processing
    section_free = rules.now
    if position > 0:
        before = work.sequence[position - 1]
        tail = (1 - rules.exclusive[before]) * processing[before]
        section_free = max(times.completion[position - 1] - tail, rules.now)
    ready = section_free + changeover_before(rules, work, position)
    wip_ahead = position - rules.max_wip
    if wip_ahead >= 0 and times.completion[wip_ahead] > ready:
        return wip_ahead, times.completion[wip_ahead]
    return position - 1, ready


@inlined
def _own_marginal(
    sample: Sample, order: int, row: int, times: Times, position: int, reach: float
) -> float:
    """The growth of an order's own cost per hour of delay, in one replication."""
    objective, terms = sample.objective, entry(sample.objective.terms, order)
    if row == UNDISTURBED:  # this run carries the cost of change for all replications
        change_cost = objective.change_cost * len(sample.processing)
        return marginal_change_penalty(times.start[position] - terms.previous_start, change_cost)
    completion = times.completion[position]
    return _marginal_at(terms, completion, reach, objective.quadratic, objective.clock)


@inlined
def _marginal_at(
    terms: Record, completion: float, reach: float, quadratic: bool, clock: StretchTable | None
) -> float:
    if clock is None:
        early, late = terms.earliness_cost, terms.tardiness_cost
        return marginal_penalty(completion - terms.due, terms.due_window, early, late, quadratic)
    later = penalty_at(terms, completion + reach, quadratic, clock)
    return (later - penalty_at(terms, completion - reach, quadratic, clock)) / (2 * reach)
