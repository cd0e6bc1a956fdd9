"""Improving a work list against sampled replications, with the fast twin as the judge."""

from typing import NamedTuple

import numpy as np

from scheduler.jit import inlined, kernel, subroutine
from scheduler.penalty import marginal_penalty, penalty
from scheduler.problem import FRESH_LINE, Floats
from sim.engine import LineRules, WorkList
from sim.twin import run_replication

FIRST_HEAT = 8
DOUBT = 1.0
"""A move drops out of its race when it is behind by this many standard errors."""

FARTHEST_MOVE = 60
IDLE_DRIFT = 0.3
"""A `not_before` time that never binds has no gradient. It moves by this share of a step: up if
some replication would gain from a later start, else down."""


class Sample(NamedTuple):
    """The line and its orders (arrays by order), with the luck of some replications."""

    rules: LineRules
    planned_processing: Floats
    due: Floats
    earliness_cost: Floats
    tardiness_cost: Floats
    quadratic: bool
    processing: Floats
    failures: Floats


class Race(NamedTuple):
    """One call's worth of moves."""

    replications: int
    """To spend on them in all."""
    seed: int
    first_held: int
    """The first position whose order may be held back by a `not_before` time."""


class Scratch(NamedTuple):
    """Working memory: arrays by position, then by replication."""

    start: Floats
    completion: Floats
    pressure: Floats
    slope: Floats
    weight: Floats
    least_force: Floats
    trial: WorkList
    costs: Floats
    trial_costs: Floats


def new_scratch(size: int, replications: int) -> Scratch:
    *by_position, not_before = np.zeros((7, size))
    trial = WorkList(np.zeros(size, np.int64), not_before)
    return Scratch._make([*by_position, trial, *np.zeros((2, replications))])


@subroutine
def _cost(sample: Sample, work: WorkList, row: int, start: Floats, completion: Floats) -> float:
    luck = sample.processing[row], sample.failures[row]
    run_replication(sample.rules, work, luck, (start, completion))
    total = 0.0
    for position in range(len(completion)):
        order = np.uint64(work.sequence[position])
        lateness = completion[position] - sample.due[order]
        early, late = sample.earliness_cost[order], sample.tardiness_cost[order]
        total += penalty(lateness, early, late, sample.quadratic)
    return total


@inlined
def _latest_useful(sample: Sample, order: int) -> float:
    """Holding an order back past its just-in-time start never pays."""
    return max(sample.due[order] - sample.planned_processing[order], 0.0)


@inlined
def _changeover_before(rules: LineRules, work: WorkList, position: int) -> float:
    tooled_for = rules.family[work.sequence[position - 1]] if position else FRESH_LINE
    order = work.sequence[position]
    return rules.changeover[tooled_for, rules.family[order]] + rules.setup[order]


@kernel
def adjust_not_before(sample: Sample, work: WorkList, scratch: Scratch, step: float) -> None:
    """One step down the sample's gradient, found by tracing each delay back to what set it."""
    rules, size = sample.rules, len(work.sequence)
    pressure, slope, weight = scratch.pressure, scratch.slope, scratch.weight
    for row in range(len(sample.processing)):
        _cost(sample, work, row, scratch.start, scratch.completion)
        for position in range(size - 1, -1, -1):
            order = work.sequence[position]
            lateness = scratch.completion[position] - sample.due[order]
            early, late = sample.earliness_cost[order], sample.tardiness_cost[order]
            force = pressure[position] + marginal_penalty(lateness, early, late, sample.quadratic)
            pressure[position] = 0.0
            scratch.least_force[position] = min(scratch.least_force[position], force)

            awaited, freed = position - 1, _changeover_before(rules, work, position)
            if position:
                before = work.sequence[awaited]
                tail = (1 - rules.exclusive[before]) * sample.processing[row, before]
                freed += scratch.completion[awaited] - tail
            if position >= rules.max_wip and scratch.completion[position - rules.max_wip] > freed:
                awaited = position - rules.max_wip
                freed = scratch.completion[awaited]
            if work.not_before[position] >= max(freed, rules.release[order]):
                slope[position] += force
                weight[position] += abs(force)
            elif position and freed >= rules.release[order]:
                pressure[awaited] += force

    for position in range(size):
        downhill = IDLE_DRIFT if scratch.least_force[position] < 0 else -IDLE_DRIFT
        if weight[position]:
            downhill = -slope[position] / weight[position]
        moved = max(work.not_before[position] + step * downhill, 0.0)
        work.not_before[position] = min(moved, _latest_useful(sample, work.sequence[position]))
        slope[position] = weight[position] = scratch.least_force[position] = 0.0


@kernel
def race_moves(sample: Sample, work: WorkList, scratch: Scratch, race: Race) -> None:
    """Try random moves, and keep those that lower the sample's mean penalty.

    Most moves lose within a few replications, and are dropped there.
    """
    budget = race.replications
    np.random.seed(race.seed)
    rows, trial = len(sample.processing), scratch.trial
    for row in range(rows):
        scratch.costs[row] = _cost(sample, work, row, scratch.start, scratch.completion)
    while budget > 0:
        _random_move(sample, work, trial, race.first_held)
        offset = int(np.random.random() * rows)
        total = squares = 0.0
        heat = FIRST_HEAT
        for raced in range(1, rows + 1):
            row = (offset + raced) % rows
            scratch.trial_costs[row] = _cost(sample, trial, row, scratch.start, scratch.completion)
            loss = scratch.trial_costs[row] - scratch.costs[row]
            total, squares, budget = total + loss, squares + loss * loss, budget - 1
            if raced == heat:
                heat += heat // 2
                if total >= DOUBT * np.sqrt(max(squares - total * total / raced, 0.0)):
                    break
        if total < 0:
            _copy(trial, work)
            for row in range(rows):
                scratch.costs[row] = scratch.trial_costs[row]


@inlined
def _copy(source: WorkList, target: WorkList) -> None:
    for position in range(len(source.sequence)):
        target.sequence[position] = source.sequence[position]
        target.not_before[position] = source.not_before[position]


@subroutine
def _random_move(sample: Sample, work: WorkList, trial: WorkList, first_held: int) -> None:
    """Write a swap or an insertion of `work` into `trial`."""
    rules, size = sample.rules, len(work.sequence)
    _copy(work, trial)
    distance = min(int(min(size, FARTHEST_MOVE) ** np.random.random()), size - 1)
    first = int(np.random.random() * (size - distance))
    last = first + distance
    kind = np.random.random()
    if kind < 0.4:
        trial.sequence[first], trial.sequence[last] = work.sequence[last], work.sequence[first]
    else:
        turn = 1 if kind < 0.7 else distance
        for at in range(distance + 1):
            trial.sequence[first + at] = work.sequence[first + (at + turn) % (distance + 1)]

    # Each position keeps its margin over the work ahead of it.
    extra_work = 0.0
    for position in range(first, last + 1):
        new, old = trial.sequence[position], work.sequence[position]
        extra_work += _changeover_before(rules, trial, position)
        extra_work -= _changeover_before(rules, work, position)
        held = max(work.not_before[position] + extra_work, 0.0) if position >= first_held else 0.0
        trial.not_before[position] = min(held, _latest_useful(sample, new))
        extra_work += rules.exclusive[new] * sample.planned_processing[new]
        extra_work -= rules.exclusive[old] * sample.planned_processing[old]
