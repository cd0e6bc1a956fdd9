"""What one row of a table, or one edit, reports of an order's progress."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from scenarios.calendar.timeline import Timeline
from scenarios.encoding import read_bytes
from scenarios.readers.copies import file_name
from scenarios.readers.order_fields import PROGRESS_READERS
from scenarios.tables.fixes import TableSettings
from scenarios.tables.table import Table
from scheduler.messages import Place

START, FINISH = "actual_start", "actual_finish"
DONE, LEFT = "quantity_done", "quantity_left"
QUANTITIES = (DONE, LEFT)
AMOUNTS = ("remaining", LEFT, DONE)
"""Three ways to say how much is left. Where one report has several, the first counts."""

ADDED, RUNNING_TOTAL = "added", "running_total"
"""The values of `actuals.quantities`."""

_LONGEST_RUN_OVER_MIDNIGHT = timedelta(hours=16)


class Reporter(StrEnum):
    """Who made a report."""

    LIST = "order list"
    FLOOR = "floor file"
    HAND = "hand"
    PLAN = "previous plan"


class ReportedRun(NamedTuple):
    """One of a report's `earlier_runs`: two instants, and the quantity done that its row gave."""

    start: float
    end: float
    made: float | None = None


class Report(NamedTuple):
    """One statement about one order."""

    id: str
    values: Mapping[str, Any]
    """By field, only what it says. Times are instants. None withdraws what was said before."""
    reporter: Reporter
    cell: Callable[[str], Place]
    """Gives the place in which a field was reported."""
    settings: TableSettings | None = None
    """Those of the table that it is a row of, unless it is typed in the scenario."""
    digest: str = ""
    """Of its file, which tells a new report of the same value from the old one read again."""

    @property
    def file(self) -> str:
        """The path of the file in which it came."""
        return self.values.get("file") or file_name(self.cell("id").file or "")

    @property
    def is_finish(self) -> bool:
        """Whether it finishes its order. Beside `paused`, a finish is only when the pause began."""
        return self.values.get(FINISH) is not None and not self.values.get("paused")

    @property
    def withdraws_all(self) -> bool:
        """Whether it withdraws the start, which takes every earlier report with it."""
        return START in self.values and self.values[START] is None

    def place(self, field: str) -> Place:
        return self.cell(field)._replace(order=self.id)

    def only(self, fields: Iterable[str]) -> "Report":
        """A copy that says nothing but these fields."""
        return self._replace(
            values={name: self.values[name] for name in fields if name in self.values}
        )


def short_digest(path: Path) -> str:
    """The fingerprint of a file's bytes that its reports carry."""
    # It begins with a letter, so that no spreadsheet takes it for a number.
    return "f" + hashlib.sha256(read_bytes(path)).hexdigest()[:11]


def times_in(reports: Iterable[Report]) -> list[float]:
    """Every start and finish that is reported."""
    times = (report.values.get(field) for report in reports for field in (START, FINISH))
    return [time for time in times if time is not None]


def reports_in(
    table: Table,
    ids: Sequence[str | None],
    timeline: Timeline,
    reporter: Reporter,
    fields: Collection[str] = PROGRESS_READERS,
) -> dict[int, Report]:
    """The progress that a table reports, by row, for the rows that say anything."""
    if START in fields:
        _date_the_times_of_day(table)
    columns = {
        field: read(table, field, timeline.calendar)
        for field, read in PROGRESS_READERS.items()
        if field in table.cells and field in fields
    }
    if START in columns and FINISH in columns and not table.is_typed:
        _end_nights_on_the_next_day(table, columns[START], columns[FINISH])
    settings, reports = None if table.is_typed else table.settings, {}
    for row, cells in enumerate(zip(*columns.values(), strict=True)):
        values = {
            field: cell for field, cell in zip(columns, cells, strict=True) if cell is not None
        }
        values |= _instants(table, row, values, timeline)
        if values and (name := ids[row]) is not None:
            cell = partial(table.source.place, row)
            reports[row] = Report(name, values, reporter, cell, settings)
    return reports


def _instants(
    table: Table, row: int, values: Mapping[str, Any], timeline: Timeline
) -> dict[str, float]:
    """A row's start and finish as instants. A finish before the start is recorded as a fault."""
    times = {
        field: timeline.as_written(values[field], closing=field == FINISH)
        for field in (START, FINISH)
        if field in values
    }
    if len(times) == 2 and times[FINISH] < times[START]:
        both_dated = all(isinstance(values[field], datetime) for field in times)
        if both_dated or timeline.hours(times[FINISH]) < timeline.hours(times[START]):
            table.fault(row, FINISH, "ends_before_start", "the order finishes before it starts")
        times[FINISH] = times[START]  # an hour that falls on a break has two dates
    return times


def _date_the_times_of_day(table: Table) -> None:
    """Give each time of day that has no date of its own the row's day, or its start's."""
    for field in (START, FINISH):
        if clocks := table.cells.get(f"{field}_time_of_day"):
            choices = zip(clocks, *map(table.column, (field, START, "day")), strict=True)
            dates = []
            for row, (clock, own, *others) in enumerate(choices):
                dates.append(own if clock is None else next(filter(None, (own, *others)), None))
                if clock is not None and dates[-1] is None:
                    cause = "this time of day has no date"
                    table.fault(row, f"{field}_time_of_day", "not_a_date", cause)
            table.cells[field] = dates


def _end_nights_on_the_next_day(table: Table, starts: list[Any], finishes: list[Any]) -> None:
    """Move on by a day each finish that has its start's date, but a time of day before it."""
    rows = []
    for row, (start, finish) in enumerate(zip(starts, finishes, strict=True)):
        if isinstance(start, datetime) and isinstance(finish, datetime):
            next_day = finish + timedelta(days=1)
            is_same_day = finish.date() == start.date() and finish.tzinfo == start.tzinfo
            if is_same_day and finish < start and next_day - start <= _LONGEST_RUN_OVER_MIDNIGHT:
                finishes[row] = next_day
                rows.append(row)
    if rows:
        cause = f"this finish is taken to be after midnight, on the next day ({len(rows):,} in all)"
        table.remarks.note("finish_next_day", cause, at=table.source.place(rows[0], None))
