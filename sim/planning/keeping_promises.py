"""The method `optimize` where orders are promised: the cheapest plan that keeps the promises.

The search knows nothing of chance. So each promise becomes an *aim*: a time by which the order must
be planned to complete, which lies before its due time by the margin that simulation has shown it to
need. Another sequence needs other margins, so searching and simulating take turns.
"""

import time
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from scheduler.changes.edits import Margins, all_hurried
from scheduler.changes.kept import held_as_before, kept_schedule
from scheduler.methods.optimize import TUNING as OPTIMIZE_TUNING
from scheduler.methods.optimize import default_effort, optimize
from scheduler.model.overtime import Choice, as_last_bought, choice_of, on_offer, with_overtime
from scheduler.model.problem import Problem
from scheduler.model.schedule import Plan, Schedule, Stage
from scheduler.model.settings import PlanSettings
from scheduler.search.budget import Budget
from scheduler.search.overtime import OvertimeSearch
from scheduler.timing.sequence import cheapest_timing
from sim.planning.judge import BestSoFar, Judge
from sim.planning.promises import has_promises
from sim.settings import SimulationSettings


class KeepingTuning(NamedTuple):
    """How long searching and simulating take turns."""

    rounds: int = 5
    round_share: float = 0.4
    """The effort of one round's search, as a share of one walk's in `optimize`."""
    optimize_share: float = 0.4
    """The share of a time limit that goes to the plan without promises."""
    aim_tolerance: float = 0.003
    """An aim is met to within this share of a typical order's time. Timing makes up the rest."""


TUNING = KeepingTuning()


def optimize_keeping_promises(
    problem: Problem, settings: PlanSettings, simulation: SimulationSettings, workers: int
) -> Plan:
    """Plan by `optimize`, and then keep the promises. Its bound holds with them too."""
    if not has_promises(problem):
        return optimize(problem, settings, workers)
    limit = settings.time_limit
    first_limit = limit and TUNING.optimize_share * limit
    plan = optimize(problem, replace(settings, time_limit=first_limit), workers)
    seconds = limit and (1 - TUNING.optimize_share) * limit
    keeper = _Keeper(plan.schedule, settings, simulation, seconds)
    if keeper.best.schedule is plan.schedule and not keeper.best.verdict.breaches.broken:
        return plan

    interrupted = plan.interrupted
    try:
        if not interrupted:
            keeper.search()
    except KeyboardInterrupt:
        interrupted = True
    stages = (*plan.stages, Stage("promises", keeper.winner()))
    return Plan("optimize", stages, plan.lower_bound, interrupted=interrupted)


def _with_aims(problem: Problem, margins: Margins, cost: float) -> Problem:
    """A copy in which promised orders complete by their aims, at almost any price."""
    orders = problem.orders
    aims = {order: orders.due[order] - margin for order, margin in margins.items()}
    return all_hurried(problem, aims, cost, TUNING.aim_tolerance * orders.processing.mean())


class _Keeper:
    """Searches from a plan that ignores its promises, for at most some seconds if given."""

    def __init__(
        self,
        start: Schedule,
        settings: PlanSettings,
        simulation: SimulationSettings,
        seconds: float | None,
    ) -> None:
        self._deadline = seconds and time.perf_counter() + seconds
        self._problem, self._settings, self._cost = start.problem, settings, start.objective
        self._judge = Judge(start.problem, settings, simulation, by_simulation=False)
        self.best = BestSoFar(self._judge, start)
        self._previous: Schedule | None = None
        if start.problem.previous:
            self._previous = held_as_before(kept_schedule(as_last_bought(start.problem), settings))

    def search(self) -> None:
        """Search with the latest margins, round by round, giving up promises that are in vain."""
        if self._previous is not None:
            self.best.consider(self._previous)
        latest, waived = self.best.schedule, set[int]()
        for rounds_left in range(TUNING.rounds, 0, -1):
            needed = self._judge.promises.margins(latest).items()
            margins = {order: hours for order, hours in needed if order not in waived}
            found = self._searched(latest, margins, rounds_left)
            missed = _promises_to_waive(found, margins)
            waived |= missed

            # Its aims were those of another sequence, so it may do with smaller margins.
            found = replace(found, problem=with_overtime(self._problem, choice_of(found.problem)))
            of_round = BestSoFar(self._judge, found)
            of_round.consider(cheapest_timing(found, self._settings))
            self.best.consider(of_round.schedule)
            is_news = not np.array_equal(found.sequence, latest.sequence)
            latest = of_round.schedule
            if not (is_news or missed or of_round.verdict.breaches.broken > len(waived)):
                return

    def winner(self) -> Schedule:
        """The best schedule found; or the previous plan, unless that is clearly worse."""
        if self._previous is None:
            return self.best.schedule
        return self.best.unless_close(self._previous, OPTIMIZE_TUNING.least_saving)

    def _searched(self, start: Schedule, margins: Margins, rounds_left: int) -> Schedule:
        problem_with = partial(self._aiming, margins)
        start = replace(start, problem=problem_with(choice_of(start.problem)))
        offers, size = on_offer(self._problem), len(self._problem.open_orders)
        # The round's simulations need their share of the time too.
        seconds = self._deadline and (self._deadline - time.perf_counter()) / (rounds_left + 1)
        budget = Budget(TUNING.round_share * default_effort(size), seconds)
        start = cheapest_timing(start, self._settings)
        return OvertimeSearch(start, problem_with, offers, self._settings).run(budget)

    def _aiming(self, margins: Margins, choice: Choice) -> Problem:
        return _with_aims(with_overtime(self._problem, choice), margins, self._cost)


def _promises_to_waive(aiming: Schedule, margins: Margins) -> set[int]:
    """Choose few promises to give up, so that the others can meet their aims.

    This is Moore and Hodgson's rule: where an order misses its aim, the longest promised order so
    far makes way. If even that would not do, the order itself is given up.
    """
    tolerance = TUNING.aim_tolerance * aiming.problem.orders.processing.mean()
    waived, hours_of, freed = set(), {}, 0.0
    for position, order in enumerate(aiming.sequence.tolist()):
        if order in margins:
            hours_of[order] = aiming.hold[position]
            missing = aiming.completion[position] - aiming.due[position] - freed
            if missing > tolerance:
                longest = max(hours_of, key=hours_of.__getitem__)
                given_up = longest if hours_of[longest] >= missing else order
                waived.add(given_up)
                freed += hours_of.pop(given_up)
    return waived
