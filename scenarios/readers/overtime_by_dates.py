"""Which overtime a schedule works, going only by the dates of its starts."""

from collections.abc import Callable, Sequence

import numpy as np

from scenarios.calendar.offers import Offer
from scenarios.calendar.working_time import Calendar
from scenarios.readers.own_schedule import is_own_csv, own_columns
from scenarios.readers.schedule_rows import ScheduleTable, joins_in, read_rows, statuses, times_of
from scenarios.readers.starts import MINUTE
from scenarios.tables.moments import has_dates, hours_of, times_of_day
from scenarios.tables.table import Table
from scheduler.model.feasibility import bad_joins, start_limits
from scheduler.model.lineup import lineup_of
from scheduler.model.overtime import Choice
from scheduler.model.problem import Problem
from scheduler.model.schedule import timed


def offers_with_a_start(
    schedule: ScheduleTable, offers: Sequence[Offer], calendar: Calendar
) -> Choice:
    """The offers in which a planned start lies. The `calendar` has no overtime."""
    dated, field = _dated_starts(schedule.table, calendar)
    if field is None:
        return frozenset()
    whens = zip(times_of_day(dated, field), _is_planned(schedule.table), strict=True)
    starts = np.array([calendar.seconds(when) for when, planned in whens if when and planned])
    return frozenset(
        each.number
        for each in offers
        if ((each.period[0] <= starts) & (starts < each.period[1])).any()
    )


def offers_worked(
    schedule: ScheduleTable,
    offers: Sequence[Offer],
    calendar: Calendar,
    widest: Callable[[], Problem],
) -> Choice:
    """Those offers, and the ones without which a start would be too early."""
    held = offers_with_a_start(schedule, offers, calendar)
    dated, field = _dated_starts(schedule.table, calendar)
    if field is None or dated.faulty_rows or None in dated.cells[field]:
        return held  # reading the rows will name any faults
    if _counts_no_overtime(dated, field, calendar, _is_planned(schedule.table)):
        return held
    table = schedule.table.scratch_copy()
    ids = {name: table.cells[name] for name in table.cells.keys() & {"id", "starts_with"}}
    table.cells = ids | {"start": dated.cells[field]}
    with_all = calendar.with_extra([each.period for each in offers])
    return _needed(ScheduleTable(table, schedule.ids), widest(), with_all, held)


def _dated_starts(table: Table, calendar: Calendar) -> tuple[Table, str | None]:
    """A scratch copy of a schedule's table, and its field with dated starts, if any."""
    dated = own_columns(table, calendar) if is_own_csv(table) else table.scratch_copy()
    field = next((each for each in ("start", "start_at") if has_dates(dated, each)), None)
    if field:
        times_of_day(dated, field)  # to find its faults
    return dated, field


def _is_planned(table: Table) -> list[bool]:
    """By row. What the floor did off shift was no plan's choice."""
    return [each not in ("running", "finished") for each in statuses(table)]


def _counts_no_overtime(table: Table, dates: str, calendar: Calendar, rows: list[bool]) -> bool:
    """Whether the starts are given in hours too, which keep step with the `dates` in some rows."""
    hours = "exact_start" if "exact_start" in table.cells else "start"
    if hours == dates or hours not in table.cells:
        return False
    stated, dated = (np.array(hours_of(table, each, calendar), float) for each in (hours, dates))
    return bool((abs(np.diff((stated - dated)[rows])) <= MINUTE).all())


def _needed(schedule: ScheduleTable, widest: Problem, calendar: Calendar, held: Choice) -> Choice:
    """The offers that a schedule's starts need, besides those `held`.

    It tries giving back each period, the dearest first.
    """
    index = {widest.orders.ids[order]: order for order in widest.open_orders.tolist()}
    written = read_rows(schedule, widest.orders, calendar)
    rows = [row for row in written.rows if row.id in index]
    sequence = np.array([index[row.id] for row in rows], np.int64)
    joins = np.array(joins_in(rows, written.unit), np.bool_)
    for position in bad_joins(lineup_of(widest, sequence, joins)):
        joins[position - len(widest.floor.started)] = False
    planned = timed(lineup_of(widest, sequence, joins), times_of(rows)[0])
    start, limits = planned.start, start_limits(planned)

    # For each rule and position: the hours to spare, and the start of the order that it waits for.
    spare = start - np.array(
        [np.maximum(limits["exclusive"], limits["changeover"]), limits["max_wip"]]
    )
    places = np.arange(len(start)) - np.array([[1], [min(widest.max_wip or 1, len(start))]])
    since = start[places.clip(0)]
    needed = set(held)
    for period in sorted(widest.overtime, key=lambda each: (-each.cost, -each.start)):
        if period.is_settled or period.number in held:
            continue
        length = period.end - period.start
        is_between = (since < period.end - MINUTE) & (period.end - MINUTE < start)
        if (spare[is_between] < length - written.unit).any():
            needed.add(period.number)
        else:
            spare[is_between] -= length
    return frozenset(needed)
