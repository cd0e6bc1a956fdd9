"""The `robust` method: the lineup and `not_before` times of least expected penalty.

It starts from `optimize`'s plan and improves it on training replications. The winner is chosen
on validation draws, and reported on yet others.
"""

import time
from copy import deepcopy
from dataclasses import replace
from functools import cache

import numpy as np

from scheduler.changes.kept import held_as_before, kept_schedule
from scheduler.methods.by_rule import lineup_by_rule
from scheduler.methods.optimize import FEW_ORDERS, REPLANNING_EFFORT
from scheduler.model.overtime import as_last_bought, choice_of, on_offer, with_overtime
from scheduler.model.problem import Order, Orders, Problem
from scheduler.model.schedule import Plan, Schedule, Stage
from scheduler.model.settings import PlanSettings
from scheduler.search.budget import Budget
from scheduler.search.compiling import compile_search
from scheduler.timing.sequence import earliest_timing, held_until
from sim.engine import work_list
from sim.planning.judge import Judge, with_other_overtime
from sim.planning.keeping_promises import optimize_keeping_promises
from sim.planning.promises import Standing
from sim.planning.robust.trainer import Trainer
from sim.planning.robust.tuning import TUNING
from sim.settings import SimulationSettings


def robust_plan(
    problem: Problem, settings: PlanSettings, simulation: SimulationSettings, workers: int
) -> Plan:
    """Plan for the least mean simulated penalty. Ctrl-C ends the training and keeps its best."""
    if not simulation.disturbs(problem.orders) or not len(problem.open_orders):
        plan = optimize_keeping_promises(problem, settings, simulation, workers)
        return replace(plan, method="robust")
    compile_robust(problem, settings)
    began, limit = time.perf_counter(), settings.time_limit
    start_settings = replace(settings, time_limit=limit and TUNING.optimize_share * limit)
    start = optimize_keeping_promises(problem, start_settings, simulation, workers)

    planner = _Planner(start, settings, simulation, workers)
    budget = Budget(_default_effort(problem), limit and limit - (time.perf_counter() - began))
    if on_offer(problem):
        planner.train(first := budget.part(TUNING.overtime_share))
        planner.choose_overtime()
        budget.spent = int(first.effort)
    planner.train(budget.rest())
    planner.choose_overtime()
    stages = Stage("optimize", start.schedule), Stage("robust", planner.winner())
    return Plan("robust", stages, start.lower_bound, interrupted=planner.interrupted)


class _Planner:
    """Improves on a starting plan by steps, and keeps the best schedule on the validation draws."""

    def __init__(
        self, start: Plan, settings: PlanSettings, simulation: SimulationSettings, workers: int
    ) -> None:
        self.interrupted = start.interrupted
        self._settings, self._simulation, self._workers = settings, simulation, workers
        self._judge = Judge(start.schedule.problem, settings, simulation)
        self._best = start.schedule
        self._rank = Standing(np.inf, 0, 0.0), np.inf
        """The start competes among the first finalists, in the form that a trained plan has."""

    def train(self, budget: Budget) -> None:
        """Train candidates that set out from the best schedule, with its overtime."""
        problem, began = self._best.problem, time.perf_counter()
        # Training knows hard limits, and not chances. Its results are mended and judged on those.
        limited = replace(self._best, problem=self._judge.promises_as_limits(self._best))
        trainer = Trainer(limited, self._settings, self._simulation, self._judge)
        first, threads = trainer.first_candidate(), TUNING.threads
        if budget.seconds is not None:  # choosing the winner takes about as long as setting up
            budget.seconds -= 2 * (time.perf_counter() - began)
            threads = self._workers
        size = len(problem.open_orders)
        affordable = budget.expected_effort / (TUNING.effort_per_candidate * size**3)
        per_thread = max(int(min(affordable, TUNING.most_candidates_per_thread)), 1)
        candidates = [deepcopy(first) for _ in range(threads * per_thread)]
        if trainer.previous is not None:
            candidates[-1] = deepcopy(trainer.previous)
        try:
            if not self.interrupted:
                trainer.train(candidates, threads, budget, self._workers)
        except KeyboardInterrupt:
            self.interrupted = True
        for finalist in trainer.finalists(candidates):
            self._consider(replace(finalist, problem=problem))

    def choose_overtime(self) -> None:
        """Buy or give back one period after another, for as long as that pays in simulation."""
        offers, has_changed = on_offer(self._best.problem), True
        while has_changed and not self.interrupted:
            has_changed = False
            for period in sorted(offers, key=lambda period: -period.cost):
                choice = choice_of(self._best.problem) ^ {period.number}
                problem = with_overtime(self._best.problem, choice)
                for schedule in with_other_overtime(self._best, problem, self._settings):
                    has_changed |= self._consider(schedule)

    def winner(self) -> Schedule:
        """The best schedule; or the previous plan, unless that is clearly worse."""
        if not self._best.problem.previous:
            return self._best
        kept = held_as_before(kept_schedule(as_last_bought(self._best.problem), self._settings))
        not_before = work_list(kept, self._simulation.policy).not_before
        previous = self._judge.mended(held_until(kept, not_before, self._settings))
        standing, cost = self._judge.verdict(previous).rank
        is_close = (standing, cost * (1 - TUNING.least_gain_to_replace)) <= self._rank
        return previous if is_close else self._best

    def _consider(self, schedule: Schedule) -> bool:
        """Keep a schedule if it is the best so far, and return whether it is."""
        schedule = self._judge.mended(schedule)
        rank = self._judge.verdict(schedule).rank
        if is_better := rank < self._rank:
            self._best, self._rank = schedule, rank
        return is_better


def _default_effort(problem: Problem) -> float:
    size = len(problem.open_orders)
    growth = min(size / 50, (size / 50) ** TUNING.effort_exponent)
    effort = min(TUNING.effort_at_50 * growth, TUNING.most_effort)
    effort = max(effort * min(size / FEW_ORDERS, 1) ** 2, TUNING.least_effort)
    return effort * REPLANNING_EFFORT if problem.previous else effort


def compile_robust(problem: Problem, settings: PlanSettings) -> None:
    """Run every kernel once, so that compiling or loading it does not count against a limit."""
    compile_search(problem, settings)
    _compile_training(problem.has_steps)


@cache
def _compile_training(with_steps: bool) -> None:
    problem = Problem(Orders([Order("A", 1, 1, late_fine=with_steps), Order("B", 1, 2)]))
    start, simulation = earliest_timing(lineup_by_rule(problem, "given")), SimulationSettings()
    trainer = Trainer(start, PlanSettings(), simulation, Judge(problem, PlanSettings(), simulation))
    trainer.round(trainer.first_candidate(), effort=1, share=0.0, seed=0)
