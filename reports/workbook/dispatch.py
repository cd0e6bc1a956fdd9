"""The schedule as a list for the floor: by day and shift, with the changeovers between orders."""

from collections import defaultdict
from datetime import datetime, timedelta

import numpy as np

from reports.data.carried import carried_columns
from reports.record import RunRecord
from reports.words.formats import dates, duration, nearest_minute, times
from reports.workbook.printing import EXACT, NUMBER, TEXT, WHOLE, Column, Interlude, times_column

PRINTED_CARRIED = 5
"""More of the user's columns would shrink the page past reading; they stand beside it."""


def dispatch_columns(record: RunRecord) -> list[Column]:
    """Finished orders are left out."""
    left = np.flatnonzero(~record.schedule.finished).tolist()
    return [
        column._replace(values=[column.values[at] for at in left]) for column in _columns(record)
    ]


def _columns(record: RunRecord) -> list[Column]:
    schedule, changeovers = record.schedule, record.schedule.changeovers
    families = [schedule.problem.orders.families[order] for order in schedule.sequence]
    first = [Column("#", range(1, len(families) + 1), WHOLE), Column("Order", schedule.ids, TEXT)]
    own = []
    if schedule.problem.floor.running.any():
        own.append(Column("Status", schedule.statuses, TEXT))
    if schedule.joined.any():
        own.append(Column("Starts with", schedule.starts_with, TEXT))
    if any(families):
        own.append(Column("Family", families, TEXT))
    if changeovers.any():
        own.append(Column("Changeover (h)", changeovers.tolist(), NUMBER))
    if (schedule.not_before != schedule.start).any():
        own.append(times_column(record, "Not before", schedule.not_before, closing=False))
    own += [
        times_column(record, "Start", schedule.start, closing=False),
        times_column(record, "Finish", schedule.completion),
        times_column(record, "Due", schedule.due),
        Column("Processing (h)", schedule.processing.tolist(), NUMBER),
    ]
    # What is shown is rounded. These let the sheet be read back exactly.
    exact = [
        Column("Exact start", schedule.start.tolist(), EXACT, printed=False, hidden=True),
        Column("Exact not before", schedule.not_before.tolist(), EXACT, printed=False, hidden=True),
    ]
    carried = carried_columns(
        record.carried, schedule.sequence, (column.title for column in first + own)
    )
    theirs = [
        Column(header, texts, TEXT, printed=at < PRINTED_CARRIED)
        for at, (header, texts) in enumerate(carried.items())
    ]
    return [*first, *theirs[:PRINTED_CARRIED], *own, *theirs[PRINTED_CARRIED:], *exact]


def dispatch_interludes(record: RunRecord) -> dict[int, list[Interlude]]:
    """Each step stands under the shift in which it begins."""
    schedule, calendar = record.schedule, record.calendar
    families = [None, *(schedule.problem.orders.families[order] for order in schedule.sequence)]
    tooled_for = families[:-1]
    if schedule.problem.floor.family and schedule.started < len(schedule):
        tooled_for[schedule.started] = schedule.problem.floor.family
    hours = schedule.changeovers * (np.arange(len(schedule)) >= schedule.started)
    freed, row_of = schedule.section_free[:-1], (~schedule.finished).cumsum() - 1
    steps = np.column_stack([freed, schedule.start]).ravel()
    moments = dates(steps, calendar) if calendar else [None] * len(steps)
    begins = times(freed, calendar)

    interludes, shift = defaultdict(list), None
    for step, when in enumerate(moments):
        position, is_order = divmod(step, 2)
        if schedule.finished[position] or not (is_order or hours[position]):
            continue
        if calendar and when and (current := calendar.shift_at(when)) != shift:
            interludes[int(row_of[position])].append(
                Interlude(_shift_title(*(shift := current)), is_heading=True)
            )
        if not is_order:
            before, after = tooled_for[position], families[position + 1]
            what = (
                "Setup"
                if not after or before == after
                else f"Changeover {f'from {before} ' if before else ''}to {after}"
            )
            start = f"{nearest_minute(when):%H:%M}" if when else f"hour {begins[position]}"
            interludes[int(row_of[position])].append(
                Interlude(f"{what}: {duration(hours[position])}, from {start}")
            )
    return interludes


def _shift_title(begin: datetime, end: datetime) -> str:
    whole_day = end - begin == timedelta(days=1) and begin.time() == datetime.min.time()
    return f"{begin:%A %d %B %Y}" + ("" if whole_day else f", {begin:%H:%M}–{end:%H:%M}")
