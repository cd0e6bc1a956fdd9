"""The schedule as a list for the floor: by day and shift, with the changeovers between orders."""

from collections import defaultdict, deque
from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np

from reports.data.carried import carried_columns
from reports.data.overtime import overtime_cells, period_dates
from reports.record import RunRecord
from reports.words.formats import dates, duration, nearest_minute, times
from reports.words.order_dates import starts
from reports.workbook.printing import (
    EXACT,
    NUMBER,
    TEXT,
    WHOLE,
    Interlude,
    SheetColumn,
    due_column,
    reported_column,
    times_column,
)
from scheduler.model.wall_clock import SHIFT_END_TOLERANCE

PRINTED_CARRIED = 5
"""How many of the user's own columns are printed. More would make the page too small to read."""


def dispatch_columns(record: RunRecord) -> list[SheetColumn]:
    """The columns of the sheet Schedule, with a row for each order that is not finished."""
    unfinished = np.flatnonzero(~record.schedule.finished)
    columns = [
        column._replace(values=[column.values[at] for at in unfinished.tolist()])
        for column in _columns(record)
    ]
    if record.has_overtime_offers:  # to be read back; the floor sees it in the shifts' headings
        cells = overtime_cells(record, unfinished)
        columns.append(SheetColumn("Overtime", cells, TEXT, printed=False, width=56))
    return columns


def _columns(record: RunRecord) -> list[SheetColumn]:
    """The sheet's columns over all positions. One that the problem has no use for is left out."""
    schedule, changeovers = record.schedule, record.schedule.changeovers
    families = [schedule.problem.orders.families[order] for order in schedule.sequence]
    first = [
        SheetColumn("#", range(1, len(families) + 1), WHOLE),
        SheetColumn("Order", schedule.ids, TEXT),
    ]
    own = []
    if schedule.problem.floor.running.any() or record.paused.any():
        own.append(SheetColumn("Status", record.statuses, TEXT))
    if left := record.history.quantities_left if record.history else {}:
        own.append(SheetColumn("Still to make", [left.get(name) for name in schedule.ids], WHOLE))
    if schedule.joined.any():
        own.append(SheetColumn("Starts with", schedule.starts_with, TEXT))
    if any(families):
        own.append(SheetColumn("Family", families, TEXT))
    if changeovers.any():
        own.append(SheetColumn("Changeover (h)", changeovers.tolist(), NUMBER))
    if (schedule.not_before != schedule.start).any():
        not_before = np.maximum(
            schedule.not_before, np.minimum(schedule.start, schedule.problem.floor.now)
        )
        own.append(times_column(record, "Not before", not_before, closing=False))
    own += [
        reported_column("Start", starts(record)),
        times_column(record, "Finish", schedule.completion),
        due_column(record),
        SheetColumn("Processing (h)", schedule.processing.tolist(), NUMBER),
    ]
    # What is shown is rounded. These let the sheet be read back exactly.
    exact = [
        SheetColumn("Exact start", schedule.start.tolist(), EXACT, printed=False, hidden=True),
        SheetColumn(
            "Exact not before", schedule.not_before.tolist(), EXACT, printed=False, hidden=True
        ),
    ]
    carried = carried_columns(
        record.carried, schedule.sequence, (column.title for column in first + own)
    )
    theirs = [
        SheetColumn(header, texts, TEXT, printed=at < PRINTED_CARRIED)
        for at, (header, texts) in enumerate(carried.items())
    ]
    return [*first, *theirs[:PRINTED_CARRIED], *own, *theirs[PRINTED_CARRIED:], *exact]


def dispatch_interludes(record: RunRecord) -> dict[int, list[Interlude]]:
    """The shift headings and changeovers to put before each row of `dispatch_columns`.

    An order or a changeover stands under the shift in which it begins. Overtime that is still to
    come has a heading even if nothing begins in it, since someone must be there.
    """
    schedule, calendar = record.schedule, record.calendar
    families = [schedule.problem.orders.families[order] for order in schedule.sequence]
    freed = schedule.section_free[:-1]
    freed_hours = times(freed, None)
    no_dates = [None] * len(schedule)
    freed_dates = dates(freed, calendar) if calendar else no_dates
    start_dates = dates(schedule.start, calendar) if calendar else no_dates
    interludes: dict[int, list[Interlude]] = defaultdict(list)
    headings = _Headings(record)
    unfinished = np.flatnonzero(~schedule.finished).tolist()
    for row, position in enumerate(unfinished):
        hours = schedule.changeovers[position]
        if hours and position >= schedule.started:
            when = freed_dates[position]
            interludes[row] += headings.until(freed[position], when)
            what = _changeover_name(schedule.changeover_from[position], families[position])
            if position == schedule.started and schedule.problem.floor.changeover:
                what += ", under way"
            start = f"{nearest_minute(when):%H:%M}" if when else f"hour {freed_hours[position]}"
            interludes[row].append(Interlude(f"{what}: {duration(hours)}, from {start}"))
        interludes[row] += headings.until(schedule.start[position], start_dates[position])
    interludes[len(unfinished)] += headings.until(np.inf, None)
    return interludes


class _Headings:
    """Gives the heading of each shift and each period of overtime once, as time goes on."""

    def __init__(self, record: RunRecord) -> None:
        self._record = record
        now = record.schedule.problem.floor.now
        self._overtime = deque(period for period in record.overtime if period.end > now)
        self._overtime_until = -np.inf
        self._shift: tuple[datetime, datetime] | None = None

    def until(self, hour: float, when: datetime | None) -> Iterator[Interlude]:
        """The headings that are new by a working hour, which is at the date `when`."""
        hour += SHIFT_END_TOLERANCE
        while self._overtime and self._overtime[0].start <= hour:
            period = self._overtime.popleft()
            self._overtime_until, self._shift = period.end, None
            title = _shift_title(*period_dates(self._record, period))
            yield Interlude(f"{title}, overtime", is_heading=True)
            if period.end <= hour:
                yield Interlude("No new order starts")
        calendar = self._record.calendar
        if calendar and when and hour >= self._overtime_until:
            shift, self._shift = self._shift, calendar.shift_at(when)
            if shift != self._shift:
                yield Interlude(_shift_title(*self._shift), is_heading=True)


def _changeover_name(before: str | None, after: str | None) -> str:
    if not after or before == after:
        return "Setup"
    return f"Changeover from {before} to {after}" if before else f"Changeover to {after}"


def _shift_title(begin: datetime, end: datetime) -> str:
    title, length = f"{begin:%A %d %B %Y}", end - begin
    if length == timedelta(days=1) and begin.time() == datetime.min.time():
        return title
    if length > timedelta(days=1):
        return f"{title}, {begin:%H:%M} to {end:%A %d %B, %H:%M}"
    return f"{title}, {begin:%H:%M}–{end:%H:%M}"
