"""The `optimize` method: where the search sets out from, how long it goes on, and its result."""

import time
from functools import partial
from typing import NamedTuple

from scheduler.changes.kept import changes_in, kept_schedule
from scheduler.methods.by_rule import lineup_by_rule
from scheduler.methods.rules import QUADRATIC_RULES
from scheduler.model.overtime import as_last_bought, on_offer, with_overtime
from scheduler.model.problem import Problem
from scheduler.model.schedule import Plan, Schedule, Stage
from scheduler.model.settings import PlanSettings
from scheduler.search.budget import Budget
from scheduler.search.compiling import compile_search
from scheduler.search.overtime import OvertimeSearch, Workforce
from scheduler.search.parallel import Search
from scheduler.timing.sequence import cheapest_timing

FEW_ORDERS = 12
"""Below this many orders, a method's default effort falls with the square of their number."""

REPLANNING_EFFORT = 0.45
"""The share of its default effort that a method needs when it sets out from the previous plan."""


class OptimizeTuning(NamedTuple):
    """How much effort the search gets, and when its result replaces the previous plan."""

    walks: int = 4
    """Parallel walks in a reproducible search. A timed one has a walk for each worker."""
    fewest_timed_walks: int = 2
    """Even on one worker, since the bound takes the place of a walk."""

    base_effort: float = 15e6
    """The default effort of each walk, up to the base size."""
    base_size: int = 50
    """That number of orders."""
    effort_exponent: float = 0.72
    """Beyond it, effort grows with this power of their number."""
    least_effort: float = 3e6
    """The floor under the default effort."""
    most_effort: float = 450e6
    """The cap on it."""

    rule_seconds_per_pair: float = 3e-9
    """About what a rule that weighs all pairs of orders takes."""
    rule_share: float = 0.3
    """Such a rule is passed over if it would take more than this share of a time limit."""
    overtime_effort: float = 3.0
    """The default effort is this many times as much where overtime is on offer."""
    least_saving: float = 0.01
    """If nothing has changed, an unproven plan must save this share to replace the previous one."""


TUNING = OptimizeTuning()


def default_effort(size: int) -> float:
    """The effort of each walk for so many open orders, when there is no time limit."""
    growth = max(size / TUNING.base_size, 1) ** TUNING.effort_exponent
    effort = TUNING.base_effort * growth * min(size / FEW_ORDERS, 1) ** 2
    return min(max(effort, TUNING.least_effort), TUNING.most_effort)


def optimize(problem: Problem, settings: PlanSettings, workers: int) -> Plan:
    """Search for the cheapest plan, and bound the optimum. Ctrl-C ends it and keeps its best.

    The search sets out from the best of the chosen rule, EDD and the previous plan.
    """
    problem = as_last_bought(problem)
    compile_search(problem, settings)
    began, size = time.perf_counter(), len(problem.open_orders)
    by_rule = [
        cheapest_timing(lineup_by_rule(problem, rule, settings.seed), settings)
        for rule in _starting_rules(settings, size)
    ]
    start = min(by_rule, key=lambda schedule: schedule.rank)
    previous = kept_schedule(problem, settings) if problem.previous else None
    if previous is not None and not start.beats(previous):
        start = previous
    if size == 0 and not on_offer(problem):
        return Plan("optimize", _stages(by_rule[0], start), start.objective, optimal=True)

    effort = default_effort(size) * (REPLANNING_EFFORT if start is previous else 1)
    budget, walks = Budget(effort), TUNING.walks
    if settings.time_limit is not None:
        # Leave time for the final timing, which takes about as long as one rule's did.
        seconds = settings.time_limit - (1 + 1 / len(by_rule)) * (time.perf_counter() - began)
        budget, walks = Budget(effort, seconds), max(workers, TUNING.fewest_timed_walks)
    search = _with_best_overtime if on_offer(problem) else _searched
    best, bound, optimal, interrupted = search(
        start, settings, budget, Workforce(walks, workers, certify=True)
    )

    is_on_plan = previous is not None and not (changes_in(previous) or previous.overrun)
    if is_on_plan and not optimal and not best.beats(start, by=TUNING.least_saving):
        best = start
    bound = best.objective if optimal else min(bound, best.objective)
    stated_bound = bound if optimal or (bound > 0 and not best.overrun) else None
    return Plan("optimize", _stages(by_rule[0], best), stated_bound, optimal, interrupted)


class _Found(NamedTuple):
    schedule: Schedule
    bound: float
    optimal: bool
    interrupted: bool


def _searched(
    start: Schedule, settings: PlanSettings, budget: Budget, workforce: Workforce
) -> _Found:
    search, interrupted = Search(start, settings, workforce.walks), False
    try:
        search.run(budget, workforce.workers)
    except KeyboardInterrupt:
        interrupted = True
    if search.best is not start:
        search.best = cheapest_timing(search.best, settings)
    return _Found(search.best, search.bound, search.proven, interrupted)


def _with_best_overtime(
    start: Schedule, settings: PlanSettings, budget: Budget, workforce: Workforce
) -> _Found:
    """Search over the choices of overtime. Short of a proof for each there is no bound."""
    problem = start.problem
    search = OvertimeSearch(start, partial(with_overtime, problem), on_offer(problem), settings)
    budget.effort = max(TUNING.overtime_effort * budget.effort, search.effort_for_proof)
    try:
        search.run(budget, workforce)
    except KeyboardInterrupt:
        return _Found(search.best, 0.0, optimal=False, interrupted=True)
    return _Found(search.best, 0.0, search.proven and not search.best.overrun, interrupted=False)


def _starting_rules(settings: PlanSettings, size: int) -> list[str]:
    """The chosen rule, unless it is too slow for the time limit, and then EDD."""
    limit, seconds = settings.time_limit, TUNING.rule_seconds_per_pair * size**2
    too_slow = limit and settings.rule in QUADRATIC_RULES and seconds > TUNING.rule_share * limit
    if too_slow or settings.rule == "edd":
        return ["edd"]
    return [settings.rule, "edd"]


def _stages(by_rule: Schedule, best: Schedule) -> tuple[Stage, ...]:
    return Stage("timing", by_rule), Stage("search", best)
