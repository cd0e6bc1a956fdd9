"""What each period of overtime saves a plan, and for whom. Each claim is tried out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.changes.edits import improved, with_limits
from scheduler.changes.trials import TUNING as TRIAL_TUNING
from scheduler.changes.trials import is_searched
from scheduler.model.overtime import choice_of, with_overtime
from scheduler.model.problem import Overtime
from scheduler.model.schedule import Plan
from scheduler.model.settings import PlanSettings
from scheduler.timing.sequence import cheapest_timing
from sim.planning.judge import BestSoFar, Judge, with_other_overtime
from sim.planning.robust.method import retrained
from sim.settings import SimulationSettings

_TRAINING_SHARE = 0.4
"""The share of a robust plan's default effort that the plans without each period get in all."""

_NEGLIGIBLE = 0.05
"""A smaller share of a saving does not make an order one of those that it is for."""


class Saving(NamedTuple):
    """What a plan would be like without one period that it buys."""

    period: Overtime
    saves: float
    """How much more it would cost, before the period's own price. NaN if that was not tried."""
    orders: tuple[int, ...]
    """Those that would pay, the one that pays most first."""
    is_needed: bool
    """Whether a hard limit or a promise would break."""


def overtime_savings(
    plan: Plan, settings: PlanSettings, simulation: SimulationSettings
) -> list[Saving]:
    """Give back each period in turn, in order of time. A searched plan is searched again, briefly.

    A plan that was made for the simulated cost is judged on that, and any other on the planned.
    """
    schedule = plan.schedule
    periods = sorted(schedule.problem.overtime, key=lambda period: period.start)
    if not periods:
        return []
    size = len(schedule.problem.orders)
    by_simulation = settings.method == "robust"  # also once such a plan has been moved by hand
    judge = Judge(schedule.problem, settings, simulation, by_simulation)
    effort = min(TRIAL_TUNING.total_effort / len(periods), TRIAL_TUNING.effort_per_order * size)
    before, margins = judge.verdict(schedule), judge.promises.held_margins(schedule)

    def saving_of(period: Overtime) -> Saving:
        if period.is_settled:
            return Saving(period, np.nan, (), False)
        problem = with_overtime(schedule.problem, choice_of(schedule.problem) - {period.number})
        without = with_other_overtime(schedule, problem, settings)
        if is_searched(plan):
            limited = replace(schedule, problem=with_limits(problem, margins))
            retimed = cheapest_timing(limited, settings)
            found = retimed, improved(retimed, settings, effort)
            without += [replace(each, problem=problem) for each in found]
            if plan.stages[-1].name == "robust":  # a just-in-time plan would be no fair rival
                share = _TRAINING_SHARE / len(periods)
                without.append(retrained(without[-1], settings, simulation, judge, share))
        after = min((BestSoFar(judge, each).verdict for each in without), key=lambda v: v.rank)
        saves = after.cost - before.cost + period.cost
        rises = after.penalties - before.penalties
        paying = [order for order in np.argsort(-rises, kind="stable").tolist() if rises[order] > 0]
        orders = tuple(order for order in paying if rises[order] > _NEGLIGIBLE * abs(saves))
        return Saving(period, saves, orders, after.breaches > before.breaches)

    return list(map(saving_of, periods))
