"""When each order starts, finishes and is due by the clock on the wall.

Between two shifts one model hour stands for many moments, so what the floor reported is shown as it
was reported.
"""

from datetime import datetime, time, timedelta

from reports.data.due_times import due_instants
from reports.record import DateConverter, RunRecord
from reports.words.formats import date_texts, dates, nearest_minute, times
from scheduler.arrays import Floats, Ints
from scheduler.model.problem import Problem

Dates = list[datetime | None]


class OrderTimes:
    """One of a plan's times for every position: in hours, as dates and as texts."""

    def __init__(
        self, record: RunRecord, hours: Floats, closing: bool, reported: str | None
    ) -> None:
        self.hours, self._calendar = hours, record.calendar
        self.dates: Dates = dates(hours, record.calendar, closing) if record.calendar else []
        if reported and record.actuals and record.calendar:
            for position, order in enumerate(record.schedule.sequence.tolist()):
                if when := getattr(record.actuals.dates.get(order), reported, None):
                    self.dates[position] = when

    @property
    def texts(self) -> list[str]:
        return date_texts(self.dates, self._calendar) if self._calendar else times(self.hours, None)


def starts(record: RunRecord) -> OrderTimes:
    return OrderTimes(
        record, record.schedule.start, False, "last_start" if record.knows_now else None
    )


def completions(record: RunRecord) -> OrderTimes:
    return OrderTimes(
        record, record.schedule.completion, True, "finish" if record.knows_now else None
    )


def actual_starts(record: RunRecord) -> OrderTimes:
    assert record.actuals
    return OrderTimes(record, record.actuals.start[record.schedule.sequence], False, "first_start")


def actual_completions(record: RunRecord) -> OrderTimes:
    assert record.actuals
    return OrderTimes(record, record.actuals.completion[record.schedule.sequence], True, "finish")


class DueTimes:
    """When some orders are really due: in hours, as dates and as texts. By default, all are."""

    def __init__(
        self, problem: Problem, calendar: DateConverter | None, orders: Ints | slice = slice(None)
    ) -> None:
        self.hours, self._calendar = problem.orders.due[orders], calendar
        self._elapsed = problem.elapsed
        self.dates: list[datetime] = []
        if calendar:
            self.dates = list(map(calendar.when, due_instants(problem, calendar)[orders].tolist()))

    def day_ended_by(self, when: datetime) -> datetime | None:
        """The last minute of the day before, if a due time is read as that day's 24:00."""
        minute = nearest_minute(when)
        if self._elapsed and minute and minute.time() == time():
            return minute - timedelta(minutes=1)
        return None

    @property
    def texts(self) -> list[str]:
        if self._calendar is None:
            return times(self.hours, None)
        ended = list(map(self.day_ended_by, self.dates))
        shown = [day or when for day, when in zip(ended, self.dates, strict=True)]
        return [
            text.replace("23:59", "24:00") if day else text
            for day, text in zip(ended, date_texts(shown, self._calendar), strict=True)
        ]


def due_times(record: RunRecord) -> DueTimes:
    """The due time of every position."""
    return DueTimes(record.schedule.problem, record.calendar, record.schedule.sequence)
