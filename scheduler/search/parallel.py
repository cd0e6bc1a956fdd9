"""The whole search: several walks in parallel, with the lower bound in place of one of them.

Walks advance in rounds and exchange results only between rounds, so the outcome does not depend on
how many threads share the work.
"""

from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from threading import Event
from typing import NamedTuple

import numpy as np

from scheduler import progress
from scheduler.bounds.certifier import Certifier, is_provable
from scheduler.compiler.jit import COMPILING
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.search.budget import Budget
from scheduler.search.memetic import MemeticSearch, memetic_search_pays
from scheduler.search.population import Member
from scheduler.search.state import BEST, Walk, best_cost, new_walk
from scheduler.search.walk import advance
from scheduler.slots.convert import line_of, schedule_of, slots_in
from scheduler.timing.sequence import cheapest_timing


class SearchTuning(NamedTuple):
    """When each phase of the search begins, as a share of the budget, and how long rounds are."""

    first_temperature: float = 1.2
    """A walk cools from this to 0 over the budget."""
    settled_at: float = 0.05
    """By now, plain walks have shown what a good schedule is like. Memetic search begins."""
    polish_at: float = 0.75
    """From here on, every walk works on the incumbent."""
    memetic_polish_at: float = 0.95
    """The same after memetic search."""

    bound_delay_per_order: int = 5_000
    """The bound needs a good schedule to start from, so it waits for this effort."""
    bound_delay_per_pair: int = 10
    """And for this much more for each pair of orders."""
    bound_by: float = 0.6
    """It waits no longer than this."""
    bound_load: float = 0.5
    """How many walks' effort it takes from the search, on average."""
    most_planned_weight: int = 2
    """It plans its stages for at most this many walks' effort, however many there are."""

    shortest_round: int = 50_000 if COMPILING else 500
    """The least effort of a walk in one round. Uncompiled kernels are far slower."""
    longest_round: int = 2_000_000 if COMPILING else 2_000
    """The most, unless a step that cannot be split needs more."""


TUNING = SearchTuning()

_NO_COST = 1e-10
"""A cost below this is floating-point error."""

Job = Callable[[], list[Member] | None]
"""One thread's work in a round. Memetic search returns its children."""


