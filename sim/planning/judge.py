"""Comparing finished plans that may differ in their overtime: limits, then promises, then cost."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.timing.sequence import held_until
from sim.draws import Purpose
from sim.planning.promises import Breaches, Promises
from sim.planning.rehearsal import Rehearsal, affordable_runs
from sim.planning.robust.tuning import TUNING
from sim.settings import SimulationSettings


class Verdict(NamedTuple):
    """How good a schedule is."""

    breaches: Breaches
    cost: float
    penalties: Floats
    """What each order pays, or costs to leave out, in file order."""

    @property
    def rank(self) -> tuple[Breaches, float]:
        return self.breaches, self.cost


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
        self.promises = Promises(problem, simulation)
        self._validation: Rehearsal | None = None
        if by_simulation:
            runs = affordable_runs(problem, simulation, TUNING.pool_steps)
            self._validation = Rehearsal(
                problem, simulation, runs, Purpose.VALIDATION, settings.seed
            )

    def verdict(self, schedule: Schedule) -> Verdict:
        if self._validation:
            cost, penalties, _ = self._validation.outcome(schedule)
        else:
            size, cost = len(schedule.problem.orders), schedule.objective
            penalties = np.bincount(schedule.sequence, schedule.penalties, size).astype(float)
        penalties[schedule.rejected] = schedule.problem.orders.rejection_cost[schedule.rejected]
        return Verdict(self.promises.breaches(schedule), cost, penalties)


class BestSoFar:
    """Keeps the best of the schedules that it is shown, each brought forward for its promises."""

    def __init__(self, judge: Judge, first: Schedule) -> None:
        self._judge = judge
        self.schedule = judge.promises.brought_forward(first)
        self.verdict = judge.verdict(self.schedule)

    def consider(self, schedule: Schedule) -> bool:
        """Keep a schedule if it is the best so far, and return whether it is."""
        rival = BestSoFar(self._judge, schedule)
        if is_better := rival.verdict.rank < self.verdict.rank:
            self.schedule, self.verdict = rival.schedule, rival.verdict
        return is_better

    def unless_close(self, previous: Schedule, least_saving: float) -> Schedule:
        """The best schedule if it saves at least a share of a `previous` plan's cost, else that."""
        rival = BestSoFar(self._judge, previous)
        breaches, cost = rival.verdict.rank
        is_close = (breaches, cost * (1 - least_saving)) <= self.verdict.rank
        return rival.schedule if is_close else self.schedule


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
