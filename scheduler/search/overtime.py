"""Choosing which overtime to buy: a best-first search over the choices.

Each choice is a problem of its own. The most promising one gets a short search. Its lineup is then
timed with each period bought or given back, which shows what the neighbouring choices promise.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from scheduler import progress
from scheduler.model.lineup import Lineup
from scheduler.model.overtime import Choice, choice_of
from scheduler.model.problem import Overtime, Problem
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.search.budget import Budget
from scheduler.search.parallel import Search
from scheduler.timing.sequence import cheapest_timing


class OvertimeTuning(NamedTuple):
    """How the effort of choosing overtime is spent."""

    effort_per_order: int = 20_000
    """The short search of one choice."""
    fewest_searches: int = 8
    """It is cut down until the budget allows this many."""
    timing_effort: int = 60_000
    """The effort counted for making a choice's problem and timing a lineup in it."""
    timing_effort_per_order: int = 300
    """And this much more for each order."""
    exploring_share: float = 0.6
    """The share of the budget for short searches. The rest goes to the finalists."""
    finalists: int = 4
    """How many of the best choices get a longer search."""
    most_in_proof: int = 8
    """With more periods on offer, there are too many choices to prove each one no better."""


TUNING = OvertimeTuning()


class OvertimeSearch:
    """Improves on the schedule `start`, buying or giving back any of the `offers`.

    `problem_with` makes the problem of a choice.
    """

    def __init__(
        self,
        start: Schedule,
        problem_with: Callable[[Choice], Problem],
        offers: Sequence[Overtime],
        settings: PlanSettings,
    ) -> None:
        self._problem_with, self._settings = problem_with, settings
        self._numbers = [each.number for each in sorted(offers, key=lambda each: -each.cost)]
        self._fixed = choice_of(start.problem) - set(self._numbers)
        self._size = len(start.problem.open_orders)
        self._best_of: dict[Choice, Schedule] = {}
        self._unexplored: dict[Choice, None] = {}
        """The choices whose best schedule no search has set out from. A dict keeps their order."""
        self._note(start)

    @property
    def best(self) -> Schedule:
        """The best schedule of any choice; of equals, the one that buys least."""
        return min(self._best_of.values(), key=lambda each: (each.rank, len(each.problem.overtime)))

    @property
    def is_provable(self) -> bool:
        return len(self._numbers) <= TUNING.most_in_proof

    def run(self, budget: Budget) -> Schedule:
        """Search until the budget is spent, and return the best schedule."""
        if self._numbers:
            self._explore(budget.part(TUNING.exploring_share))
        share = 1 - TUNING.exploring_share if self._numbers else 1.0
        finalists = sorted(self._best_of.values(), key=lambda each: each.rank)[: TUNING.finalists]
        for finalist in finalists:
            self._note(self._searched(finalist, budget.part(share / len(finalists))))
        return self.best

    def settled(self, schedule: Schedule) -> Schedule:
        """Take in a longer search's result, and give back or buy what its lineup shows to pay."""
        self._note(schedule)
        self._flip_each(schedule, Budget(float("inf")))
        return self.best

    def proves_best(self, budget: Budget, workers: int) -> bool:
        """Try to prove that no choice has a better schedule. On the way one may be found."""
        with progress.listening():
            for choice in self._all_choices():
                best = self.best
                start = self._timed(best, choice)
                search = Search(start, self._settings, walks=2, cutoff=best.objective)
                search.run(rest := budget.rest(), workers)
                budget.spent += rest.spent
                self._note(search.best)
                if not search.proven:
                    return False
        return True

    def _explore(self, budget: Budget) -> None:
        """Give the most promising choice a short search, again and again."""
        effort = TUNING.effort_per_order * self._size
        effort = int(min(effort, budget.expected_effort / TUNING.fewest_searches)) + 1
        # What overtime is worth may show only in another sequence, so all of it gets a search too.
        first_choices = [choice_of(self.best.problem), self._fixed | set(self._numbers)]
        while self._unexplored and budget.share_used < 1:
            if first_choices:
                start = self._timed(self.best, first_choices.pop(0))
            else:
                unexplored = (self._best_of[choice] for choice in self._unexplored)
                start = min(unexplored, key=lambda each: each.rank)
            found = self._searched(start, Budget(effort))
            budget.spent += effort
            self._note(found)
            self._unexplored.pop(choice_of(found.problem), None)
            self._flip_each(found, budget)

    def _flip_each(self, schedule: Schedule, budget: Budget) -> None:
        """Time a lineup with each period flipped, the dearest first, keeping the flips that pay."""
        effort = TUNING.timing_effort + TUNING.timing_effort_per_order * self._size
        for number in self._numbers:
            if budget.share_used >= 1:
                return
            budget.spent += effort
            flipped = self._timed(schedule, choice_of(schedule.problem) ^ {number})
            self._note(flipped)
            schedule = flipped if flipped.beats(schedule) else schedule

    def _all_choices(self) -> Iterator[Choice]:
        for count in range(len(self._numbers) + 1):
            yield from (self._fixed | set(each) for each in combinations(self._numbers, count))

    def _searched(self, start: Schedule, budget: Budget) -> Schedule:
        search = Search(start, self._settings, walks=1)
        with progress.listening():
            search.run(budget, workers=1, certify=False)
        return cheapest_timing(search.best, self._settings)

    def _timed(self, lineup: Lineup, choice: Choice) -> Schedule:
        known = self._best_of.get(choice)
        problem = self._problem_with(choice) if known is None else known.problem
        return cheapest_timing(Lineup(problem, lineup.sequence, lineup.joined), self._settings)

    def _note(self, schedule: Schedule) -> None:
        choice = choice_of(schedule.problem)
        if choice not in self._best_of or schedule.beats(self._best_of[choice]):
            self._best_of[choice], self._unexplored[choice] = schedule, None
