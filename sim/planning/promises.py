"""Promises: orders that must be on time in a stated share of runs.

A lineup keeps its promises by starting early enough. What it can keep at best shows when nothing is
held back at all. `keeping_promises` searches for another lineup where that is not enough.
"""

import math
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.changes.edits import Margins
from scheduler.model.feasibility import Violation
from scheduler.model.penalty import INSTANT
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule
from scheduler.timing.sequence import earliest_timing
from sim.draws import Purpose
from sim.planning.rehearsal import Rehearsal, affordable_runs
from sim.settings import SimulationSettings


class PromiseTuning(NamedTuple):
    """How sure a promise is made, and how its margin is found."""

    most_steps: int = 10_000_000
    """The cap on replications × orders in the runs that promises are judged on."""
    standard_errors: float = 2.0
    """The allowance for sampling error.

    Margins and quoted dates aim this far above a confidence. Among plans, one keeps a promise if
    it reaches the confidence itself. A violation is reported only this far below it.
    """
    negligible_chance: float = 0.005
    """A promise that cannot be kept gets no margin for the last so much of its best chance."""
    growths: tuple[float, ...] = (1, 1.1, 1.3, 1.7, 2.5, 4, 10, 50, math.inf)
    """At each try a margin grows by this multiple of the hours that are still missing."""
    least_growth: float = 0.002
    """And by this share of a typical order's time, since those hours only approach 0."""


TUNING = PromiseTuning()


class Breaches(NamedTuple):
    """How a schedule does on all that comes before cost. Less is better."""

    overrun: float
    broken: int
    """How many promises it does not keep."""
    shortfall: float
    """The chance that those lack, in all. It is rounded, so that noise does not outweigh cost."""


@lru_cache(maxsize=1)  # the board checks one problem's promises after every drag
def promise_rehearsal(problem: Problem, simulation: SimulationSettings) -> Rehearsal:
    """The runs on which promises are made and kept.

    They do not depend on any seed, so a quote and every later plan see the same luck.
    """
    runs = affordable_runs(problem, simulation, TUNING.most_steps)
    return Rehearsal(problem, simulation, runs, Purpose.PROMISES, seed=0)


def runs_to_cover(confidence: Floats, runs: int, standard_errors: float) -> Ints:
    """In how many runs an order must be on time, so many standard errors above its confidence."""
    wanted = runs * confidence + standard_errors * np.sqrt(runs * confidence * (1 - confidence))
    return np.ceil(wanted - INSTANT).clip(1, runs).astype(np.int64)


def has_promises(problem: Problem) -> bool:
    return bool(np.isfinite(problem.orders.confidence[problem.open_orders]).any())


class Promises:
    """Judges and mends schedules of one problem's orders, with any overtime, on its promises."""

    def __init__(self, problem: Problem, simulation: SimulationSettings) -> None:
        self._problem, self._simulation, confidence = problem, simulation, problem.orders.confidence
        self.orders = problem.still_open(np.flatnonzero(np.isfinite(confidence)))
        """The promised orders that have not started. Other arrays follow this one."""
        runs = affordable_runs(problem, simulation, TUNING.most_steps)
        self._needed = runs_to_cover(confidence[self.orders], runs, 0.0)
        self._aimed_at = runs_to_cover(confidence[self.orders], runs, TUNING.standard_errors)

    @cached_property
    def _rehearsal(self) -> Rehearsal:
        return promise_rehearsal(self._problem, self._simulation)

    def breaches(self, schedule: Schedule) -> Breaches:
        if not len(self.orders):
            return Breaches(schedule.overrun, 0, 0.0)
        lacking = (self._needed - self._runs_on_time(schedule)).clip(0)
        shortfall = round(float(lacking.sum()) / self._rehearsal.runs, 2)
        return Breaches(schedule.overrun, int(np.count_nonzero(lacking)), shortfall)

    def margins(self, schedule: Schedule) -> Margins:
        """The margin that each promise needs, going by the delays that it meets in a schedule."""
        if not len(self.orders):
            return {}
        planned = (schedule.completion - schedule.due)[schedule.positions[self.orders]]
        delays = self._nth(self._lateness(schedule), self._aimed_at) - planned
        return dict(zip(self.orders.tolist(), delays.tolist(), strict=True))

    def held_margins(self, schedule: Schedule) -> Margins:
        """Those margins as far as the schedule has them, and none for an order that it has late."""
        spare, at = schedule.due - schedule.completion, schedule.positions
        return {
            order: min(margin, float(spare[at[order]]))
            for order, margin in self.margins(schedule).items()
            if at[order] >= 0 and not schedule.is_late[at[order]]
        }

    def brought_forward(self, schedule: Schedule) -> Schedule:
        """The schedule, brought forward just enough to keep each promise that its lineup can.

        Any other promise gets the best chance that the lineup has.
        """
        if not len(self.orders):
            return schedule
        at_best = self._runs_on_time(_held(schedule, np.zeros(len(schedule))))
        nearly_best = at_best - int(TUNING.negligible_chance * self._rehearsal.runs)
        wanted = np.maximum(nearly_best, np.minimum(at_best, self._needed))
        wanted = np.minimum(wanted, self._aimed_at)
        wanted[at_best <= TUNING.negligible_chance * self._rehearsal.runs] = 0

        least = TUNING.least_growth * schedule.processing.mean() * (self._rehearsal.runs > 1)
        mended, advances = schedule, np.zeros(len(self.orders))
        for growth in TUNING.growths:
            missing = self._nth(self._lateness(mended), wanted)
            is_short = (missing > INSTANT) & (wanted > 0)
            if not is_short.any():
                break
            advances[is_short] += growth * missing[is_short] + least
            moved = advances > 0
            mended = _advanced(schedule, schedule.positions[self.orders[moved]], advances[moved])
        return mended

    def _lateness(self, schedule: Schedule) -> Floats:
        return _lateness(self._rehearsal, schedule, self.orders)

    def _runs_on_time(self, schedule: Schedule) -> Ints:
        return (self._lateness(schedule) <= INSTANT).sum(axis=0)

    @staticmethod
    def _nth(lateness: Floats, counts: Ints) -> Floats:
        """For each promise, the greatest lateness among its best `counts` runs."""
        return np.sort(lateness, axis=0)[np.maximum(counts - 1, 0), np.arange(len(counts))]


