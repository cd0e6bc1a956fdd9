"""Rounds of training: each draws a sample of replications, steps the `not_before` times down its
gradient and races moves on it. Samples grow as the budget is used, which cools the search.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from scheduler import progress
from scheduler.budget import Budget
from scheduler.problem import Problem
from scheduler.schedule import Schedule
from scheduler.settings import PlanSettings
from scheduler.timing.sequence import earliest_timing
from sim.draws import BLOCK, Draws, Purpose
from sim.engine import WorkList, line_rules, work_list
from sim.planning.robust.kernels import Race, Sample, adjust_not_before, new_scratch, race_moves
from sim.settings import SimulationSettings
from sim.twin import run_twin

SMALLEST_ROUND, LARGEST_ROUND = 500_000, 3_000_000

POOL_STEPS = 2_000_000
"""Orders and breakdowns in all training replications together, and in all validation ones."""

MARGINS = 16

FIRST_SAMPLE_PER_ORDER, LAST_SAMPLE = 5, 2048
"""With more orders, more moves win by chance on a small sample."""

GRADIENT_SHARE = 0.15
GRADIENT_SAMPLE = 256
FIRST_STEP, LAST_STEP = 0.3, 0.01
"""In mean processing times."""


class Trainer:
    def __init__(
        self, problem: Problem, plan: PlanSettings, simulation: SimulationSettings, start: Schedule
    ) -> None:
        orders = problem.orders
        self._problem, self._start = problem, start
        self._first_held = int(plan.pin_first) if simulation.policy == "planned" else len(orders)
        self._policy, self._rules = simulation.policy, line_rules(problem, simulation)
        self._seeds = np.random.default_rng(plan.seed)

        steps = float(len(orders))
        if simulation.breakdowns:
            steps += 4 * simulation.breakdowns.expected(orders.processing.sum(), start.makespan)
        size = int(np.clip(POOL_STEPS / steps, 16, BLOCK)) if simulation.is_random(orders) else 1
        seeded = replace(simulation, seed=plan.seed)
        self._validation = Draws(orders, seeded, range(size), Purpose.VALIDATION)
        training = Draws(orders, seeded, range(size), Purpose.TRAINING)
        self._glimpse = Draws(orders, seeded, range(max(size // MARGINS, 1)), Purpose.TRAINING)
        run_twin(self._rules, work_list(start, "planned"), training)  # draws the failures it needs
        if simulation.breakdowns:
            training.draw_more_failures()  # for work lists that take longer
        costs = orders.due, orders.earliness_cost, orders.tardiness_cost, problem.quadratic
        luck = training.processing, training.failures
        self._pool = Sample(self._rules, orders.processing, *costs, *luck)

    def starting_list(self) -> WorkList:
        """The starting plan, brought forward as a whole by the best of a few margins."""
        sequence, not_before = work_list(self._start, self._policy)
        held = np.arange(len(sequence)) >= self._first_held
        margins = np.geomspace(
            LAST_STEP * self._start.processing.mean(), self._start.makespan, MARGINS
        )
        lists = [
            WorkList(sequence, np.maximum(not_before - margin, 0) * held) for margin in margins
        ]
        return min(lists, key=partial(self._penalty, draws=self._glimpse))

    def train(self, lists: list[WorkList], budget: Budget, workers: int) -> None:
        with ThreadPoolExecutor(workers) as pool, progress.task("Planning for risk") as report:
            while (share := budget.share_used) < 1:
                effort = budget.take(SMALLEST_ROUND, LARGEST_ROUND)
                seeds = self._seeds.integers(2**32, size=len(lists)).tolist()
                rounds = zip(lists, seeds, strict=True)
                for running in [
                    pool.submit(self.round, work, effort, share, seed) for work, seed in rounds
                ]:
                    running.result()
                report(share, "")

    def round(self, work: WorkList, effort: int, share: float, seed: int) -> None:
        rng, size = np.random.default_rng(seed), len(work.sequence)
        runs = max(effort // size, 2)
        first_sample = min(FIRST_SAMPLE_PER_ORDER * size, LAST_SAMPLE)
        rows = min(int(first_sample * (LAST_SAMPLE / first_sample) ** share), runs // 2)
        sample = self._subsample(rng, rows)
        scratch = new_scratch(size, len(sample.processing))
        race_moves(sample, work, scratch, Race(runs, seed, self._first_held))
        if self._first_held < size:
            step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** share * self._start.processing.mean()
            rows = min(GRADIENT_SAMPLE, rows // 4 + 1)
            for _ in range(max(int(GRADIENT_SHARE * runs / rows), 1)):
                adjust_not_before(self._subsample(rng, rows), work, scratch, step)
                work.not_before[: self._first_held] = 0.0

    def _subsample(self, rng: np.random.Generator, rows: int) -> Sample:
        pool = self._pool
        first = int(rng.integers(max(len(pool.processing) - rows, 0) + 1))
        chosen = slice(first, first + rows)
        return pool._replace(processing=pool.processing[chosen], failures=pool.failures[chosen])

    def best_schedule(self, trained: list[WorkList]) -> Schedule:
        """The starting plan competes too, held back as planned and not at all."""
        lists = [work_list(self._start, self._policy), work_list(self._start, "asap"), *trained]
        sequence, not_before = min(lists, key=partial(self._penalty, draws=self._validation))
        start = earliest_timing(self._problem, sequence, not_before).start
        return Schedule(self._problem, sequence, start, not_before)

    def _penalty(self, work: WorkList, draws: Draws) -> float:
        completion = run_twin(self._rules, work, draws).completion
        return float(self._problem.penalties(work.sequence, completion).sum())
