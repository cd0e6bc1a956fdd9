"""Periods of work outside the shifts, as a scenario writes them: extra shifts, and overtime."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from scenarios.calendar.timeline import clock_text
from scenarios.calendar.working_time import Calendar, Period
from scenarios.keys.document import Document
from scenarios.keys.schema import CalendarKeys, ClosureKeys, ExtraShiftKeys
from scenarios.limits import LONGEST_EXTRA_DAYS
from scenarios.values.invalid import InvalidValue
from scheduler.messages import Fix, Message, note, warning

_DAY = timedelta(days=1)
_LONG_PAST = timedelta(days=60)
"""Until then an extra shift may just have been left in as the calendar's start moved on."""


def period_of(keys: ExtraShiftKeys, calendar: Calendar) -> Period:
    """A period's instants. A date with no time is the whole of that day, from midnight."""
    for when in (keys.start, keys.end):
        calendar.instant(when)  # so that a date which it cannot place is refused
    start = calendar.seconds(keys.start)
    end = calendar.seconds(keys.end if isinstance(keys.end, datetime) else keys.end + _DAY)
    if end <= start:
        cause = f"it ends {'before' if end < start else 'when'} it starts"
        meant = [{"start": str(keys.end), "end": str(keys.start)}]
        if end + _DAY.total_seconds() > start and isinstance(keys.end, datetime):
            meant.insert(0, {"end": clock_text(keys.end + _DAY)})  # a night shift
        raise InvalidValue("ends_before_start", cause, "check its dates", meant)
    if end - start > LONGEST_EXTRA_DAYS * _DAY.total_seconds():
        cause = f"it lasts longer than the limit of {LONGEST_EXTRA_DAYS} days"
        raise InvalidValue("over_limit", cause, "check its dates")
    return start, end


def shown_period(period: Period, calendar: Calendar) -> str:
    """A period as a sentence names it: `Sat 07 Mar 06:00 to 14:00`."""
    start, end = map(calendar.when, period)
    day = "" if start.date() == end.date() else f"{end:%a %d %b} "
    return f"{start:%a %d %b %H:%M} to {day}{end:%H:%M}"


def as_keys(period: Period, calendar: Calendar) -> dict[str, str]:
    """A period as a scenario would give it."""
    start, end = (clock_text(calendar.when(instant)) for instant in period)
    return {"start": start, "end": end}


def as_written(periods: Sequence[ExtraShiftKeys | ClosureKeys]) -> list[dict[str, object]]:
    """A list of periods, as a fix can set it."""
    return [
        {name: str(value) if isinstance(value, date) else value for name, value in period}
        for period in periods
    ]


def closed_extra_shifts(
    document: Document, keys: CalendarKeys | None, calendar: Calendar | None
) -> Iterator[Message]:
    """Remark on each extra shift that a closure shortens or cancels, or that is long past."""
    if not (keys and calendar):
        return
    for number, extra in enumerate(keys.extra):
        start, end = period = period_of(extra, calendar)
        place = document.place(("calendar", "extra", number))
        others = as_written([each for each in keys.extra if each is not extra])
        remove = Fix("Remove this extra shift", {"calendar.extra": others})
        if calendar.when(end).date() < calendar.first_day - _LONG_PAST:
            cause = "this extra shift is long before the calendar starts, so it adds no hours"
            yield warning("extra_shift_past", place, cause, "check its date", [remove])
        if not calendar.is_closed_within(period):
            continue
        if calendar.hours_at(end) > calendar.hours_at(start):
            cause = "a closure takes part of this extra shift, and only the rest is worked"
            yield note("extra_shift_closed", place, cause)
            continue
        fixes = [opened_for(period, keys, calendar), remove]
        cause = "this extra shift lies within a closure, so it is not worked"
        yield warning("extra_shift_closed", place, cause, "shorten the closure to work it", fixes)


def opened_for(period: Period, keys: CalendarKeys, calendar: Calendar) -> Fix:
    """The fix that cuts a period out of the closures."""
    closures: list[object] = []
    for written, (start, end) in zip(as_written(keys.closures), calendar.closures, strict=True):
        if end <= period[0] or period[1] <= start:
            closures.append(written)
        else:
            rests = (start, period[0]), (period[1], end)
            closures += [as_keys(rest, calendar) for rest in rests if rest[0] < rest[1]]
    return Fix("Interrupt the closure for it", {"calendar.closures": closures})
