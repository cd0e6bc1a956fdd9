"""Overtime on offer, and the problem that each choice of it leaves.

Buying a period adds working hours, which moves every later hour of the model. So a scenario is read
with *all* periods bought, and a choice is made by cutting the others out again. That way round
nothing is lost: a release on Saturday and one on Monday stay apart until the weekend is cut out.
"""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from scheduler.model.problem import Overtime, Problem
from scheduler.model.wall_clock import SHIFT_END_TOLERANCE, Stretches, WallClock

Choice = frozenset[int]
"""The numbers of the periods that are bought."""


def choice_of(problem: Problem) -> Choice:
    """The periods that a problem has as working time."""
    return frozenset(period.number for period in problem.overtime)


def on_offer(problem: Problem) -> list[Overtime]:
    """The periods that a plan may buy or not, in the hours of the problem that has them all."""
    return [period for period in problem.widest.overtime if not period.is_settled]


def as_last_bought(problem: Problem) -> Problem:
    """The problem with the overtime of its previous plan; without one, as it is."""
    return with_overtime(problem, problem.previous.overtime) if problem.previous else problem


def with_overtime(problem: Problem, choice: Collection[int]) -> Problem:
    """The problem in which only these periods are bought, besides any that are settled.

    It is made from `problem.widest`, so it has no change that was made to `problem` alone.
    """
    widest = problem.widest
    declined = tuple(period for period in on_offer(widest) if period.number not in choice)
    if not declined:
        return widest
    narrow = replace(widest, declined=declined, with_all_overtime=widest)
    orders, previous, hours = widest.orders, widest.previous, narrow.from_widest
    clock = WallClock(partial(_stretches_of, narrow))
    times = {name: hours(getattr(orders, name)) for name in _TIMES}
    for period in declined:
        # A pin must not slip to the next shift unnoticed, so it stays as far ahead of it as it was.
        ahead = period.end - orders.pinned_start
        is_within = (ahead > SHIFT_END_TOLERANCE) & (
            orders.pinned_start > period.start - SHIFT_END_TOLERANCE
        )
        times["release"] = np.where(is_within, times["pinned_start"], times["release"])
        times["pinned_start"] = times["pinned_start"] - np.where(is_within, ahead, 0.0)
    if previous:
        previous = replace(
            previous,
            start=hours(previous.start),
            not_before=hours(previous.not_before),
            frozen_until=float(hours(previous.frozen_until)),
        )
    return replace(
        narrow,
        orders=orders.with_columns(
            **times, due_off_shift=(widest.due_on_wall - clock.hours(times["due"])).clip(0)
        ),
        wall_clock=clock,
        floor=replace(widest.floor, down_until=float(hours(widest.floor.down_until))),
        previous=previous,
        overtime=tuple(
            period._replace(start=float(hours(period.start)), end=float(hours(period.end)))
            for period in widest.overtime
            if period not in declined
        ),
    )


_TIMES = ("due", "release", "finish_by", "pinned_start")
"""The fields of an order that are points in time."""


def _stretches_of(narrow: Problem, since: float, until: float) -> Stretches:
    """The widest problem's stretches of working time, without the declined periods.

    Each of those becomes a break, so every later offset grows by its length. The stretches are cut
    at the periods' edges, and those that are left with no hours are dropped.
    """
    cuts = np.array([(period.start, period.end) for period in narrow.declined])
    ends, offsets = narrow.widest.wall_clock.stretches(
        min(since, cuts.min()), max(until + np.ptp(cuts, axis=1).sum(), cuts.max() + 1)
    )
    wide_ends = np.sort(np.r_[ends[:-1], cuts.ravel()])
    wide_offsets = offsets[(ends[:-1] + SHIFT_END_TOLERANCE).searchsorted(wide_ends)]
    narrow_ends = narrow.from_widest(wide_ends)
    has_hours = np.diff(narrow_ends, prepend=-np.inf) > SHIFT_END_TOLERANCE
    narrow_offsets = wide_offsets + wide_ends - narrow_ends
    last_offset = offsets[-1] + np.ptp(cuts, axis=1).sum()
    return np.r_[narrow_ends[has_hours], np.inf], np.r_[narrow_offsets[has_hours], last_offset]
