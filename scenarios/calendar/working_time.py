"""Between dates and the model's clock, which counts working hours from the calendar's start."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from datetime import UTC, date, datetime, time, timedelta, tzinfo

import numpy as np

from scenarios.calendar.shifts import Week
from scenarios.limits import YEARS_AHEAD, YEARS_BEHIND
from scenarios.values.invalid import InvalidValue
from scheduler.arrays import Floats
from scheduler.errors import refusal
from scheduler.messages import Place, phrase
from scheduler.model.wall_clock import Stretches

REACH = f"the calendar's limit of {YEARS_BEHIND} years before its start and {YEARS_AHEAD} after"

Period = tuple[float, float]
"""From one instant to another."""

_DAY = timedelta(days=1)
_EPOCH = datetime(1970, 1, 1)
_FIRST_REACH = 32
_MOST_DAYS_BEHIND = 366 * YEARS_BEHIND
_MOST_DAYS_AHEAD = 366 * YEARS_AHEAD
_MARGIN_HOURS = 2.0
_SNAP_SECONDS = 1e-3
"""A time this near to a shift's edge is on it."""


class NeedsTimezone(InvalidValue):
    """A time with a UTC offset, in a calendar that does not say where the line stands."""

    def __init__(self, when: datetime) -> None:
        cause = f"{when} has a UTC offset, so the calendar needs its timezone"
        super().__init__("needs_timezone", cause, phrase("set `calendar.timezone`"))
        self.when = when


