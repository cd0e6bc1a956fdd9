"""A scenario's points in time, as the model's hours."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from datetime import date, datetime, timedelta
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from scenarios.calendar.fixes import calendar_fixes, timezone_fixes
from scenarios.calendar.periods import period_of
from scenarios.calendar.shifts import ROUND_THE_CLOCK, parse_week
from scenarios.calendar.timeline import Moment, NeedsCalendar, Timeline, in_hours, model_hours
from scenarios.calendar.working_time import Calendar, NeedsTimezone, Period
from scenarios.keys import schema
from scenarios.keys.document import Document
from scenarios.keys.overrides import Key
from scenarios.keys.value_fixes import fixes_in_place
from scenarios.keys.value_types import parse_moment
from scenarios.values.invalid import as_invalid
from scheduler.errors import refusal
from scheduler.messages import Place
from scheduler.model.wall_clock import NO_BREAKS, WallClock


class Clock:
    """A scenario's calendar, if it has one, and the reading of its dates as model hours.

    The `calendar` may also count overtime and reported work off shift. Bare hours count neither,
    but only the `regular` calendar: the shifts and the extra shifts. If hours late are `elapsed`
    ones, a due date with no time is 24:00, even within a night shift.
    """

    def __init__(
        self, document: Document, keys: schema.CalendarKeys | None, elapsed: bool = False
    ) -> None:
        self.document, self.elapsed = document, elapsed
        self.calendar = self.regular = self._calendar(keys) if keys else None
        self._overtime: Sequence[Period] = ()
        self._off_shift: Sequence[Period] = ()

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.calendar, self.regular)

    @property
    def wall_clock(self) -> WallClock:
        return WallClock(self.calendar.stretches) if self.calendar else NO_BREAKS

    def hours(self, moment: Moment, key: Key, closing: bool = False) -> float:
        """The model hour of the moment under `key`. `closing` takes a plain date as its end."""
        with naming(self.document.place(key)):
            return self.column_hours([moment], closing)[0]

    def column_hours(self, moments: Sequence[Moment | None], closing: bool = False) -> list[Any]:
        """The model hours of moments that have been read without fault."""
        hours = in_hours(moments, self.calendar, closing)
        if self.calendar is self.regular:
            return hours
        timeline = self.timeline
        moved = cache(lambda hour: timeline.hours(timeline.as_written(hour, closing)))
        return [
            moved(hour) if hour and not isinstance(moment, date) else hour
            for moment, hour in zip(moments, hours, strict=True)
        ]

    def due_times(self, moments: Sequence[Moment]) -> tuple[list[float], list[float]]:
        """Due times in model hours, and how long after the end of work there each one falls."""
        if (calendar := self.calendar) is None:
            return self.column_hours(moments, closing=True), [0.0] * len(moments)

        @cache  # a repeated hour equals the first but for its fold
        def times(due: Moment, fold: int) -> tuple[float, float]:
            """Its model hour, and its hour on the wall clock. NaN if work ends just then."""
            if not isinstance(due, date):
                return self.column_hours([due], closing=True)[0], np.nan if due else 0.0
            if self.elapsed and not isinstance(due, datetime):
                instant = calendar.seconds(due + timedelta(days=1))
            else:
                instant = calendar.instant(due, closing=True)
            return calendar.hours_at(instant), (instant - calendar.origin) / 3600

        pairs = [times(due, getattr(due, "fold", 0)) for due in moments]
        hours, on_wall = np.array(pairs, np.float64).reshape(-1, 2).T
        off_shift = np.nan_to_num(on_wall - self.wall_clock.hours(hours)).round(10).clip(0)
        return hours.tolist(), off_shift.tolist()

    def instant(self, moment: Moment, key: Key) -> float:
        """The instant of the moment under `key`."""
        with naming(self.document.place(key)):
            return self.timeline.as_written(moment)

    def with_work(self, periods: Sequence[Period]) -> "Clock":
        """A copy whose calendar counts this reported work off shift as working time too."""
        return self._with(self._overtime, [*self._off_shift, *periods]) if periods else self

    def with_overtime(self, periods: Sequence[Period]) -> "Clock":
        """A copy whose calendar has these periods of overtime, and no others."""
        return (
            self if list(periods) == list(self._overtime) else self._with(periods, self._off_shift)
        )

    def _with(self, overtime: Sequence[Period], off_shift: Sequence[Period]) -> "Clock":
        clock: Clock = copy(self)
        clock._overtime, clock._off_shift = overtime, off_shift
        if calendar := self.regular:
            calendar = calendar.with_extra(overtime) if overtime else calendar
            clock.calendar = calendar.with_work(off_shift) if off_shift else calendar
        return clock

    def _calendar(self, keys: schema.CalendarKeys) -> Calendar:
        with naming(self.document.place(("calendar", "shifts"))):
            week = ROUND_THE_CLOCK if keys.shifts is None else parse_week(keys.shifts)
        with naming(self.document.place(("calendar",))):
            closures = [(closure.start, closure.end) for closure in keys.closures]
            zone = ZoneInfo(keys.timezone) if keys.timezone else None
            calendar = Calendar(keys.start, week, keys.holidays, closures, zone)
        extra = []
        for number, period in enumerate(keys.extra):
            with naming(self.document.place(("calendar", "extra", number))):
                extra.append(period_of(period, calendar))
        return calendar.with_extra(extra) if extra else calendar


def read_moment(value: Any, name: str, calendar: Calendar | None) -> float:
    """The model hour of an hour or a date that is given as the argument `name`."""
    with naming(Place(name)):
        return model_hours(parse_moment(value), calendar)


@contextmanager
def naming(place: Place) -> Iterator[None]:
    """Refuse a value that the block cannot read, with its place and the fixes that may help."""
    try:
        yield
    except (ValueError, OverflowError) as error:
        fault = as_invalid(error)
        if isinstance(fault, NeedsCalendar):
            fixes = calendar_fixes([fault.when])
        elif isinstance(fault, NeedsTimezone):
            fixes = timezone_fixes(fault.when)
        else:
            fixes = fixes_in_place(fault, place.key) if place.key else []
        raise refusal(fault.code, place, fault.cause, fault.advice, fixes) from None