class Search:
    """Improves on the schedule `start` with so many `walks`. `best` is the incumbent.

    `cutoff` is the objective of a plan from elsewhere. A proof then only shows that none beats it.
    """

    def __init__(
        self, start: Schedule, settings: PlanSettings, walks: int, cutoff: float = np.inf
    ) -> None:
        self._cutoff = cutoff
        self.best = self._start = start
        self._settings, self._line = settings, line_of(start.problem, settings, start.objective)
        self._size = len(start.problem.open_orders)
        self._walks = [self._walk_from(start) for _ in range(walks)]
        self._certifier: Certifier | None = None
        self._memetic: MemeticSearch | None = None
        self._rng = np.random.default_rng(settings.seed)
        self._sunk_cost = start.sunk_cost
        self._least_reported = np.inf
        """The least cost that a walk has claimed. Only a lower one is worth an exact timing."""
        self._bound_weight = max(walks - 1, 1) if is_provable(self._size) else 1
        """The bound's effort, in walks. Where a proof can end the search, it matches them all."""

    @property
    def bound(self) -> float:
        """A lower bound on the objective of any plan."""
        return self._sunk_cost + (self._certifier.bound if self._certifier else 0.0)

    @property
    def proven(self) -> bool:
        """Whether no plan is better than the incumbent, or than the cutoff."""
        if self._open_cost == np.inf:
            return False
        if self._open_cost <= _NO_COST:
            return True
        return bool(self._certifier and self._certifier.proves(self._open_cost))

    @property
    def _open_cost(self) -> float:
        """The objective to beat within the hard limits, without the sunk cost."""
        own = np.inf if self.best.overrun else self.best.objective
        return min(own, self._cutoff) - self._sunk_cost

    def run(self, budget: Budget, workers: int, certify: bool = True) -> None:
        """Search on `workers` threads until the budget is spent or the incumbent is proven.

        Without `certify`, no lower bound is sought.
        """
        memetic_is_due = memetic_search_pays(self._size, budget.expected_effort)
        polish_at = TUNING.memetic_polish_at if memetic_is_due else TUNING.polish_at
        bound_at = self._bound_starts_at(budget) if certify else np.inf
        is_polishing, stop = False, Event()
        background: Future | None = None
        with ThreadPoolExecutor(workers) as pool, progress.task("Searching") as report:
            try:
                while (share := budget.share_used) < 1 and not self.proven:
                    if memetic_is_due and share >= TUNING.settled_at:
                        memetic_is_due = False
                        self._begin_memetic_search(budget)
                    if not is_polishing and share >= polish_at:
                        is_polishing = True
                        self._begin_polishing()
                    if not self._certifier and share >= bound_at and self._open_cost < np.inf:
                        self._certifier = self._new_certifier((1 - share) * budget.expected_effort)
                        if budget.seconds and workers > 1:  # by the clock, no walk need wait for it
                            background = pool.submit(self._certify, self._certifier, budget, stop)
                    self._run_round(pool, budget, share, bound_in_background=bool(background))
                    report(share, f"best {self.best.penalty:,.2f}")
            finally:
                stop.set()
        if background:
            background.result()
            self._update_incumbent()

    def _bound_starts_at(self, budget: Budget) -> float:
        """The share of the budget that the walks have to themselves."""
        size = self._size
        delay = TUNING.bound_delay_per_order * size + TUNING.bound_delay_per_pair * size**2
        share = min(delay / max(budget.expected_effort, 1), TUNING.bound_by)
        return share if is_provable(size) else max(share, TUNING.settled_at)

    def _begin_memetic_search(self, budget: Budget) -> None:
        effort = budget.effort_at_this_pace * (len(self._walks) - TUNING.bound_load)
        self._memetic = MemeticSearch(self._start, self.best, self._line, effort)

    def _begin_polishing(self) -> None:
        self._memetic = None
        self._walks = [self._walk_from(self.best) for _ in self._walks]

    def _new_certifier(self, effort_left: float) -> Certifier:
        """Start the bound from the incumbent, and from the prices of time that it implies."""
        start = self.best
        if self._settings.harmless:  # orders that end just on time would show no price of time
            start = cheapest_timing(start, replace(self._settings, idle="cheapest"))
        walk = self._walk_from(start)
        advance(walk, self._line, 0, 0.0, 0)  # with no effort, it only works out the push prices
        effort = effort_left * min(self._bound_weight, TUNING.most_planned_weight)
        prices = walk.index["push_price"]
        return Certifier(self.best.problem, self._line, walk.copies[BEST], prices, effort)

    def _certify(self, certifier: Certifier, budget: Budget, stop: Event) -> None:
        """Work on the bound outside the rounds, until it or the search is done."""
        while not (stop.is_set() or certifier.finished or self.proven):
            certifier.status.effort_left = (1 - budget.share_used) * budget.expected_effort
            certifier.advance(TUNING.shortest_round, self._open_cost)

    def _run_round(
        self, pool: Executor, budget: Budget, share: float, bound_in_background: bool
    ) -> None:
        """Give each walk, and the bound, one slice of the budget. Then gather what they found."""
        walks, certifier = self._walks, None
        if self._certifier and not self._certifier.finished:
            walks = walks[:-1]
            if not bound_in_background:
                certifier = self._certifier

        least = TUNING.shortest_round
        if certifier:
            least = max(least, certifier.step_effort // self._bound_weight)
        if self._memetic and COMPILING:
            least = max(least, self._memetic.child_effort)
        effort = budget.take(least, max(least, TUNING.longest_round))

        jobs: list[Job] = []
        if certifier:  # a heavier bound shortens the others' slices, to keep the round's total
            effort = effort * len(self._walks) // (len(walks) + self._bound_weight)
            jobs.append(partial(certifier.advance, self._bound_weight * effort, self._open_cost))
        jobs += [self._job(walk, effort, share) for walk in walks]
        for future in [pool.submit(job) for job in jobs]:
            for child in future.result() or ():
                self._take_child(child, share)
        self._update_incumbent()

    def _job(self, walk: Walk, effort: int, share: float) -> Job:
        if self._memetic:
            return self._memetic.job(effort, self._rng)
        temperature, seed = TUNING.first_temperature * (1 - share), int(self._rng.integers(2**32))
        return partial(advance, walk, self._line, effort, temperature, seed)

    def _take_child(self, child: Member, share: float) -> None:
        assert self._memetic
        self._memetic.offer(child, share)
        if child.cost < self._least_reported:
            self._least_reported = child.cost
            self._consider(cheapest_timing(child.lineup, self._settings))

    def _update_incumbent(self) -> None:
        """Consider the best walk's schedule, and any that the proof has found."""
        problem, leader = self.best.problem, min(self._walks, key=best_cost)
        if best_cost(leader) < self._least_reported:
            self._least_reported = best_cost(leader)
            found = schedule_of(problem, leader.copies[BEST])
            # A walk's times may only approach the hard limits and the rule on idle time.
            self._consider(cheapest_timing(found, self._settings) if self._line.extras else found)
        if self._certifier and self._certifier.best_found is not None:
            self._consider(schedule_of(problem, self._certifier.best_found))

    def _consider(self, found: Schedule) -> None:
        if found.beats(self.best):
            self.best = found

    def _walk_from(self, schedule: Schedule) -> Walk:
        return new_walk(slots_in(schedule), self._line)
