"""Which overtime a schedule has bought: as its column `overtime` says, or as its dates show."""

from collections.abc import Callable, Sequence
from datetime import datetime

import numpy as np

from scenarios.calendar.offers import Offer
from scenarios.calendar.periods import as_keys, as_written, shown_period
from scenarios.calendar.working_time import Calendar, Period
from scenarios.keys.schema import CalendarKeys
from scenarios.readers.own_schedule import is_own_csv, own_columns, without_stale_offset
from scenarios.readers.schedule_rows import ScheduleTable, joins_in, read_rows, statuses, times_of
from scenarios.readers.starts import MINUTE
from scenarios.tables.formats.cells import cell_text
from scenarios.tables.moments import has_dates, hours_of, times_of_day
from scenarios.tables.table import Table
from scenarios.values.text import some_of
from scenarios.values.words import exact_key
from scheduler.errors import refusal
from scheduler.messages import Fix, phrase, quoted
from scheduler.model.feasibility import bad_joins, start_limits
from scheduler.model.lineup import lineup_of
from scheduler.model.overtime import Choice
from scheduler.model.problem import Problem
from scheduler.model.schedule import timed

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
        if (listed := self._listed(table)) is not None:
            return self._matching(listed, table)
        bought = self._inferred(schedule, widest) if self._offers else frozenset()
        if periods := [each.period for each in self._offers if each.number in bought]:
            cause = f"going by its dates, it works the overtime on {self._shown(periods)}"
            table.remarks.note("overtime_inferred", cause)
        return bought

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

    def _inferred(self, schedule: ScheduleTable, widest: Callable[[], Problem]) -> Choice:
        """The offers in which a start lies, and those without which one would be too early."""
        calendar, table = self._calendar, schedule.table.scratch_copy()
        dated = own_columns(schedule.table, calendar) if is_own_csv(table) else table
        field = next((each for each in ("start", "start_at") if has_dates(dated, each)), None)
        if field is None:
            return frozenset()
        # What the floor did off shift was no plan's choice.
        is_planned = [each not in ("running", "finished") for each in statuses(schedule.table)]
        whens = zip(times_of_day(dated, field), is_planned, strict=True)
        starts = np.array([calendar.seconds(when) for when, planned in whens if when and planned])
        held = frozenset(
            each.number
            for each in self._offers
            if ((each.period[0] <= starts) & (starts < each.period[1])).any()
        )
        if dated.faulty_rows or None in dated.cells[field]:
            return held  # reading the rows will name their faults
        if _counts_no_overtime(dated, field, calendar, is_planned):
            return held
        ids = {name: table.cells[name] for name in table.cells.keys() & {"id", "starts_with"}}
        table.cells = ids | {"start": dated.cells[field]}
        with_all = calendar.with_extra([each.period for each in self._offers])
        return _needed(ScheduleTable(table, schedule.ids), widest(), with_all, held)

    def _shown(self, periods: Sequence[Period]) -> str:
        return some_of([shown_period(period, self._calendar) for period in periods], 3)


def _is_own(table: Table) -> bool:
    return is_own_csv(table) or "exact_start" in table.cells


def _counts_no_overtime(table: Table, dates: str, calendar: Calendar, rows: list[bool]) -> bool:
    """Whether the starts are given in hours too, which keep step with the `dates` in some rows."""
    hours = "exact_start" if "exact_start" in table.cells else "start"
    if hours == dates or hours not in table.cells:
        return False
    stated, dated = (np.array(hours_of(table, each, calendar), float) for each in (hours, dates))
    return bool((abs(np.diff((stated - dated)[rows])) <= MINUTE).all())


def _needed(schedule: ScheduleTable, widest: Problem, calendar: Calendar, held: Choice) -> Choice:
    """The offers that a schedule's starts need, besides those `held`. The dearest go first."""
    index = {widest.orders.ids[order]: order for order in widest.open_orders.tolist()}
    written = read_rows(schedule, widest.orders, calendar)
    rows = [row for row in written.rows if row.id in index]
    sequence = np.array([index[row.id] for row in rows], np.int64)
    joins = np.array(joins_in(rows, written.unit), np.bool_)
    for position in bad_joins(lineup_of(widest, sequence, joins)):
        joins[position - len(widest.floor.started)] = False
    planned = timed(lineup_of(widest, sequence, joins), times_of(rows)[0])
    start, limits = planned.start, start_limits(planned)

    # For each rule and position: the hours to spare, and the start of the order that it waits for.
    spare = start - np.array(
        [np.maximum(limits["exclusive"], limits["changeover"]), limits["max_wip"]]
    )
    places = np.arange(len(start)) - np.array([[1], [min(widest.max_wip or 1, len(start))]])
    since = start[places.clip(0)]
    needed = set(held)
    for period in sorted(widest.overtime, key=lambda each: (-each.cost, -each.start)):
        if period.is_settled or period.number in held:
            continue
        length = period.end - period.start
        is_between = (since < period.end - MINUTE) & (period.end - MINUTE < start)
        if (spare[is_between] < length - written.unit).any():
            needed.add(period.number)
        else:
            spare[is_between] -= length
    return frozenset(needed)
