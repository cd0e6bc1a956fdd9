"""The ways in which a new order can go into a plan."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.changes.edits import Margins, hurried, places_in, with_limits
from scheduler.methods.optimize import default_effort
from scheduler.model.lineup import Lineup
from scheduler.model.overtime import Choice, choice_of, on_offer, with_overtime
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.search.budget import Budget
from scheduler.search.overtime import OvertimeSearch
from scheduler.timing.sequence import cheapest_timing, held_until
from sim.planning.quote.tuning import TUNING


class Candidate(NamedTuple):
    """A plan with the new order in it."""

    schedule: Schedule
    without: Schedule
    """The others, rearranged in the same way but without it and its overtime.

    What that gains is not its doing.
    """


class Aim(NamedTuple):
    """A date for the new order, and how many working hours sooner it is planned to complete."""

    date: float
    """In the hours of the problem with all overtime."""
    margin: float


class Candidates:
    """Makes candidates from a plan, `base`, whose problem has the new order last, at no cost.

    In their problems the others' promises are hard limits, by the margins in `promised`.
    """

    def __init__(self, base: Schedule, settings: PlanSettings, promised: Margins) -> None:
        self._given, self._settings, self._promised = base.problem, settings, promised
        self.base = base = replace(base, problem=self._problem_with(choice_of(base.problem)))
        self._new = len(base.problem.orders) - 1
        ahead = cheapest_timing(base, settings).start - base.not_before
        self._head_starts = np.bincount(base.sequence, ahead, self._new + 1)
        """By order: how long before its cheapest start it may begin, as in a robust plan."""

    def insertions(self) -> Iterator[Candidate]:
        """Yield the plan with the new order in each place, timed in three ways.

        The orders ahead are brought forward; or all are timed anew; or those ahead are left alone.
        So the very last candidate changes nothing for any other order.
        """
        base, unchanged = self.base, self._held(self.base, self.base.not_before)
        for place in _places(base):
            lineup = base.with_order(self._new, place)
            not_before = np.insert(base.not_before, place, 0.0)
            yield self._brought_forward(lineup, not_before, base.not_before)
            yield Candidate(self._held(lineup, self._timed_anew(lineup)), unchanged)
            yield Candidate(self._held(lineup, not_before), unchanged)

    def insertions_with_all_overtime(self) -> Iterator[Candidate]:
        """Yield the new order in each place with all overtime bought, to show what that opens."""
        base, widest = self.base, self._problem_with(choice_of(self._given.widest))
        for place in _places(base) if base.problem.declined else ():
            lineup = replace(base.with_order(self._new, place), problem=widest)
            yield self._brought_forward(lineup, self._timed_anew(lineup), base.not_before)

    def resequenced(
        self, start: Schedule, aim: Aim, share: float, may_reject: bool = False
    ) -> Iterator[Candidate]:
        """Search again from `start`, with the new order held to an `aim`, and overtime to buy.

        `share` scales the effort.
        """

        def urgent(choice: Choice) -> Problem:
            problem = self._problem_with(choice)
            costs = problem.orders.rejection_cost.copy()
            costs[self.base.rejected] = 0.0  # so that none of them returns
            if not may_reject:
                costs[self.base.sequence] = np.nan
            problem = replace(problem, orders=problem.orders.with_columns(rejection_cost=costs))
            return hurried(
                problem, self._new, problem.from_widest(aim.date) - aim.margin, self.base.objective
            )

        bought = choice_of(self.base.problem)
        offers = [each for each in on_offer(self._given) if each.number not in bought]
        size = max(len(start.problem.open_orders), TUNING.least_search_size)
        effort = share * TUNING.search_share * default_effort(size) * (1 + bool(offers))
        start = replace(start, problem=urgent(choice_of(start.problem)))
        search = OvertimeSearch(
            cheapest_timing(start, self._settings), urgent, offers, self._settings
        )
        found = search.run(Budget(effort))
        for order in np.intersect1d(found.sequence, self.base.rejected[:-1]).tolist():
            found = cheapest_timing(found.without(order), self._settings)

        lineup = Lineup(self._problem_with(choice_of(found.problem)), found.sequence, found.joined)
        not_before = found.start - self._head_starts[found.sequence]
        others = self._without_new(lineup)
        others_not_before = self._timed_anew(others)
        yield Candidate(self._held(lineup, not_before), self._held(others, others_not_before))
        yield self._brought_forward(lineup, not_before, others_not_before)

    def _without_new(self, lineup: Lineup) -> Lineup:
        return replace(lineup.without(self._new), problem=self.base.problem)

    def _problem_with(self, choice: Choice) -> Problem:
        return with_limits(with_overtime(self._given, choice), self._promised)

    def _timed_anew(self, lineup: Lineup) -> Floats:
        """The `not_before` times that give each order its head start on the cheapest timing."""
        return cheapest_timing(lineup, self._settings).start - self._head_starts[lineup.sequence]

    def _brought_forward(self, lineup: Lineup, not_before: Floats, without: Floats) -> Candidate:
        """Hold back nothing up to the new order. `without` has the others' times without it."""
        place = lineup.positions[self._new]
        is_behind = np.arange(len(lineup)) > place
        return Candidate(
            self._held(lineup, not_before * is_behind),
            self._held(self._without_new(lineup), without * np.delete(is_behind, place)),
        )

    def _held(self, lineup: Lineup, not_before: Floats) -> Schedule:
        return held_until(lineup, not_before, self._settings)


def _places(base: Schedule) -> Ints:
    """The places to try: all, or else a spread that is densest in front, and the longest gaps."""
    places = places_in(base)
    count = max(TUNING.most_place_orders // (len(base) + 1), TUNING.fewest_places)
    if len(places) <= count:
        return places
    idle = np.r_[base.start - base.section_free[:-1], np.inf][places]
    spread = np.geomspace(1, len(places), count // 2).astype(int) - 1
    longest_idle = np.argsort(-idle, kind="stable")[: count // 2]
    return places[np.union1d(spread, longest_idle)]
