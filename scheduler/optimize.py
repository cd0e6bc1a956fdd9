"""The `optimize` method: search walks in parallel lanes, with the bound in one of them.

Lanes advance in rounds and exchange results only between them, so the outcome does not depend
on how many threads share the work.
"""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial

import numpy as np

from scheduler import progress
from scheduler.bounds.certifier import Certifier
from scheduler.budget import Budget
from scheduler.jit import COMPILING
from scheduler.problem import Order, Orders, Problem
from scheduler.rules import RULES
from scheduler.schedule import Plan, Schedule, Stage
from scheduler.search.state import BEST, Walk, new_walk
from scheduler.search.walk import advance
from scheduler.settings import PlanSettings
from scheduler.slots import Records, line_of, schedule_of, slots_in
from scheduler.timing.sequence import cheapest_timing

LANES = 4
"""Lanes of a reproducible search. A timed one has a lane for each worker."""

EFFORT_AT_50, EFFORT_EXPONENT, MOST_EFFORT = 18e6, 0.72, 500e6
"""Default effort for each lane: it grows with the number of orders, up to a cap."""

CYCLE_EFFORT_PER_ORDER = 300_000
"""A walk cools over about this effort. A longer budget buys more cycles, from new starts."""

FIRST_WARMTH = 1.2
UNITE_AT = 0.75
"""From this share of the last cycle on, every lane polishes the best schedule."""

BOUND_AFTER = np.polynomial.Polynomial([0, 5_000, 10])
BOUND_BY = 0.6
"""The bound needs a good schedule to start from. It waits for this effort, by number of orders,
or for this share of the budget."""

SMALLEST_SLICE, LARGEST_SLICE = 50_000, 2_000_000


def optimize(problem: Problem, settings: PlanSettings, workers: int) -> Plan:
    """The best plan that the budget finds. Ctrl-C ends the search and keeps its best."""
    compile_search(problem, settings)
    began = time.perf_counter()
    sequence = RULES[settings.rule](problem, settings.seed)
    timed = cheapest_timing(problem, sequence, settings.pin_first)
    start = timed
    if settings.rule != "edd":
        by_due = cheapest_timing(problem, RULES["edd"](problem, 0), settings.pin_first)
        start = min(timed, by_due, key=lambda schedule: schedule.penalty)

    effort = min(EFFORT_AT_50 * max(len(sequence) / 50, 1) ** EFFORT_EXPONENT, MOST_EFFORT)
    budget, lanes = Budget(effort), LANES
    if settings.time_limit is not None:
        # The final timing takes about as long as the first.
        seconds = settings.time_limit - 2 * (time.perf_counter() - began)
        budget, lanes = Budget(effort, seconds), max(workers, 2)
    search = _Search(start, settings, lanes)
    interrupted = False
    try:
        search.run(budget, workers)
    except KeyboardInterrupt:
        interrupted = True

    best = start
    if search.best.penalty < start.penalty:
        best = cheapest_timing(problem, search.best.sequence, settings.pin_first)
    optimal = search.proves(best.penalty)
    bound = best.penalty if optimal else search.bound or None
    return Plan(
        "optimize", (Stage("timing", timed), Stage("search", best)), bound, optimal, interrupted
    )


def compile_search(problem: Problem, settings: PlanSettings) -> None:
    """Run every kernel once, so that compiling or loading it does not count against a limit."""
    if COMPILING:
        _compile(settings.rule, with_wip_limit=bool(line_of(problem).max_wip))


@cache
def _compile(rule: str, with_wip_limit: bool) -> None:
    orders = Orders([Order(str(size), size, 3, exclusive=0.1) for size in (1, 2, 3, 4)])
    problem = Problem(orders, max_wip=2 if with_wip_limit else None)
    start = cheapest_timing(problem, RULES[rule](problem, 0))
    search = _Search(start, PlanSettings(), lanes=1)
    advance(search.walks[0], search.line, 1, 0.0, 0)
    search.new_certifier().advance(10**9, 2 * start.penalty + 1)


class _Search:
    def __init__(self, start: Schedule, settings: PlanSettings, lanes: int) -> None:
        self.best = self._start = start
        self.line = line_of(start.problem, settings.pin_first)
        self.walks = [self._walk_from(start) for _ in range(lanes)]
        self._certifier: Certifier | None = None
        self._seeds = np.random.default_rng(settings.seed)

    @property
    def bound(self) -> float:
        return self._certifier.bound if self._certifier else 0.0

    def proves(self, cost: float) -> bool:
        if cost == 0 or len(self.best.sequence) == 1:
            return True
        return self._certifier is not None and self._certifier.proves(cost)

    def run(self, budget: Budget, workers: int) -> None:
        size = len(self.best.sequence)
        cycles = max(round(budget.expected_effort / (CYCLE_EFFORT_PER_ORDER * size)), 1)
        bound_from = min(BOUND_AFTER(size) / max(budget.expected_effort, 1), BOUND_BY)
        cycle, united = 0, False
        with ThreadPoolExecutor(workers) as pool, progress.task("Searching") as report:
            while (share := budget.share_used) < 1 and not self.proves(self.best.penalty):
                if int(share * cycles) > cycle:
                    cycle = int(share * cycles)
                    self._restart_all_but_the_leader()
                if not united and share * cycles >= cycles - 1 + UNITE_AT:
                    united, self.walks = True, [self._walk_from(self.best) for _ in self.walks]
                if self._certifier is None and share >= bound_from:
                    self._certifier = self.new_certifier()
                warmth = FIRST_WARMTH * (1 - share * cycles % 1)
                jobs = self._jobs(budget.take(SMALLEST_SLICE, LARGEST_SLICE), warmth)
                for running in [pool.submit(job) for job in jobs]:
                    running.result()
                self._collect()
                report(share, f"best {self.best.penalty:,.2f}")

    def new_certifier(self) -> Certifier:
        leader = self._walk_from(self.best)
        advance(leader, self.line, 0, 0.0, 0)  # only to work out its prices of time
        return Certifier(
            leader.copies[BEST], self.line, self.best.penalty, leader.index["push_price"]
        )

    def _jobs(self, effort: int, warmth: float) -> list[Callable[[], None]]:
        jobs: list[Callable[[], None]] = [
            partial(advance, walk, self.line, effort, warmth, int(self._seeds.integers(2**32)))
            for walk in self.walks
        ]
        if self._certifier and not self._certifier.finished:
            jobs[-1] = partial(self._certifier.advance, effort, self.best.penalty)
        return jobs[::-1]

    def _collect(self) -> None:
        found: list[Records] = [self._leader().copies[BEST]]
        if self._certifier and self._certifier.better is not None:
            found.append(self._certifier.better)
        schedules = [self.best, *(schedule_of(self.best.problem, slots) for slots in found)]
        self.best = min(schedules, key=lambda schedule: schedule.penalty)

    def _leader(self) -> Walk:
        return min(self.walks, key=lambda walk: walk.status["best_cost"][0])

    def _restart_all_but_the_leader(self) -> None:
        self.walks = [self._walk_from(self._start) for _ in self.walks[1:]] + [self._leader()]

    @staticmethod
    def _walk_from(schedule: Schedule) -> Walk:
        return new_walk(slots_in(schedule), schedule.penalty)