class Calendar:
    """When a line works: converts between dates and working hours from the start.

    An *instant* is seconds since 1970, so that clock changes need no care.
    """

    def __init__(
        self,
        start: date,
        week: Week,
        holidays: Iterable[date] = (),
        closures: Iterable[tuple[date, date]] = (),
        zone: tzinfo | None = None,
    ) -> None:
        if not 1900 + YEARS_BEHIND < start.year < 9000:
            raise InvalidValue("over_limit", f"the year {start.year} is out of range")
        self._week, self._holidays, self._zone = week, set(holidays), zone
        self.first_day = date(start.year, start.month, start.day)
        self.origin = self.seconds(start)
        self._extra_on: dict[date, list[Period]] = {}
        self._off_shift: Sequence[Period] = ()
        self._closed_days = list(closures)
        if any(end <= begin for begin, end in self.closures):
            raise InvalidValue("ends_before_start", "a closure ends before it starts")
        self._behind = self._ahead = 0
        self._cover(_FIRST_REACH, _FIRST_REACH)
        if not self.reaches(1e-6):
            raise InvalidValue(
                "no_working_time", "the calendar has no working time after its start"
            )

    @property
    def closures(self) -> list[Period]:
        """The closures, in the order in which they were given."""
        return [(self._opening(start), self._closing(end)) for start, end in self._closed_days]

    def is_closed_within(self, period: Period) -> bool:
        return any(start < period[1] and period[0] < end for start, end in self.closures)

    def hours(self, when: date, closing: bool = False) -> float:
        """Turn a date into working hours. A plain date is its day's start, or end if `closing`."""
        return self.hours_at(self.instant(when, closing))

    def instant(self, when: date, closing: bool = False) -> float:
        """Turn a date into an instant, or raise if the calendar cannot place it."""
        if (
            not -_MOST_DAYS_BEHIND
            < when.toordinal() - self.first_day.toordinal()
            < _MOST_DAYS_AHEAD
        ):
            raise InvalidValue("over_limit", f"{when} is past {REACH}")
        return self._closing(when) if closing else self._opening(when)

    def hours_at(self, instant: float) -> float:
        """The working hours from the start until an instant."""
        days = int((instant - self.origin) // _DAY.total_seconds())
        self._cover(3 - days, days + 4)
        return (self._worked_until(instant) - self._worked_at_origin) / 3600

    def when(self, instant: float) -> datetime:
        """An instant as the line's clock shows it."""
        if self._zone is None:
            return _EPOCH + timedelta(seconds=instant)
        return (_EPOCH.replace(tzinfo=UTC) + timedelta(seconds=instant)).astimezone(self._zone)

    def has_offset_of(self, when: datetime) -> bool:
        """Whether the line's clock had the UTC offset that a moment is written with."""
        return bool(self._zone) and when.astimezone(self._zone).utcoffset() == when.utcoffset()

    def break_around(self, instant: float) -> Period | None:
        """The break between shifts that holds an instant; None during a shift or at its edge."""
        self.reaches(self.hours_at(instant) + 1)
        following = int(self._begins.searchsorted(instant, side="left"))
        begin = self._ends[following - 1] if following else -np.inf
        end = self._begins[following] if following < len(self._begins) else np.inf
        is_within = begin + _SNAP_SECONDS < instant < end - _SNAP_SECONDS
        return (float(begin), float(end)) if is_within else None

    def work_around(self, period: Period) -> list[Period]:
        """The unbroken stretches of work that reach into a period."""
        self.hours_at(period[0])
        self.hours_at(period[1])
        reach_in = (self._begins < period[1]) & (self._ends > period[0])
        begins, ends = self._begins[reach_in], self._ends[reach_in]
        firsts, lasts = np.setdiff1d(begins, ends), np.setdiff1d(ends, begins)
        return list(zip(firsts.tolist(), lasts.tolist(), strict=True))

    def with_work(self, periods: Sequence[Period]) -> "Calendar":
        """A copy that counts work done off shift, even in a closure. It moves no day's edges."""
        calendar: Calendar = copy(self)
        calendar._off_shift = [*self._off_shift, *periods]
        calendar._lay_out()
        return calendar

    def with_extra(self, periods: Sequence[Period]) -> "Calendar":
        """A copy with extra shifts, which hold on a holiday but not in a closure.

        Like any shift, one belongs to the day on which it begins. One that is longer than a day is
        divided at each midnight.
        """
        calendar: Calendar = copy(self)
        calendar._extra_on = extra_on = {day: [*own] for day, own in self._extra_on.items()}
        for start, end in periods:
            is_long = end - start > _DAY.total_seconds()
            while start < end:
                day = self.when(start).date()
                until = min(end, self.seconds(day + _DAY)) if is_long else end
                extra_on.setdefault(day, []).append((start, until))
                start = until
        calendar._lay_out()
        return calendar

    def stretches(self, since: float, until: float) -> Stretches:
        """The stretches of unbroken work around two working hours, as a `WallClock` takes them."""
        since, until = float(since) - _MARGIN_HOURS, float(until) + _MARGIN_HOURS
        self.reaches(since)
        self.reaches(until)
        ends, offsets = self._stretches
        first, last = ends[:-1].searchsorted((since, until))
        return ends[first : last + 1], offsets[first : last + 1]

    def is_off_shift(self, when: datetime) -> bool:
        self.hours(when)
        moment = self.seconds(when)
        at = np.searchsorted(self._begins, moment, side="right") - 1
        return bool(at < 0 or moment > self._ends[at])

    def hours_until_work(self, when: date) -> float:
        """The hours on the wall clock until work resumes; 0 during a shift."""
        self.reaches(self.hours(when) + 1)
        moment = self._opening(when)
        at = min(self._ends.searchsorted(moment, side="right"), len(self._ends) - 1)
        return max(float(self._begins[at]) - moment, 0.0) / 3600

    def shift_at(self, when: datetime) -> tuple[datetime, datetime]:
        """When the shift that holds a working moment begins and ends, by the clock on the wall."""
        wall = when.replace(tzinfo=None)
        today = datetime.combine(wall.date(), time())
        days = (today - _DAY, today)
        for day in days if self._extra_on else ():
            for period in self._work_on(day.date()):
                begin, end = (self.when(edge).replace(tzinfo=None) for edge in period)
                if begin <= wall < end:
                    return begin, end
        shifts = [(day + a, day + b) for day in days for a, b in self._week[day.weekday()]]
        return next((shift for shift in shifts if wall < shift[1]), (today, today + _DAY))

    def shift_starts(self, until: float) -> Floats:
        """The working hours from 0 at which work begins or resumes."""
        self.reaches(until)
        hours = (self._worked[:-1] - self._worked_at_origin) / 3600
        return np.r_[0.0, hours[(hours > 0) & (hours < until)]]

    def reaches(self, hours: float) -> bool:
        """Whether that working hour lies within the limits. Extends the calendar to it."""
        worked = self._worked_at_origin + 3600 * hours
        while worked >= self._worked[-1] - 1 and self._ahead < _MOST_DAYS_AHEAD:
            self._cover(0, self._ahead + 1)
            worked = self._worked_at_origin + 3600 * hours
        while worked <= 1 and self._behind < _MOST_DAYS_BEHIND:
            self._cover(self._behind + 1, 0)
            worked = self._worked_at_origin + 3600 * hours
        return bool(0 <= worked < self._worked[-1])

    def dates(self, hours: Floats | Sequence[float], closing: bool = False) -> list[datetime]:
        """Turn working hours into dates.

        An hour that falls on a break gives the moment that work resumes, or that it stopped if
        `closing`.
        """
        return list(map(self.when, self.instants(hours, closing).round(3).tolist()))

    def instants(self, hours: Floats | Sequence[float], closing: bool = False) -> Floats:
        """Turn working hours into instants, as `dates` does."""
        hours = np.asarray(hours, dtype=np.float64)
        if not self.reaches(hours.max(initial=0)) or not self.reaches(hours.min(initial=0)):
            raise refusal("over_limit", Place(key="calendar"), f"the schedule runs past {REACH}")
        worked = self._worked_at_origin + 3600 * hours
        nudged = worked + (-_SNAP_SECONDS if closing else _SNAP_SECONDS)
        at = (np.searchsorted(self._worked, nudged, side="right") - 1).clip(0, len(self._ends) - 1)
        begin = self._begins[at]
        return (begin + (worked - self._worked[at])).clip(begin, self._ends[at])

    def seconds(self, when: date) -> float:
        """Turn a date into an instant, whatever the shifts. A plain date is its 00:00."""
        if not isinstance(when, datetime):
            when = datetime.combine(when, time())
        if when.tzinfo and not self._zone:
            raise NeedsTimezone(when)
        return (when if when.tzinfo else when.replace(tzinfo=self._zone or UTC)).timestamp()

    def _shifts_on(self, day: date) -> list[tuple[float, float]]:
        midnight = datetime.combine(day, time())
        shifts = () if day in self._holidays else self._week[day.weekday()]
        return [(self.seconds(midnight + a), self.seconds(midnight + b)) for a, b in shifts]

    def _work_on(self, day: date) -> list[Period]:
        """The shifts and extra shifts that begin on a day, in order."""
        shifts = self._shifts_on(day)
        return sorted(shifts + self._extra_on[day]) if day in self._extra_on else shifts

    def _opening(self, when: date) -> float:
        if isinstance(when, datetime) or not self._shifts_on(when):
            return self.seconds(when)
        return self._work_on(when)[0][0]

    def _closing(self, when: date) -> float:
        if isinstance(when, datetime):
            return self.seconds(when)
        return max([self.seconds(when + _DAY), *(end for _, end in self._work_on(when))])

    def _worked_until(self, moment: float) -> float:
        at = int(self._begins.searchsorted(moment, side="right")) - 1
        return (
            float(self._worked[at] + min(moment, self._ends[at]) - self._begins[at])
            if at >= 0
            else 0.0
        )

    def _cover(self, behind: int, ahead: int) -> None:
        """Lay out working periods for at least so many days around the start."""
        if behind <= self._behind and ahead <= self._ahead:
            return
        if behind > self._behind:
            self._behind = max(behind, min(4 * self._behind, _MOST_DAYS_BEHIND))
        if ahead > self._ahead:
            self._ahead = max(ahead, min(4 * self._ahead, _MOST_DAYS_AHEAD))
        self._lay_out()

    def _lay_out(self) -> None:
        periods = np.array(sorted([*self._periods(), *self._off_shift])).reshape(-1, 2)
        # Where periods overlap, the later one keeps only what it adds.
        reached = np.maximum.accumulate(np.r_[-np.inf, periods[:, 1]])[:-1]
        periods[:, 0] = np.maximum(periods[:, 0], reached)
        self._begins, self._ends = periods[periods[:, 0] < periods[:, 1]].T.copy()
        self._worked = np.r_[0.0, np.cumsum(self._ends - self._begins)]
        self._worked_at_origin = self._worked_until(self.origin)
        before_break = np.flatnonzero(self._ends < np.r_[self._begins[1:], np.inf])
        worked = self._worked[before_break + 1] - self._worked_at_origin
        self._stretches = worked / 3600, (self._ends[before_break] - self.origin - worked) / 3600

    def _periods(self) -> Iterator[Period]:
        """Shifts in order, less closures and any time that an earlier shift already holds."""
        closures = iter(sorted(self.closures))
        never = (np.inf, np.inf)
        closed_from, closed_until = next(closures, never)
        reached = -np.inf
        for offset in range(-self._behind, self._ahead + 1):
            for begin, end in self._work_on(self.first_day + offset * _DAY):
                while (begin := max(begin, reached)) < end:
                    if closed_from <= begin:
                        reached = max(reached, closed_until)
                        closed_from, closed_until = next(closures, never)
                    else:
                        reached = min(end, closed_from)
                        yield begin, reached
