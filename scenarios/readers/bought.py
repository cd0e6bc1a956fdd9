"""Which overtime a schedule has bought: as its column `overtime` says, or as its dates show."""

from collections.abc import Callable, Sequence
from datetime import datetime

from scenarios.calendar.offers import Offer
from scenarios.calendar.periods import as_keys, as_written, shown_period
from scenarios.calendar.working_time import Calendar, Period
from scenarios.keys.schema import CalendarKeys
from scenarios.readers.overtime_by_dates import offers_with_a_start, offers_worked
from scenarios.readers.own_schedule import is_own_csv, without_stale_offset
from scenarios.readers.schedule_rows import ScheduleTable
from scenarios.readers.starts import MINUTE
from scenarios.tables.formats.cells import cell_text
from scenarios.tables.table import Table
from scenarios.values.text import some_of
from scenarios.values.words import exact_key
from scheduler.errors import refusal
from scheduler.messages import Fix, phrase, quoted
from scheduler.model.overtime import Choice
from scheduler.model.problem import Problem

_COLUMN = "overtime"


class BoughtOvertime:
    """Tells which of some `offers` a schedule has bought. Remarks go to the schedule's table.

    The `calendar` has no overtime. `now` is an instant.
    """

    def __init__(
        self, keys: CalendarKeys, calendar: Calendar, offers: Sequence[Offer], now: float
    ) -> None:
        self._keys, self._calendar, self._offers, self._now = keys, calendar, offers, now

    def of(self, schedule: ScheduleTable, widest: Callable[[], Problem]) -> Choice:
        """The offers that it buys. `widest` gives the problem that has them all, if needed."""
        table = schedule.table
        listed = self._listed(table)
        bought = inferred = self._matching(listed or [], table)
        if self._offers and listed is None:
            inferred = offers_worked(schedule, self._offers, self._calendar, widest)
        elif self._offers:  # a planner may have moved a start into a period
            inferred = offers_with_a_start(schedule, self._offers, self._calendar)
        if periods := [each.period for each in self._offers if each.number in inferred - bought]:
            cause = f"going by its dates, it works the overtime on {self._shown(periods)}"
            table.remarks.note("overtime_inferred", cause)
        return bought | inferred

    def _listed(self, table: Table) -> list[Period] | None:
        """The periods in the column. None if there is none, or it is someone's own kind."""
        ignored = _COLUMN in map(exact_key, table.options.ignore)
        header = next((each for each in table.by_header if exact_key(each) == _COLUMN), None)
        if header is None or ignored:
            return None
        texts = [
            (row, text.strip())
            for row, cell in enumerate(table.by_header[header])
            for text in cell_text(cell).split(";")
            if text.strip()
        ]
        periods = [self._period(text) for _, text in texts]
        if not (any(periods) or _is_own(table)):
            return None
        if None in periods:
            row, text = texts[periods.index(None)]
            raise refusal(
                "not_a_period",
                table.source.place(row, None)._replace(column=header),
                f"{quoted(text)} is not a period like 2026-03-07T06:00/2026-03-07T14:00",
                candidates=[table.settings.ignore(header, label="Tell the overtime by the dates")],
            )
        return sorted(set(filter(None, periods)))

    def _period(self, text: str) -> Period | None:
        try:
            start, end = (
                self._calendar.instant(
                    datetime.fromisoformat(without_stale_offset(edge.strip(), self._calendar))
                )
                for edge in text.split("/")
            )
        except (ValueError, OverflowError):
            return None
        return (start, end) if start < end else None

    def _matching(self, listed: list[Period], table: Table) -> Choice:
        """The offers that have these times. Others get a remark, unless they are worked anyway."""

        def to_the_second(period: Period) -> tuple[int, int]:
            return round(period[0]), round(period[1])

        numbers = {to_the_second(each.period): each.number for each in self._offers}
        hours = self._calendar.hours_at
        gone = [
            (start, end)
            for start, end in listed
            if to_the_second((start, end)) not in numbers
            and hours(end) - hours(start) < (end - start) / 3600 - MINUTE
        ]
        if past := [period for period in gone if period[1] <= self._now]:
            cause = f"its overtime on {self._shown(past)} is past, and no longer counted"
            table.remarks.note("overtime_past", cause)
        if coming := [period for period in gone if period[1] > self._now]:
            extra = [*as_written(self._keys.extra), *(as_keys(p, self._calendar) for p in coming)]
            table.remarks.warn(
                "overtime_not_offered",
                f"its overtime on {self._shown(coming)} is no longer on offer, so it is not worked",
                phrase("to work it, list it in `calendar.extra`"),
                [Fix("Work it as an extra shift", {"calendar.extra": extra})],
            )
        return frozenset(numbers[key] for key in numbers.keys() & map(to_the_second, listed))

    def _shown(self, periods: Sequence[Period]) -> str:
        return some_of([shown_period(period, self._calendar) for period in periods], 3)


def _is_own(table: Table) -> bool:
    return is_own_csv(table) or "exact_start" in table.cells
