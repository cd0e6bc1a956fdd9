"""Choosing which overtime to buy: a best-first search over the choices.

Each choice is a problem of its own. The most promising one gets a short search. Its lineup is then
timed with each period bought or given back, which shows what the neighbouring choices promise.
Short searches misjudge close choices, so the best ones then take turns at a full search. Where that
can prove a choice no better than the best, its turn ends early and another gets one.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

from scheduler import progress
from scheduler.bounds.certifier import is_provable
from scheduler.model.lineup import Lineup
from scheduler.model.overtime import Choice, choice_of
from scheduler.model.problem import Overtime, Problem
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.search.budget import Budget
from scheduler.search.parallel import Search
from scheduler.timing.sequence import cheapest_timing


class OvertimeTuning(NamedTuple):
    """How the effort of choosing overtime is spent. Shares are of the whole budget."""

    exploring_share: float = 0.2
    """The share for short searches."""
    effort_per_order: int = 20_000
    """The effort of one short search."""
    fewest_searches: int = 8
    """It is cut down until that share allows this many."""
    timing_effort: int = 60_000
    """The effort counted for making a choice's problem and timing a lineup in it."""
    timing_effort_per_order: int = 300
    """And this much more for each order."""

    turn_share: float = 0.2
    """The most for one choice's turn."""
    last_turn_at: float = 0.8
    """From here on the best choice has the rest, unless it is proven."""
    most_listed: int = 6
    """With more periods on offer, there are too many choices to prove each one no better."""
    least_effort_per_choice: int = 500_000
    """With fewer, a proof needs about this much for each choice, however few the orders."""


TUNING = OvertimeTuning()


class Workforce(NamedTuple):
    """What a full search runs with."""

    walks: int = 1
    workers: int = 1
    certify: bool = False


class OvertimeSearch:
    """Improves on the schedule `start`, buying or giving back any of the `offers`.

    `problem_with` makes the problem of a choice. Without offers it is one plain search.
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
        self._closed: set[Choice] = set()
        """The choices that are proven to have no schedule better than the best."""
        self._note(start)

    @property
    def best(self) -> Schedule:
        """The best schedule of any choice; of equals, the one that buys least."""
        return min(self._best_of.values(), key=lambda each: (each.rank, len(each.problem.overtime)))

    @property
    def proven(self) -> bool:
        """Whether no choice has a better schedule."""
        return len(self._closed) == 2 ** len(self._numbers)

    @property
    def effort_for_proof(self) -> int:
        """The least effort with which every choice can have a turn; 0 if there are too many."""
        count = len(self._numbers)
        return TUNING.least_effort_per_choice * 2**count if count <= TUNING.most_listed else 0

    def run(self, budget: Budget, workforce: Workforce | None = None) -> Schedule:
        """Search until the budget is spent or the best schedule is proven, and return that."""
        workforce = workforce or Workforce()
        workforce = workforce._replace(certify=workforce.certify and is_provable(self._size))
        if self._numbers:
            with budget.lent(TUNING.exploring_share) as part:
                self._explore(part)
            self._take_turns(budget, workforce)
        if (choice := choice_of(self.best.problem)) not in self._closed:
            self._turn(choice, budget.rest(), workforce)
        return self.best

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
            found = self._searched(start, Budget(effort), Workforce())
            budget.spent += effort
            self._unexplored.pop(choice_of(found.problem), None)
            self._flip_each(found, budget)

    def _take_turns(self, budget: Budget, workforce: Workforce) -> None:
        """Give one choice after another a full search, the most promising first."""
        if workforce.certify and self.effort_for_proof:
            for count in range(len(self._numbers) + 1):
                for numbers in combinations(self._numbers, count):
                    self._note(self._timed(self.best, self._fixed | set(numbers)))
        had_turn: set[Choice] = set()
        with progress.task("Choosing overtime") as report:
            while waiting := [choice for choice in self._best_of if choice not in had_turn]:
                is_best_proven = choice_of(self.best.problem) in self._closed
                if budget.share_used >= (1 if is_best_proven else TUNING.last_turn_at):
                    return
                had_turn.add(choice := min(waiting, key=lambda each: self._best_of[each].rank))
                with budget.lent(TUNING.turn_share) as part:
                    self._turn(choice, part, workforce)
                report(budget.share_used, f"best {self.best.penalty:,.2f}")

    def _turn(self, choice: Choice, budget: Budget, workforce: Workforce) -> None:
        """Search one choice, from its own best lineup or that of all."""
        before = self.best
        self._note(self._timed(before, choice))
        found = self._searched(self._best_of[choice], budget, workforce)
        if found.beats(before):
            self._flip_each(found, Budget(float("inf")))

    def _flip_each(self, schedule: Schedule, budget: Budget) -> None:
        """Time a lineup with each period flipped, the dearest first, keeping the flips that pay."""
        for number in self._numbers:
            if budget.share_used >= 1:
                return
            budget.spent += TUNING.timing_effort + TUNING.timing_effort_per_order * self._size
            flipped = self._timed(schedule, choice_of(schedule.problem) ^ {number})
            self._note(flipped)
            schedule = flipped if flipped.beats(schedule) else schedule

    def _searched(self, start: Schedule, budget: Budget, workforce: Workforce) -> Schedule:
        """Search one choice, and note what it finds and proves, even if it is interrupted."""
        if not self._size:
            self._closed.add(choice_of(start.problem))
            return start
        best, (walks, workers, certify) = self.best, workforce
        cutoff = best.objective if certify and not best.overrun else float("inf")
        search = Search(start, self._settings, walks, cutoff)
        try:
            with progress.listening():
                search.run(budget, workers, certify)
        finally:
            self._note(found := cheapest_timing(search.best, self._settings))
        if search.proven:
            self._closed.add(choice_of(start.problem))
        return found

    def _timed(self, lineup: Lineup, choice: Choice) -> Schedule:
        known = self._best_of.get(choice)
        problem = self._problem_with(choice) if known is None else known.problem
        return cheapest_timing(Lineup(problem, lineup.sequence, lineup.joined), self._settings)

    def _note(self, schedule: Schedule) -> None:
        choice = choice_of(schedule.problem)
        if choice not in self._best_of or schedule.beats(self._best_of[choice]):
            self._best_of[choice], self._unexplored[choice] = schedule, None
