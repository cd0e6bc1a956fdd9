"""A column of points in time: dates, or hours from the start."""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import date, datetime, time
from typing import Any

from scenarios.calendar.fixes import CALENDAR_ADVICE, CALENDAR_CAUSE, NEEDS_CALENDAR, calendar_fixes
from scenarios.calendar.timeline import Moment, in_hours
from scenarios.calendar.working_time import Calendar
from scenarios.keys.value_types import yaml_decimal
from scenarios.tables.ambiguities import likeliest_date_orders
from scenarios.tables.durations import durations, header_time_unit
from scenarios.tables.formats.cells import cell_text
from scenarios.tables.shapes import is_date, mostly
from scenarios.tables.table import Table, only
from scenarios.values.dates import date_order_in, looks_like_date, parse_date
from scenarios.values.durations import parse_hours
from scenarios.values.invalid import InvalidValue
from scenarios.values.text import plain
from scheduler.messages import phrase, quoted

_DATE_HEADER = re.compile(r"date|fecha|data|datum|termin|tanggal|日期|交期")
_REPORTED = ("actual_start", "actual_finish")
_DAY = r"(?:0[1-9]|[12]\d|3[01])"
_MONTH = r"(?:0[1-9]|1[0-2])"
_SHORT_DAY = r"(?:0?[1-9]|[12]\d|3[01])"
_CODED_DATES = {
    "Excel's day numbers": r"[45]\d{4}([.,]\d*)?",
    "a year and month, or a year and week": r"20[2-4]\d[.,]?(?:0[1-9]|[1-4]\d|5[0-3])",
    "dates with no separators": (
        rf"[2-4]\d{_MONTH}{_DAY}|{_SHORT_DAY}(?:{_MONTH}|{_DAY})20\d\d|{_DAY}{_MONTH}[2-4]\d"
        rf"|20\d\d{_MONTH}{_DAY}\d{{4,6}}"
    ),
    "a day and month with no year": rf"{_SHORT_DAY}\.{_MONTH}\.?|{_MONTH}\.{_DAY}",
}


def hours_of(
    table: Table, field: str, calendar: Calendar | None, closing: bool = False
) -> list[float | None]:
    """Read a column of hours or dates as model hours. `closing` takes a date as its day's end."""
    return in_hours(moments_of(table, field, calendar, closing), calendar, closing)


def moments_of(
    table: Table, field: str, calendar: Calendar | None, closing: bool = False
) -> list[Moment | None]:
    """Read a column of dates or hours as they are written, with any column of times of day."""
    if field not in table.cells:
        return [None] * len(table)
    if not has_dates(table, field):
        return list(_hours(table, field, calendar))
    if calendar is None:
        if NEEDS_CALENDAR not in table.column_faults:
            _ask_for_calendar(table, field)
        return [None] * len(table)

    when = _date_reader(table, field, closing or field == "actual_start")

    def read(cell: Any, clock: Any = None) -> Moment:
        if table.is_typed and not is_date(cell):
            return parse_hours(cell, yaml_decimal(cell))
        moment = when(cell)
        if clock is not None and not isinstance(moment, datetime):
            moment = parse_date(f"{moment} {cell_text(clock)}")
        calendar.instant(moment)  # so that a date which it cannot place is named with its cell
        return moment

    return table.read(field, read, table.cells.get(f"{field}_time_of_day"))


def times_of_day(table: Table, field: str) -> list[datetime | None]:
    """The moments in a column of dates that has been read without fault; None for a plain date."""
    dates = table.read(field, _date_reader(table, field, midnight_is_day=False))
    return [when if isinstance(when, datetime) else None for when in dates]


def has_dates(table: Table, field: str) -> bool:
    """Whether a field's column holds dates rather than hours."""
    if table.is_typed:
        return any(map(is_date, table.distinct(field)))
    if field in table.options.units and not any(map(looks_like_date, table.distinct(field))):
        return False
    verdicts = {cell: is_date(cell) for cell in table.distinct(field)}
    return mostly(verdicts.get, table.column(field))


