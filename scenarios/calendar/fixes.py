"""Candidate fixes that set a calendar or a time zone, and the moments that fixes name."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Any

from scenarios.calendar.working_time import Calendar
from scenarios.values.text import readable
from scheduler.messages import Fix, phrase

NEEDS_CALENDAR = "needs_calendar"
"""The code of the error for a date in a scenario that has no calendar."""

CALENDAR_CAUSE = "dates need a calendar that says when the line works"
CALENDAR_ADVICE = phrase("set `calendar.start` and `calendar.shifts`")
USUAL_SHIFTS = {"mon-fri": ["08:00-16:00"]}


def calendar_fixes(dates: Iterable[date] = ()) -> list[Fix]:
    """Calendars for these dates: from today, or if they are all past, from the first one's week."""
    days = [date.fromordinal(when.toordinal()) for when in dates]
    start = date.today()
    if days and max(days) < start:
        start = min(days) - timedelta(days=min(days).weekday())
    since, from_start = f"from {start:%a %d %b %Y}", {"calendar.start": start.isoformat()}
    return [
        Fix(
            f"Work Monday to Friday, 08:00 to 16:00, {since}",
            from_start | {"calendar.shifts": USUAL_SHIFTS},
        ),
        Fix(f"Work round the clock, {since}", from_start),
    ]


def timezone_fixes(when: datetime) -> list[Fix]:
    """The fixed time zone that has a time's UTC offset. Only the user knows the real one."""
    hours = (when.utcoffset() or timedelta()) / timedelta(hours=1)
    zone = f"Etc/GMT{-hours:+g}" if hours else "UTC"  # these names count westward
    return [Fix(f"Keep the line's clock at UTC{hours:+g} all year", {"calendar.timezone": zone})]


def as_setting(hours: float, calendar: Calendar | None, closing: bool = False) -> str | float:
    """A model hour as a scenario would give it: as a date, if there is a calendar."""
    if calendar is None:
        return round(float(hours), 7)
    (when,) = calendar.dates([hours], closing and hours > 0)
    return when.isoformat(" ", "auto" if when.second or when.microsecond else "minutes")


def shown(moment: Any) -> str:
    """A result of `as_setting`, for a fix's label."""
    if isinstance(moment, str):
        return f"{datetime.fromisoformat(moment):%a %d %b %H:%M}"
    return f"hour {readable(round(moment, 2))}"