def _lateness(rehearsal: Rehearsal, schedule: Schedule, orders: Ints) -> Floats:
    """By replication and order, in working hours. It is infinite for an order that is left out."""
    at = schedule.positions[orders]
    lateness = np.full((rehearsal.runs, len(orders)), np.inf)
    kept = at[at >= 0]
    lateness[:, at >= 0] = rehearsal.run(schedule).completion[:, kept] - schedule.due[kept]
    return lateness


def _advanced(schedule: Schedule, positions: Ints, advances: Floats) -> Schedule:
    """Let some positions start so many hours sooner, and all before them soon enough for that.

    Those before go sooner even where a release holds the order itself, to absorb their own delays.
    """
    gaps = np.minimum(np.diff(schedule.start), schedule.hold[:-1] + schedule.changeovers[1:])
    work_before = np.r_[0.0, gaps.cumsum()]
    latest = np.full(len(schedule), np.inf)
    latest[positions] = schedule.start[positions] - advances
    latest = np.minimum.accumulate((latest - work_before)[::-1])[::-1] + work_before
    return _held(schedule, np.minimum(schedule.not_before, latest[schedule.leader]))


def _held(schedule: Schedule, not_before: Floats) -> Schedule:
    not_before = not_before.clip(schedule.problem.floor.now)
    not_before[: schedule.started] = schedule.start[: schedule.started]
    return replace(earliest_timing(schedule, not_before), explicit_not_before=not_before)


def broken_promises(schedule: Schedule, simulation: SimulationSettings) -> list[Violation]:
    """A violation for each unfinished order that is clearly on time less often than promised."""
    orders = schedule.problem.orders
    is_promised = np.isfinite(orders.confidence)
    is_promised[schedule.sequence[schedule.finished]] = False
    if not is_promised.any():
        return []
    rehearsal = promise_rehearsal(schedule.problem, simulation)
    promised = np.flatnonzero(is_promised)
    on_time = (_lateness(rehearsal, schedule, promised) <= INSTANT).sum(axis=0)
    least = runs_to_cover(orders.confidence[promised], rehearsal.runs, -TUNING.standard_errors)
    violations = []
    for order, runs in np.column_stack([promised, on_time])[on_time < least].tolist():
        if schedule.positions[order] < 0:
            outcome = "is left out"
        elif rehearsal.runs == 1:
            outcome = "is late"
        else:
            outcome = f"is on time in {100 * runs // rehearsal.runs}% of runs"
        name, confidence = orders.ids[order], f"{100 * orders.confidence[order]:.3g}%"
        cause = f"{name} is promised at {confidence}, but {outcome}"
        violations.append(Violation(name, "confidence", cause))
    return violations
