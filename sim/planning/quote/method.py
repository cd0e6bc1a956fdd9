"""Making a quote: many candidates are screened on a few runs, and the finalists run on many."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from scheduler.changes.trials import is_searched
from scheduler.model.overtime import choice_of, with_overtime
from scheduler.model.penalty import INSTANT
from scheduler.model.problem import Order, Problem
from scheduler.model.schedule import Plan, Schedule
from scheduler.model.settings import PlanSettings
from scheduler.slots.convert import horizon_of
from sim.draws import Purpose
from sim.planning.promises import Promises, promise_rehearsal
from sim.planning.quote.candidates import Aim, Candidate, Candidates
from sim.planning.quote.front import finalists_of, front_of, thinned, until_free
from sim.planning.quote.pricing import Option, Pricing
from sim.planning.quote.tuning import TUNING
from sim.planning.rehearsal import Rehearsal, affordable_runs
from sim.settings import SimulationSettings

_FOR_A_DATE = 3
"""The search that decides whether a date is possible gets this many times the usual effort."""


class Quote(NamedTuple):
    """The options for a new order, soonest first. Their problems have it last, at no cost."""

    options: list[Option]
    runs: int
    """The replications behind each date."""
    met: bool
    """Whether the date that was asked for, if any, is met."""


def quote(
    plan: Plan,
    order: Order,
    settings: tuple[PlanSettings, SimulationSettings],
    confidence: float,
    is_asked: bool,
) -> Quote:
    """Find the dates by which a new order completes with probability `confidence`.

    Its times are in the hours of the problem with all overtime. If its due time `is_asked` for,
    there is one option: the cheapest that meets it, or else the soonest. No option breaks a hard
    limit or a promise that another keeps.
    """
    asked = order.due if is_asked else None
    quoting = _Quoting(
        plan, _with_costless_order(plan.schedule, order, is_asked), *settings, confidence, asked
    )
    front = quoting.front()
    if asked is None:
        return Quote(thinned(until_free(front), TUNING.most_options), quoting.runs, met=True)
    in_time = _meeting(asked, front) or _meeting(asked, quoting.front_with_rejections(front[0]))
    return Quote(until_free(in_time)[-1:] or front[:1], quoting.runs, met=bool(in_time))


def with_real_order(option: Option, problem: Problem, order: Order) -> Schedule:
    """An option's schedule, in the plan's `problem` with the new order as it is accepted."""
    schedule, wide = option.schedule, problem.widest.with_order(order)
    return replace(schedule, problem=with_overtime(wide, choice_of(schedule.problem)))


def _meeting(asked: float, options: list[Option]) -> list[Option]:
    return [option for option in options if option.date <= asked + INSTANT]


def _with_costless_order(schedule: Schedule, order: Order, is_asked: bool) -> Schedule:
    """The same schedule, of a problem that also has `order`: free, and due as asked or far off."""
    wide = schedule.problem.widest
    costless = order._replace(
        earliness_cost=0, tardiness_cost=0, late_fine=0, rejection_cost=None, confidence=None
    )
    if not is_asked:
        far = horizon_of(wide.with_order(costless)) + schedule.problem.to_widest(schedule.makespan)
        costless = costless._replace(due=far, due_off_shift=0.0)
    problem = with_overtime(wide.with_order(costless), choice_of(schedule.problem))
    return replace(schedule, problem=problem)


class _Quoting:
    """The work of one quote into `plan`. `base` is its schedule, of the problem with the order."""

    def __init__(
        self,
        plan: Plan,
        base: Schedule,
        settings: PlanSettings,
        simulation: SimulationSettings,
        confidence: float,
        asked: float | None,
    ) -> None:
        self._problem = problem = base.problem
        self._asked, self._was_searched = asked, is_searched(plan)
        self._new, dating = len(problem.orders) - 1, promise_rehearsal(problem, simulation)
        self.runs = dating.runs

        self._others_promises = self._all_promises = Promises(problem, simulation)
        if asked is not None:
            promised = problem.with_values(self._new, confidence=confidence)
            self._all_promises = Promises(promised, simulation)
        self._breaches = self._others_promises.breaches(base)
        self._candidates = Candidates(base, settings, self._others_promises.held_margins(base))

        affordable = affordable_runs(problem, simulation, TUNING.most_steps)
        few = Rehearsal(
            problem, simulation, min(TUNING.screening_runs, affordable), Purpose.VALIDATION
        )
        self._screening = Pricing(base, few, few, confidence, asked)
        # Prices are of the scenario's own replications, so that they match what `run` reports.
        runs = min(simulation.replications_for(problem.orders), affordable)
        reporting = Rehearsal(problem, simulation, runs, Purpose.REPORTING)
        self._final = Pricing(base, dating, reporting, confidence, asked)

    def front(self) -> list[Option]:
        """The best options found, soonest first.

        A plan that no search made keeps its sequence, unless only another gives a sooner date,
        meets the one that was asked, keeps the limits or makes use of overtime.
        """
        inserted = self._screened(self._candidates.insertions())
        nearest = front_of(self._within_limits(inserted))[0]
        if self._was_searched:
            return self._searched_front(inserted, nearest)
        finalists = finalists_of(self._within_limits(inserted), self._asked)
        own = self._final_front([*finalists, nearest, inserted[-1]])
        if not self._keeps_limits(own[0]):
            return self._searched_front(inserted, nearest)
        is_met = self._asked is not None and bool(_meeting(self._asked, own))
        if is_met and not self._problem.declined:
            return own
        too_late = -math.inf if is_met else own[0].date - INSTANT
        searched = self._searched_front(inserted, nearest)
        better = [each for each in searched if each.date < too_late or each.added_overtime_cost]
        return front_of([*own, *better])

    def _searched_front(self, inserted: list[Option], nearest: Option) -> list[Option]:
        """Search again for the soonest date, and then for the price of each of a few."""
        soonest = self._screened(
            self._candidates.resequenced(nearest.schedule, Aim(0.0, 0.0), _FOR_A_DATE)
        )
        options = [*inserted, *soonest]
        options += self._searched_for_price(front_of(self._within_limits(options)))
        # Whatever screening makes of them, the soonest and the one that moves nothing stay in.
        sure = [nearest, soonest[-1], inserted[-1]]
        return self._final_front([*finalists_of(self._within_limits(options), self._asked), *sure])

    def front_with_rejections(self, soonest: Option) -> list[Option]:
        """The options for the date that was asked if orders may be left out, as a last resort."""
        if not (self._problem.rejection_cost[soonest.schedule.sequence] < math.inf).any():
            return []
        assert self._asked is not None
        aim = self._aim(soonest, self._asked)
        found = self._screened(
            self._candidates.resequenced(soonest.schedule, aim, _FOR_A_DATE, may_reject=True)
        )
        return self._final_front([soonest, *found])

    def _searched_for_price(self, front: list[Option]) -> Iterator[Option]:
        """Search again with the new order held to a date: that asked, or each of a few.

        Among those are dates that only overtime makes cheap. The search gives back what it can.
        """
        if self._asked is not None:
            nearest = min(front, key=lambda option: abs(option.date - (self._asked or 0)))
            dates = [(nearest, max(self._asked, front[0].date))]
        else:
            options = thinned(until_free(front), TUNING.most_options)
            options = options if self._was_searched else options[:1]
            options += self._eased_by_overtime(front)
            dates = [(option, option.date) for option in options]
        for option, date in dates:
            aim, share = self._aim(option, date), TUNING.most_options / len(dates)
            yield from self._screened(self._candidates.resequenced(option.schedule, aim, share))

    def _eased_by_overtime(self, front: list[Option]) -> list[Option]:
        """A few dates before the first free one, chosen as if all overtime were free."""
        eased = self._screened(self._candidates.insertions_with_all_overtime())
        eased = [each._replace(added_overtime_cost=0.0) for each in eased]
        sooner = [each for each in eased if each.date < until_free(front)[-1].date]
        return thinned(until_free(front_of(sooner)), TUNING.most_options // 2)

    def _aim(self, option: Option, date: float) -> Aim:
        """A date, with the margin that the new order has in an option."""
        schedule = option.schedule
        return Aim(date, float(option.due - schedule.completion[schedule.positions[self._new]]))

    def _screened(self, candidates: Iterable[Candidate]) -> list[Option]:
        return list(map(self._screening.option, candidates))

    def _keeps_limits(self, option: Option) -> bool:
        return option.schedule.overrun <= self._breaches.overrun

    def _within_limits(self, options: list[Option]) -> list[Option]:
        """Those that overrun no more than the plan does; or, if there are none, the least."""
        allowed = max(min(each.schedule.overrun for each in options), self._breaches.overrun)
        return [each for each in options if each.schedule.overrun <= allowed]

    def _final_front(self, finalists: list[Option]) -> list[Option]:
        """Run finalists in full, each in the real problem and brought forward for its promises."""
        options = []
        for schedule, without in (each.candidate for each in finalists):
            real = with_overtime(self._problem, choice_of(schedule.problem))
            mended = self._all_promises.brought_forward(replace(schedule, problem=real))
            options.append(self._final.option(Candidate(mended, without)))
        options = self._within_limits(options)
        broken = [self._others_promises.breaches(each.schedule).broken for each in options]
        allowed = max(min(broken), self._breaches.broken)
        return front_of(
            [each for each, count in zip(options, broken, strict=True) if count <= allowed]
        )
