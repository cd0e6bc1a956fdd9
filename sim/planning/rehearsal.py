"""Running candidate plans on one fixed set of draws, so that they can be compared fairly."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule
from sim.draws import BLOCK, Draws, Purpose
from sim.engine import Runs, line_rules, work_list
from sim.replications.measures import measure
from sim.settings import SimulationSettings
from sim.twin import run_twin

_STEPS_PER_BREAKDOWN = 4
"""A breakdown's draws take the memory of about this many orders'."""

_FEWEST_RUNS = 16


class Outcome(NamedTuple):
    """How a schedule did on average. Arrays are in file order, with 0 for a rejected order."""

    cost: float
    """The mean penalty, and the cost of change."""
    penalties: Floats
    on_time: Floats


def affordable_runs(problem: Problem, settings: SimulationSettings, steps: float) -> int:
    """How many replications hold about so many orders and breakdowns in all; 1 if all are alike."""
    orders = problem.orders
    if not settings.is_random(orders):
        return 1
    each = float(len(orders))
    if breakdowns := settings.breakdowns:
        work = orders.processing.sum()
        horizon = max(orders.due.max(), orders.ready.max() + work)
        each += _STEPS_PER_BREAKDOWN * breakdowns.expected(work, horizon)
    return int(np.clip(steps / each, _FEWEST_RUNS, BLOCK))


class Rehearsal:
    """The first `runs` replications of one purpose, for any schedule of a problem's orders.

    The schedules may differ in their overtime and their due times. `seed` replaces the settings'.
    """

    def __init__(
        self,
        problem: Problem,
        settings: SimulationSettings,
        runs: int,
        purpose: Purpose,
        seed: int | None = None,
    ) -> None:
        self.runs = runs
        self._settings = settings if seed is None else replace(settings, seed=seed)
        self._draws = Draws(problem.orders, self._settings, range(runs), purpose)

    def run(self, schedule: Schedule) -> Runs:
        rules = line_rules(schedule.problem, self._settings)
        return run_twin(rules, work_list(schedule, self._settings.policy), self._draws)

    def outcome(self, schedule: Schedule) -> Outcome:
        by_replication, by_order = measure(schedule, self.run(schedule))

        def in_file_order(sums: Floats) -> Floats:
            return np.bincount(schedule.sequence, sums, len(schedule.problem.orders)) / self.runs

        cost = float(by_replication.penalty.mean() + schedule.change_penalty)
        return Outcome(cost, in_file_order(by_order.penalty), in_file_order(by_order.on_time))
