"""Scripted stops: where they fall on the model's clock, and whether a schedule allows for them."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np

from scenarios.calendar.clock import Clock
from scenarios.calendar.fixes import as_setting, shown
from scenarios.calendar.periods import as_written
from scenarios.calendar.working_time import Calendar
from scenarios.keys.document import Document
from scenarios.keys.overrides import Key, dotted
from scenarios.keys.schema import CalendarKeys, DowntimeKeys
from scenarios.values.text import rough_hours
from scheduler.messages import Fix, Message, warning
from scheduler.model.penalty import INSTANT
from scheduler.model.schedule import Schedule


class Stop(NamedTuple):
    """A scripted stop, in the model's hours."""

    start: float
    end: float
    doubt: Message | None = None


def read_stop(number: int, keys: DowntimeKeys, clock: Clock) -> Stop:
    """Read the stop at one place in `simulation.downtime`."""
    key = ("simulation", "downtime", number)
    start = clock.hours(keys.start, (*key, "start"))
    if keys.end is not None:
        end = clock.hours(keys.end, (*key, "end"), closing=True)
        if end < start:
            raise clock.document.refusal("ends_before_start", key, "the stop ends before it starts")
        return Stop(start, end)
    if (plain := clock.with_overtime(())) is not clock:
        return _through_overtime(read_stop(number, keys, plain), start, keys, plain, clock)
    if clock.calendar and isinstance(keys.start, date):
        return _dated_stop(keys.start, keys.duration or 0.0, clock.calendar, clock.document, key)
    return Stop(start, start + (keys.duration or 0.0))


def _through_overtime(
    stop: Stop, start: float, keys: DowntimeKeys, plain: Clock, widest: Clock
) -> Stop:
    """Convert a stop from the `plain` clock, whose hours its duration counts, to the `widest`.

    So its end does not depend on what is bought, and it stops any overtime before then.
    """
    hours, calendar = widest.timeline.hours, plain.calendar
    if stop.end > stop.start:
        return Stop(start, hours(plain.timeline.instant(stop.end, closing=True)), stop.doubt)
    end = start
    if calendar and isinstance(keys.start, date):  # it is all off shift
        end = max(start, hours(calendar.instant(keys.start) + 3600 * (keys.duration or 0.0)))
    return Stop(start, end, None if end > start else stop.doubt)


def _dated_stop(
    start: date, duration: float, calendar: Calendar, document: Document, key: Key
) -> Stop:
    """A stop whose duration counts working hours, except while it waits for the first shift."""
    begin, wait = calendar.hours(start), calendar.hours_until_work(start)
    end = begin + max(duration - wait, 0.0)

    def doubted(cause: str, advice: str, ends: list[float]) -> Stop:
        fixes = [
            Fix(
                f"End it at {shown(moment)}",
                {dotted(*key, "end"): moment, dotted(*key, "duration"): None},
            )
            for moment in (as_setting(hour, calendar, closing=hour > begin) for hour in ends)
        ]
        return Stop(
            begin, end, warning("stop_length_in_doubt", document.place(key), cause, advice, fixes)
        )

    if wait > 0:
        hours = rough_hours(end - begin)
        effect = f"only its last {hours} stop work" if end > begin else "it stops no work"
        cause = f"this stop begins off shift, so {effect}"
        return doubted(cause, "check start, or give end", [end, begin + duration])
    if isinstance(start, datetime) and duration > 0:
        (finish,) = calendar.dates([end], closing=True)
        by_the_wall = start + timedelta(hours=duration)
        if finish.date() > by_the_wall.date():
            cause = (
                f"duration counts working hours, so this stop lasts until {finish:%a %d %b %H:%M}"
            )
            return doubted(cause, "give end to settle it", [calendar.hours(by_the_wall), end])
    return Stop(begin, end)


def as_closures(
    stops: Sequence[tuple[float, float]], keys: CalendarKeys, calendar: Calendar
) -> Fix:
    """The fix that books the scripted stops in the calendar, where every method avoids them."""
    closures = as_written(keys.closures)
    closures += [
        {
            "start": str(as_setting(start, calendar)),
            "end": str(as_setting(end, calendar, closing=True)),
        }
        for start, end in stops
        if end > start
    ]
    overrides = {"calendar.closures": closures, "simulation.downtime": None}
    return Fix("Book the stops in the calendar", overrides)


def first_clash(schedule: Schedule, start: float, end: float) -> str | None:
    """The first order whose work, or whose changeover, cannot be done around a stop."""
    freed = np.minimum(schedule.section_free[:-1], schedule.start)
    stopped_before = np.clip(end, freed, schedule.start) - np.clip(start, freed, schedule.start)
    spare = schedule.start - freed - schedule.changeovers
    working = np.maximum(schedule.start, max(start, schedule.problem.floor.resumes))
    stopped_within = np.minimum(schedule.exclusive_end, end) - working
    is_open = np.arange(len(schedule)) >= schedule.started
    clashes = (stopped_within > INSTANT) | is_open & (stopped_before > spare.clip(0) + INSTANT)
    return schedule.ids[clashes.argmax()] if clashes.any() else None
