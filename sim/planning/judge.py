"""Comparing finished plans that may differ in their overtime: limits, then promises, then cost."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.changes.edits import with_limits
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.timing.sequence import held_until
from sim.draws import Purpose
from sim.planning.promises import Promises, Standing, has_promises, promise_rehearsal
from sim.planning.rehearsal import Rehearsal, affordable_runs
from sim.planning.robust.tuning import TUNING
from sim.settings import SimulationSettings


class Verdict(NamedTuple):
    """How good a schedule is."""

    standing: Standing
    cost: float
    penalties: Floats
    """What each order pays, or costs to leave out, in file order."""

    @property
    def rank(self) -> tuple[Standing, float]:
        return self.standing, self.cost


class Judge:
    """Gives verdicts on schedules of one problem's orders.

    With `by_simulation` the cost is the mean over validation draws, and otherwise the planned one.
    """

    def __init__(
        self,
        problem: Problem,
        settings: PlanSettings,
        simulation: SimulationSettings,
        by_simulation: bool = True,
    ) -> None:
        self._promises: Promises | None = None
        if has_promises(problem):
            self._promises = Promises(problem, promise_rehearsal(problem, simulation))
        self._validation: Rehearsal | None = None
        if by_simulation:
            runs = affordable_runs(problem, simulation, TUNING.pool_steps)
            self._validation = Rehearsal(
                problem, simulation, runs, Purpose.VALIDATION, settings.seed
            )

    def mended(self, schedule: Schedule) -> Schedule:
        """The schedule, brought forward as far as its promises need."""
        return self._promises.kept(schedule) if self._promises else schedule

    def promises_as_limits(self, schedule: Schedule) -> Problem:
        """The schedule's problem, with a hard limit for each promise that the schedule can hold."""
        margins = self._promises.held_margins(schedule) if self._promises else {}
        return with_limits(schedule.problem, margins)

    def verdict(self, schedule: Schedule) -> Verdict:
        standing = Standing(schedule.overrun, 0, 0.0)
        if self._promises:
            standing = self._promises.standing(schedule)
        if self._validation:
            cost, penalties, _ = self._validation.outcome(schedule)
        else:
            size, cost = len(schedule.problem.orders), schedule.objective
            penalties = np.bincount(schedule.sequence, schedule.penalties, size).astype(float)
        penalties[schedule.rejected] = schedule.problem.orders.rejection_cost[schedule.rejected]
        return Verdict(standing, cost, penalties)


def with_other_overtime(
    schedule: Schedule, problem: Problem, settings: PlanSettings
) -> list[Schedule]:
    """A schedule in the hours of another choice of overtime, in two ways.

    Each order may start at the same date as before, or as many working hours before it is due.
    """
    same_date = problem.from_widest(schedule.problem.to_widest(schedule.not_before))
    same_margin = schedule.not_before + problem.orders.due[schedule.sequence] - schedule.due
    is_held = schedule.not_before > problem.floor.now
    lineup = replace(schedule, problem=problem)
    return [held_until(lineup, times * is_held, settings) for times in (same_date, same_margin)]
