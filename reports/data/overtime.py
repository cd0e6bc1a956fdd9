"""The overtime that a plan buys, as dates."""

from datetime import datetime

import numpy as np

from reports.record import RunRecord
from reports.words.formats import iso
from scheduler.arrays import Ints
from scheduler.model.penalty import INSTANT
from scheduler.model.problem import Overtime


def period_dates(record: RunRecord, period: Overtime) -> tuple[datetime, datetime]:
    """When a bought period begins and ends."""
    assert record.calendar, "overtime is offered by a calendar"
    (start,) = record.calendar.dates([period.start])
    (end,) = record.calendar.dates([period.end], closing=True)
    return start, end


def overtime_cells(record: RunRecord, positions: Ints) -> list[str | None]:
    """A schedule's column `overtime`, from which it is read back, for the rows at `positions`.

    A period stands with the first order that completes after it begins, or else with the last.
    """
    if not len(positions):
        return []
    cells: list[list[str]] = [[] for _ in positions]
    reached = np.maximum.accumulate(record.schedule.completion[positions])
    for period in record.overtime:
        row = min(int(reached.searchsorted(period.start + INSTANT, "right")), len(cells) - 1)
        start, end = period_dates(record, period)
        cells[row].append(f"{iso(start)}/{iso(end)}")
    return ["; ".join(periods) or None for periods in cells]