def _ask_for_calendar(table: Table, field: str) -> None:
    row, cell = next((row, cell) for row, cell in enumerate(table.column(field)) if is_date(cell))
    cause = f"{quoted(cell_text(cell))} is a date, and {CALENDAR_CAUSE}"
    scratch = table.scratch_copy()
    scratch.usual_date_order = (
        table.usual_date_order or likeliest_date_orders(table.column(field))[0]
    )
    dates = scratch.read(field, _date_reader(scratch, field, midnight_is_day=False))
    fixes = calendar_fixes(filter(None, dates))
    table.column_fault(field, NEEDS_CALENDAR, cause, CALENDAR_ADVICE, fixes, row)


def _hours(table: Table, field: str, calendar: Calendar | None) -> list[float | None]:
    """Read a column of numbers as hours from the start, unless they look like coded dates."""
    if (coded := _coded_dates(table, field)) and not header_time_unit(table, field):
        cause, fixes = f"these look like {coded}", table.settings.units(field, ["hours"])
        advice = phrase(
            "write them as dates, or if they are hours set `{key}` to hours",
            key=table.settings.unit_key(field),
        )
        if calendar or _DATE_HEADER.search(plain(table.source.headers[field])):
            table.column_fault(field, "coded_dates", cause, advice, fixes)
            return [None] * len(table)
        table.doubt_column(field, "coded_dates", f"{cause}, and are read as hours", advice, fixes)

    def parse(cell: Any, *how: Any) -> float:
        if calendar and (isinstance(cell, time) or (isinstance(cell, str) and ":" in cell)):
            raise InvalidValue("not_a_date", f"{quoted(cell)} is a time of day with no date")
        return parse_hours(cell, *how)

    return durations(table, field, parse)


def _coded_dates(table: Table, field: str) -> str | None:
    """Name the kind of date that at least four in five of a column's numbers look like, if any."""
    texts = [
        cell_text(cell) for cell in table.distinct(field) if isinstance(cell, str | float | int)
    ]
    if table.is_typed or not texts:
        return None
    for coded, pattern in _CODED_DATES.items():
        odd = sum(not re.fullmatch(pattern, text) for text in texts[:200])
        # Hours such as 12.10 are common enough to need a second witness.
        witnessed = (
            "no year" not in coded or len(texts) > 1 or texts[0][0] == "0" or texts[0][-1] == "."
        )
        if 5 * odd <= min(len(texts), 200) and witnessed:
            return coded
    return None


def _date_reader(table: Table, field: str, midnight_is_day: bool) -> Callable[[Any], date]:
    """Make the function that reads a column's dates, once their day-month order is settled.

    With `midnight_is_day`, a column whose times are all 00:00 is read as plain dates.
    """
    cells = table.distinct(field)
    orders = set(map(date_order_in, cells)) - {None}
    if len(orders) > 1:  # most cells are right, and the others are named as faults
        shown = list(map(date_order_in, table.column(field)))
        orders = {max(("dmy", "mdy"), key=shown.count)}
    order = (
        table.options.date_order
        or only(orders or table.clues(date_order_in))
        or table.usual_date_order
    )

    def read(cell: Any) -> date:
        return parse_date(
            int(cell) if isinstance(cell, float) and cell.is_integer() else cell,
            order,
            table.options.language,
        )

    def all_at_midnight() -> bool:
        seen = False
        for cell in cells:
            with suppress(ValueError):
                when = read(cell)
                if not isinstance(when, datetime) or when.time() != time() or "24:00" in str(cell):
                    return False
                seen = True
        return seen

    spelled_out = table.is_typed and any(isinstance(cell, str) for cell in cells)
    if field in _REPORTED:
        spelled_out = _may_be_a_night_shift(table, cells, read)
    has_time_column = f"{field}_time_of_day" in table.cells
    if midnight_is_day and not spelled_out and all_at_midnight():
        if not has_time_column and field != "actual_start":
            template = "every `{field}` time is 00:00, so each is read as the end of that day"
            table.remarks.note("midnight_as_day", phrase(template, field=field))
        return lambda cell: date.fromordinal(read(cell).toordinal())
    return read


def _may_be_a_night_shift(
    table: Table, cells: Collection[Any], read: Callable[[Any], date]
) -> bool:
    """Whether a reported 00:00 can be midnight itself, as in a day's floor file of a row or two."""
    if table.is_typed or (len(cells) < 3 and all(isinstance(cell, str) for cell in cells)):
        return True
    for cell in (cell for field in _REPORTED for cell in table.distinct(field)):
        with suppress(ValueError):
            if isinstance(when := read(cell), datetime) and when.time() != time():
                return True
    return False
