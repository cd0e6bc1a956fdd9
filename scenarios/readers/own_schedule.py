"""The columns that only dueline's own schedule.csv has, and what they tell of its plan's day."""

from datetime import datetime
from typing import Any

from scenarios.calendar.working_time import Calendar
from scenarios.tables.layouts import OWN_SCHEDULE_FIELDS
from scenarios.tables.table import Table

_DATES = ("start_at", "completion_at", "due_at", "not_before_at")
_OTHERS = ("processing", "due", "status", "paused", "changeover_from")


def is_own_csv(table: Table) -> bool:
    return table.cells.keys() >= OWN_SCHEDULE_FIELDS


def own_columns(table: Table, calendar: Calendar | None) -> Table:
    """A scratch copy of a schedule's table, with dueline's further columns as fields.

    Dates keep their place on the wall clock if the calendar's time zone has changed since.
    """
    own = table.with_columns(*_DATES, *_OTHERS)
    for field in own.cells.keys() & _DATES:
        own.cells[field] = [without_stale_offset(cell, calendar) for cell in own.cells[field]]
    return own


def without_stale_offset(cell: Any, calendar: Calendar | None) -> Any:
    """A date's text without its UTC offset, if the calendar's time zone no longer has that one."""
    try:
        when = datetime.fromisoformat(cell)
    except (TypeError, ValueError):
        return cell
    if when.tzinfo is None or (calendar and calendar.has_offset_of(when)):
        return cell
    return when.replace(tzinfo=None).isoformat()
