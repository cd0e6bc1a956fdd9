"""The `robust` method: the lineup and `not_before` times of least expected penalty.

It starts from `optimize`'s plan and improves it on training replications. The winner is chosen
on validation draws, and reported on yet others.
"""

import time
from collections import deque
from copy import deepcopy
from dataclasses import replace
from functools import cache

from scheduler import progress
from scheduler.changes.edits import improved, with_limits
from scheduler.changes.kept import held_as_before, kept_schedule
from scheduler.methods.by_rule import lineup_by_rule
from scheduler.methods.optimize import FEW_ORDERS, REPLANNING_EFFORT
from scheduler.model.overtime import as_last_bought, choice_of, on_offer, with_overtime
from scheduler.model.problem import Order, Orders, Overtime, Problem
from scheduler.model.schedule import Plan, Schedule, Stage
from scheduler.model.settings import PlanSettings
from scheduler.search.budget import Budget
from scheduler.search.compiling import compile_search
from scheduler.timing.sequence import cheapest_timing, earliest_timing, held_until
from sim.engine import work_list
from sim.planning.judge import BestSoFar, Judge, with_other_overtime
from sim.planning.keeping_promises import optimize_keeping_promises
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

    judge = Judge(start.schedule.problem, settings, simulation)
    planner = _Planner(start.schedule, settings, simulation, judge, workers)
    planner.interrupted = start.interrupted
    budget = Budget(_default_effort(problem), limit and limit - (time.perf_counter() - began))
    if on_offer(problem):
        with budget.lent(TUNING.overtime_share) as part:
            planner.train_and_choose_overtime(part)
        planner.train_without_each_period(budget)
        planner.train_and_choose_overtime(budget.rest())
    else:
        planner.train(budget.rest())
    stages = Stage("optimize", start.schedule), Stage("robust", planner.winner())
    return Plan("robust", stages, start.lower_bound, interrupted=planner.interrupted)


def retrained(
    start: Schedule,
    settings: PlanSettings,
    simulation: SimulationSettings,
    judge: Judge,
    share: float,
) -> Schedule:
    """Train a schedule silently, with its overtime as it is, for a share of the default effort."""
    planner = _Planner(start, settings, simulation, judge, TUNING.threads)
    with progress.listening():
        planner.train(Budget(share * _default_effort(start.problem)))
    if planner.interrupted:
        raise KeyboardInterrupt
    return planner.best


class _Planner:
    """Improves on a starting plan by steps, and keeps the best schedule on the validation draws."""

    def __init__(
        self,
        start: Schedule,
        settings: PlanSettings,
        simulation: SimulationSettings,
        judge: Judge,
        workers: int,
    ) -> None:
        self.interrupted, self._judge = False, judge
        self._settings, self._simulation, self._workers = settings, simulation, workers
        policy_times = work_list(start, simulation.policy).not_before
        self._best = BestSoFar(self._judge, held_until(start, policy_times, settings))

    @property
    def best(self) -> Schedule:
        return self._best.schedule

    def train(self, budget: Budget) -> None:
        """Train candidates that set out from the best schedule, with its overtime."""
        start, began = self._best.schedule, time.perf_counter()
        # Training knows hard limits, and not chances. Its results are mended and judged on those.
        problem, margins = start.problem, self._judge.promises.held_margins(start)
        limited = replace(start, problem=with_limits(problem, margins))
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
            self._best.consider(replace(finalist, problem=problem))

    def train_and_choose_overtime(self, budget: Budget) -> None:
        """Train, then buy or give back one period after another for as long as that pays."""
        with budget.lent(1 - TUNING.choosing_share) as part:
            self.train(part)
        offers = sorted(on_offer(self._best.schedule.problem), key=lambda period: -period.cost)
        untried = deque(offers)
        try:
            # Counted effort needs no check, since every flip that is kept lowers the cost.
            while untried and not (self.interrupted or (budget.seconds and budget.share_used >= 1)):
                period = untried.popleft()
                if self._flip_pays(period):
                    untried += [each for each in offers if each != period and each not in untried]
        except KeyboardInterrupt:
            self.interrupted = True

    def train_without_each_period(self, budget: Budget) -> None:
        """Search and train anew without each bought period. A mere flip overrates what it saves."""
        bought = [each for each in self.best.problem.overtime if not each.is_settled]
        margins, size = self._judge.promises.held_margins(self.best), len(self.best)
        for period in bought:
            if self.interrupted or budget.share_used >= 1:
                return
            problem = with_overtime(
                self.best.problem, choice_of(self.best.problem) - {period.number}
            )
            limited = replace(self.best, problem=with_limits(problem, margins))
            with budget.lent(TUNING.rivals_share / len(bought)) as part:
                effort = min(TUNING.rival_effort_per_order * size, part.expected_effort / 4)
                found = improved(cheapest_timing(limited, self._settings), self._settings, effort)
                start = replace(found, problem=problem)
                rival = _Planner(
                    start, self._settings, self._simulation, self._judge, self._workers
                )
                rival.train(part)
            self.interrupted = rival.interrupted
            self._best.consider(rival.best)

    def winner(self) -> Schedule:
        """The best schedule; or the previous plan, unless that is clearly worse."""
        problem = self._best.schedule.problem
        if not problem.previous:
            return self._best.schedule
        kept = held_as_before(kept_schedule(as_last_bought(problem), self._settings))
        not_before = work_list(kept, self._simulation.policy).not_before
        previous = held_until(kept, not_before, self._settings)
        return self._best.unless_close(previous, TUNING.least_gain_to_replace)

    def _flip_pays(self, period: Overtime) -> bool:
        """Try the best schedule with a period bought, or given back, and keep that if it pays."""
        best = self._best.schedule
        problem = with_overtime(best.problem, choice_of(best.problem) ^ {period.number})
        gains = list(map(self._best.consider, with_other_overtime(best, problem, self._settings)))
        return any(gains)


def _default_effort(problem: Problem) -> float:
    size = len(problem.open_orders)
    growth = min(size / 50, (size / 50) ** TUNING.effort_exponent)
    effort = min(TUNING.effort_at_50 * growth, TUNING.most_effort)
    effort = max(effort * min(size / FEW_ORDERS, 1) ** 2, TUNING.least_effort)
    return effort * REPLANNING_EFFORT if problem.previous else effort


def compile_robust(problem: Problem, settings: PlanSettings) -> None:
    """Run every kernel once, so that compiling or loading it does not count against a limit."""
    compile_search(problem, settings)
    compile_training(problem.has_jumps)


@cache
def compile_training(with_jumps: bool) -> None:
    """Compile the training kernels for costs that can jump, or for those that cannot."""
    problem = Problem(Orders([Order("A", 1, 1, late_fine=with_jumps), Order("B", 1, 2)]))
    start, simulation = earliest_timing(lineup_by_rule(problem, "given")), SimulationSettings()
    trainer = Trainer(start, PlanSettings(), simulation, Judge(problem, PlanSettings(), simulation))
    trainer.round(trainer.first_candidate(), effort=1, share=0.0, seed=0)
