"""Keeping pins and promises at their dates when the calendar changes.

The model counts working hours, so hour 36 is another moment once the shifts are different.
"""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import Any

from dueline.board.keys import Content, changed, value_at
from dueline.board.running_clock import at_the_clock
from scenarios.calendar.clock import Clock
from scenarios.calendar.offers import read_offers
from scenarios.calendar.timeline import clock_text
from scenarios.calendar.working_time import Calendar
from scenarios.keys.document import Document
from scenarios.keys.schema_errors import validated
from scenarios.keys.value_types import parse_moment
from scheduler.arrays import Floats
from scheduler.errors import InputError

_MICROSECOND = timedelta(microseconds=1)


def calendar_of(content: Content, with_offers: bool = False) -> Calendar | None:
    """The calendar of a scenario, or None if it has none or a faulty one.

    `with_offers`, all the overtime on offer is working time.
    """
    document = Document({"orders": {"file": "unread.csv"}, "calendar": content.get("calendar")})
    try:
        keys = validated(document).calendar
        clock = Clock(document, keys)
        offers = read_offers(keys, clock) if with_offers else []
        return clock.with_overtime([offer.period for offer in offers]).calendar
    except InputError:
        return None


def redated(written: Any, calendar: Calendar | None) -> Any:
    """Rewrite a date that has an offset by `wall_clock`, so that it outlasts the time zone."""
    when = parse_moment(written)
    if calendar and isinstance(when, datetime) and when.tzinfo:
        return clock_text(when.astimezone(calendar.dates([0.0])[0].tzinfo))
    return written


def exact_dates(hours: Floats | Sequence[float], calendar: Calendar) -> list[str]:
    """Write model hours as dates that read back as the same hours, to the microsecond.

    A calendar rounds to milliseconds, and a pin that far off can be one that no plan meets.
    """
    texts = []
    for hour, when in zip(hours, calendar.dates(hours), strict=True):
        rest = timedelta(hours=hour - calendar.hours(when))
        if abs(rest) > _MICROSECOND and when.tzinfo:
            when = (when.astimezone(UTC) + rest).astimezone(when.tzinfo)
        elif abs(rest) > _MICROSECOND:
            when += rest
        texts.append(clock_text(when))
    return texts


def present_moment(content: Content) -> str | None:
    """The time on a board, written so that it means the same as a start and as a finish.

    A plain date does not: for `now` it is the day's beginning, and for a finish its end.
    """
    now = value_at(at_the_clock(content), ("state", "now"))
    with suppress(ValueError):  # the scenario's reader names a faulty time
        if type(day := parse_moment(now)) is date and (
            calendar := calendar_of(content, with_offers=True)
        ):
            return exact_dates([calendar.hours(day)], calendar)[0]
    return now


def with_dated_pins(content: Content, calendar: Calendar) -> Content:
    """A copy of a scenario in which each pin that its edits give as an hour is a date."""

    def dated(fields: Any) -> Any:
        pin = value_at(fields, ("pinned_start",))
        with suppress(ValueError, InputError):  # the scenario's reader names a faulty pin
            if pin is not None and isinstance(hour := parse_moment(pin), float):
                return fields | {"pinned_start": exact_dates([hour], calendar)[0]}
        return fields

    change, add = ("edits", "change"), ("edits", "add")
    if isinstance(edited := value_at(content, change), dict):
        content = changed(content, {change: {name: dated(each) for name, each in edited.items()}})
    if isinstance(added := value_at(content, add), list):
        content = changed(content, {add: list(map(dated, added))})
    return content
