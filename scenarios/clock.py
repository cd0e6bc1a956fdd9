"""A scenario's points in time, as the model's hours."""

from datetime import date
from zoneinfo import ZoneInfo

from scenarios.calendar.shifts import ROUND_THE_CLOCK, parse_week
from scenarios.calendar.working_time import NEEDS_CALENDAR, Calendar
from scenarios.keys import schema
from scenarios.keys.document import Document, Key


class Clock:
    def __init__(self, document: Document, keys: schema.Calendar | None) -> None:
        self.document = document
        self.calendar = self._calendar(keys) if keys else None

    def _calendar(self, keys: schema.Calendar) -> Calendar:
        where: Key = ("calendar", "shifts")
        try:
            week = ROUND_THE_CLOCK if keys.shifts is None else parse_week(keys.shifts)
            where = ("calendar",)
            closures = [(closure.start, closure.end) for closure in keys.closures]
            zone = ZoneInfo(keys.timezone) if keys.timezone else None
            return Calendar(keys.start, week, keys.holidays, closures, zone)
        except (ValueError, OverflowError) as error:
            raise self.document.fault(where, str(error)) from None

    def hours(self, moment: date | float, key: Key, closing: bool = False) -> float:
        """`key` is where the moment was given."""
        if not isinstance(moment, date):
            return moment
        try:
            if self.calendar is None:
                raise ValueError(NEEDS_CALENDAR)
            return self.calendar.hours(moment, closing)
        except ValueError as error:
            raise self.document.fault(key, str(error)) from None
