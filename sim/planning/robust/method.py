"""The `robust` method: the sequence and `not_before` times of least expected penalty.

It starts from `optimize`'s plan and improves it on training replications. The winner is chosen
on validation draws, and reported on yet others.
"""

import time
from copy import deepcopy
from dataclasses import replace
from functools import cache

import numpy as np

from scheduler.budget import Budget
from scheduler.optimize import compile_search, optimize
from scheduler.problem import Order, Orders, Problem
from scheduler.schedule import Plan, Stage
from scheduler.settings import PlanSettings
from scheduler.timing.sequence import earliest_timing
from sim.planning.robust.trainer import Trainer
from sim.settings import SimulationSettings

LANES = 2
"""Independent searches when the effort is counted. A timed search has one for each worker."""

OPTIMIZE_SHARE = 0.15
"""Of a time limit, for the starting plan."""

EFFORT_AT_50, EFFORT_EXPONENT, MOST_EFFORT = 400e6, 0.5, 2e9
"""Effort counts orders run in one replication."""


def robust_plan(
    problem: Problem, settings: PlanSettings, simulation: SimulationSettings, workers: int
) -> Plan:
    if not simulation.disturbs(problem.orders):
        return replace(optimize(problem, settings, workers), method="robust")
    compile_robust(problem, settings)
    began, limit = time.perf_counter(), settings.time_limit
    start = optimize(
        problem, replace(settings, time_limit=limit and OPTIMIZE_SHARE * limit), workers
    )

    setup_began = time.perf_counter()
    trainer = Trainer(problem, settings, simulation, start.schedule)
    first_list = trainer.starting_list()
    scale = len(problem.orders) / 50
    effort = min(EFFORT_AT_50 * min(scale, scale**EFFORT_EXPONENT), MOST_EFFORT)
    budget, lanes = Budget(effort), LANES
    if limit is not None:
        now = time.perf_counter()  # choosing the winner takes about as long as setting up
        budget, lanes = Budget(effort, limit - (now - began) - (now - setup_began)), workers
    trained = [deepcopy(first_list) for _ in range(lanes)]
    interrupted = start.interrupted
    try:
        if not interrupted:
            trainer.train(trained, budget, workers)
    except KeyboardInterrupt:
        interrupted = True

    stages = Stage("optimize", start.schedule), Stage("robust", trainer.best_schedule(trained))
    return Plan("robust", stages, start.lower_bound, interrupted=interrupted)


def compile_robust(problem: Problem, settings: PlanSettings) -> None:
    """Run every kernel once, so that compiling or loading it does not count against a limit."""
    compile_search(problem, settings)
    _compile_training()


@cache
def _compile_training() -> None:
    problem = Problem(Orders([Order("A", 1, 1), Order("B", 1, 2)]))
    start = earliest_timing(problem, np.arange(2))
    trainer = Trainer(problem, PlanSettings(), SimulationSettings(), start)
    trainer.round(trainer.starting_list(), effort=1, share=0.0, seed=0)
