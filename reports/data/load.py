"""The line's load by day: the hours that it is open, that are planned, and that are due."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np

from reports.data.due_times import due_instants, overdue
from reports.record import DateConverter, RunRecord
from scheduler.arrays import Floats, Ints
from scheduler.model.penalty import INSTANT
from scheduler.model.schedule import Schedule

SINGLE_DAYS = 731
"""So many days get a row each. Any later ones share `LONGER_ROWS`."""

LONGER_ROWS = 100

_DAY = timedelta(days=1)
_HOURS_IN_DAY = 24.0
_DECIMALS = 7


class Load(NamedTuple):
    """Hours of the exclusive section from now on, as columns with a row for each day."""

    day: Sequence[date] | Sequence[int]
    """A date, or without a calendar the number of a period of 24 hours, from 1."""
    open: Floats
    planned: Floats
    """At work on an order or a changeover."""
    due: Floats
    """Needed by the unfinished orders that are due that day, whether or not they are left out."""
    overtime: Floats
    """The part of `open` that is bought."""
    overdue: Floats
    """The part of `due` that was due before now. It is all in the first row."""
    days: Ints
    """How many days the row covers, from `day` on."""


class _Days(NamedTuple):
    """The days that the rows stand for."""

    first: Sequence[date] | Sequence[int]
    lengths: Ints
    ends: Floats
    """The working hour at which each row ends."""
    row_due: Ints
    """The row in which each order is due."""


def daily_load(record: RunRecord) -> Load:
    """The load from now until the last work is done and the last order is due."""
    schedule, calendar = record.schedule, record.calendar
    problem, now = schedule.problem, schedule.problem.floor.now
    needed = _hours_needed(schedule)
    unfinished = np.setdiff1d(np.arange(len(needed)), schedule.sequence[schedule.finished])
    bought = np.array([(period.start, period.end) for period in problem.overtime]).reshape(-1, 2)
    until = max(now, schedule.section_free[-1], bought.max(initial=0.0))
    if calendar:
        days = _dated_days(record, calendar, unfinished, until)
    else:
        days = _numbered_days(now, problem.orders.due[unfinished], until)
    edges = np.r_[now, np.maximum(days.ends, now)]
    hours = needed[unfinished]
    open_hours = np.diff(edges)
    columns = (
        open_hours,
        np.minimum(_covered(*_work(schedule), edges), open_hours),
        np.bincount(days.row_due, hours, len(days.ends)),
        _covered(bought[:, 0], bought[:, 1], edges),
        np.r_[hours[overdue(record)[unfinished]].sum(), np.zeros(len(days.ends) - 1)],
    )
    open_hours, planned, due, overtime, past = np.round(columns, _DECIMALS)
    return Load(days.first, open_hours, planned, due, overtime, past, days.lengths)


def load_rows(record: RunRecord) -> list[dict[str, Any]]:
    """The load as the summary has it, in plain values."""
    days, *columns = daily_load(record)
    names = [day.isoformat() if isinstance(day, date) else day for day in days]
    rows = zip(names, *(np.asarray(column).tolist() for column in columns), strict=True)
    return [{"line": None, **dict(zip(Load._fields, row, strict=True))} for row in rows]


def _hours_needed(schedule: Schedule) -> Floats:
    """The hours for which each order still needs the section, in file order."""
    orders, started = schedule.problem.orders, slice(schedule.started)
    hours = orders.processing * orders.exclusive
    freed = np.r_[schedule.problem.floor.resumes, schedule.exclusive_end[started]]
    hours[schedule.sequence[started]] = np.diff(np.maximum.accumulate(freed))
    return hours


def _work(schedule: Schedule) -> tuple[Floats, Floats]:
    """When each order's time in the section, and each changeover to come, begins and ends."""
    freed = schedule.section_free[schedule.started : -1]
    begins = np.r_[schedule.start, freed]
    ends = np.r_[schedule.exclusive_end, freed + schedule.changeovers[schedule.started :]]
    return np.maximum(begins, schedule.problem.floor.resumes), ends


def _covered(begins: Floats, ends: Floats, edges: Floats) -> Floats:
    """The hours between each two edges that lie in at least one of some periods."""
    by_begin = np.argsort(begins)
    begins, ends = np.r_[edges[0], begins[by_begin]], np.r_[edges[0], ends[by_begin]]
    begins = np.maximum(begins, edges[0])
    reached = np.maximum.accumulate(np.maximum(ends, begins))
    begins[1:] = np.maximum(begins[1:], reached[:-1])  # each keeps only what it adds
    last = begins.searchsorted(edges, side="right") - 1
    return np.diff(np.cumsum(reached - begins)[last] - (reached[last] - edges).clip(0))


def _row_offsets(count: int) -> Ints:
    """The days from the first at which each row begins, and then `count`."""
    step = max(math.ceil((count - SINGLE_DAYS) / LONGER_ROWS), 1)
    return np.r_[np.arange(min(count, SINGLE_DAYS)), np.arange(SINGLE_DAYS, count, step), count]


def _numbered_days(now: float, due: Floats, until: float) -> _Days:
    past = math.floor(now / _HOURS_IN_DAY)
    last = math.ceil((due.max(initial=until) - INSTANT) / _HOURS_IN_DAY)
    offsets = past + _row_offsets(max(last - past, 1))
    ends = offsets[1:].astype(np.float64) * _HOURS_IN_DAY
    row_due = ends[:-1].searchsorted(due - INSTANT)
    return _Days((offsets[:-1] + 1).tolist(), np.diff(offsets), ends, row_due)


def _dated_days(record: RunRecord, calendar: DateConverter, orders: Ints, until: float) -> _Days:
    """A day ends at midnight, or with its night shift."""
    problem = record.schedule.problem
    due = due_instants(problem, calendar)[orders]
    first = record.now_at.date() if record.now_at else calendar.first_day
    if calendar.hours(first - _DAY, closing=True) > problem.floor.now + INSTANT:
        first -= _DAY
    latest = due.max(initial=calendar.instants([until], closing=True).round(3)[0])
    last = calendar.when(latest).date()
    if latest <= calendar.instant(last - _DAY, closing=True):
        last -= _DAY
    offsets = _row_offsets(max((last - first).days + 1, 1))
    bounds = [first + offset * _DAY for offset in offsets.tolist()]
    closings = np.array([calendar.instant(day - _DAY, closing=True) for day in bounds[1:]])
    ends = np.array(list(map(calendar.hours_at, closings.tolist())))
    return _Days(bounds[:-1], np.diff(offsets), ends, closings[:-1].searchsorted(due))
