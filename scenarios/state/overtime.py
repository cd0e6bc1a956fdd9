"""The overtime that is still on offer, and that which the previous plan has settled."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from scenarios.calendar.offers import Offer
from scenarios.calendar.working_time import Calendar, Period
from scheduler.changes.lateness import EarlierOrders
from scheduler.model.overtime import Choice, choice_of, with_overtime
from scheduler.model.penalty import INSTANT
from scheduler.model.problem import Orders, Overtime, Problem


class UsableOvertime(NamedTuple):
    """The offers that a plan can work, the earliest first."""

    offers: Sequence[Offer] = ()
    bought_before: Choice = frozenset()
    """Those that the previous plan bought."""

    def periods(self, choice: Collection[int] | None = None) -> list[Period]:
        """The periods of a choice and any that are settled; by default, all of them."""
        return [
            offer.period
            for offer in self.offers
            if choice is None or offer.is_settled or offer.number in choice
        ]

    def in_hours(self, calendar: Calendar | None) -> tuple[Overtime, ...]:
        """The offers as the model takes them. The `calendar` has them all as working time."""
        if calendar is None:
            return ()
        return tuple(
            Overtime(number, calendar.hours_at(start), calendar.hours_at(end), cost, is_settled)
            for number, (start, end), cost, is_settled in self.offers
        )


def usable_overtime(
    offers: Sequence[Offer], bought: Choice, now: float, freeze: float, calendar: Calendar
) -> UsableOvertime:
    """The offers at the instant `now`. The `freeze` counts the `calendar`, which has no overtime.

    One that has begun is gone, unless it was `bought`. Then it is settled, as it is if it begins
    within the freeze.
    """
    frozen_until = calendar.hours_at(now) + freeze - INSTANT

    def is_settled(start: float) -> bool:
        return start < now or calendar.hours_at(start) < frozen_until

    return UsableOvertime(
        [
            offer._replace(is_settled=offer.number in bought and is_settled(offer.period[0]))
            for offer in offers
            if offer.number in bought or offer.period[0] >= now
        ],
        bought,
    )


def end_of_freeze(problem: Problem, freeze: float) -> float:
    """The working hour at which a freeze ends. Its hours do not count overtime."""
    now = problem.floor.now
    until = now + freeze
    for period in sorted(problem.overtime, key=lambda period: period.start):
        if period.start < until - INSTANT and period.end > now:
            until += period.end - max(period.start, now)
    return until


def earlier_orders_in(problem: Problem, earlier: EarlierOrders) -> EarlierOrders:
    """Convert how the orders stood, from the hours of the widest problem to those of this one."""
    altered = earlier.altered
    if altered:
        as_they_were = replace(problem.widest, orders=Orders([*altered.values()]), previous=None)
        orders = with_overtime(as_they_were, choice_of(problem)).orders
        altered = dict(zip(altered, orders.records, strict=True))
    return earlier._replace(altered=altered, completion=problem.from_widest(earlier.completion))
