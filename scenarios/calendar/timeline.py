"""Times that must keep their place on the wall clock, whatever becomes of the shifts."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from typing import Any

from scenarios.calendar.fixes import CALENDAR_ADVICE, CALENDAR_CAUSE, NEEDS_CALENDAR, shown
from scenarios.calendar.working_time import Calendar
from scenarios.values.invalid import InvalidValue

Moment = date | float
"""A time as it was written: a date, with or without its time of day, or else a model hour."""


@dataclass(frozen=True)
class Timeline:
    """Converts the *instants* in which the floor's times are held.

    With a calendar an instant is seconds since 1970. Without one it is just the model's hour.
    """

    calendar: Calendar | None
    regular: Calendar | None = None
    """The calendar that people's bare hours count, which has no overtime or work off shift."""

    @property
    def hour(self) -> float:
        """The length of an hour on the wall clock, in instants."""
        return 3600.0 if self.calendar else 1.0

    @property
    def origin(self) -> float:
        """The instant of hour 0."""
        return self.instant(0.0)

    def instant(self, moment: Moment, closing: bool = False) -> float:
        """A moment's instant. A plain date is when its work begins, or ends if `closing`."""
        if self.calendar is None:
            return model_hours(moment, None)
        if isinstance(moment, datetime):
            return self.calendar.instant(moment)
        hours = model_hours(moment, self.calendar, closing)
        return float(self.calendar.instants([hours], closing)[0])

    def as_written(self, moment: Moment, closing: bool = False) -> float:
        """The instant of a moment that someone has written, rather than one of the model's."""
        is_bare_hour = moment and not isinstance(moment, date)
        timeline = Timeline(self.regular) if is_bare_hour and self.regular else self
        return timeline.instant(moment, closing)

    def hours(self, instant: float) -> float:
        """The model's hour at an instant."""
        return self.calendar.hours_at(instant) if self.calendar else instant

    def between(self, start: float, end: float) -> float:
        """The working hours from one instant to another; none if that one is earlier."""
        return max(self.hours(end) - self.hours(start), 0.0)

    def last_working_instant(self, instant: float) -> float:
        """The instant itself, or the close of the shift before it if no work lies between."""
        return self.instant(self.hours(instant), closing=True)

    def is_off_shift(self, instant: float) -> bool:
        return bool(self.calendar and self.calendar.break_around(instant))

    def when(self, instant: float | None) -> datetime | None:
        return self.calendar.when(instant) if self.calendar and instant is not None else None

    def setting(self, instant: float) -> str | float:
        """An instant as a scenario would give it."""
        return clock_text(self.calendar.when(instant)) if self.calendar else round(instant, 10)

    def shown(self, instant: float) -> str:
        """An instant as a sentence names it."""
        return shown(self.setting(instant))

    def parse(self, text: str) -> float:
        """The instant of a text that `setting` wrote, with or without a calendar at the time."""
        return self.as_written(parse_stored_moment(text))


def model_hours(moment: Moment, calendar: Calendar | None, closing: bool = False) -> float:
    """A moment's model hour. `closing` takes a plain date as its end."""
    if not isinstance(moment, date):
        return moment
    if calendar is None:
        raise NeedsCalendar(moment)
    return calendar.hours(moment, closing)


def in_hours(
    moments: Sequence[Moment | None], calendar: Calendar | None, closing: bool = False
) -> list[Any]:
    """The model hours of a column of moments, with None for a blank."""

    @cache  # columns repeat themselves
    def hours(when: date, fold: int) -> float:  # a repeated hour equals the first but for its fold
        return model_hours(when, calendar, closing)

    return [
        hours(each, getattr(each, "fold", 0)) if isinstance(each, date) else each
        for each in moments
    ]


class NeedsCalendar(InvalidValue):
    """A date, in a scenario that does not say when the line works."""

    def __init__(self, when: date) -> None:
        super().__init__(NEEDS_CALENDAR, CALENDAR_CAUSE, CALENDAR_ADVICE)
        self.when = when


def clock_text(when: datetime) -> str:
    """Write a moment as the line's clock shows it, with an offset only in a repeated hour."""
    when = when if when.fold else when.replace(tzinfo=None)
    return when.isoformat(" ", "auto" if when.second or when.microsecond else "minutes")


def format_moment(moment: Moment) -> str | float:
    """Write a moment for dueline's own files, so that `parse_stored_moment` reads it back."""
    if isinstance(moment, datetime):
        return clock_text(moment) if moment.tzinfo is None else moment.isoformat(" ")
    return moment.isoformat() if isinstance(moment, date) else round(moment, 10)


def is_iso_date(text: str) -> bool:
    """Whether a stored moment begins with a date, rather than being an hour. Dates sort as text."""
    return text[4:5] == "-" and text[7:8] == "-"


def parse_stored_moment(text: str) -> Moment:
    """Read a moment as dueline's own files have it: in ISO 8601, or as a number."""
    if not is_iso_date(text):
        return float(text)
    return datetime.fromisoformat(text) if ":" in text else date.fromisoformat(text)
