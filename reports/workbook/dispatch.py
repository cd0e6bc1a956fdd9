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
    schedule = record.schedule
    families = [schedule.problem.orders.families[order] for order in schedule.sequence]
    changeovers = schedule.problem.changeovers_before(schedule.sequence)
    first = [Column("#", range(1, len(families) + 1), WHOLE), Column("Order", schedule.ids, TEXT)]
    own = []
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
    hours = schedule.problem.changeovers_before(schedule.sequence)
    freed = np.r_[0.0, schedule.exclusive_end[:-1]]
    steps = np.column_stack([freed, schedule.start]).ravel()
    moments = dates(steps, calendar) if calendar else [None] * len(steps)
    begins = times(freed, calendar)

    interludes, shift = defaultdict(list), None
    for step, when in enumerate(moments):
        position, is_order = divmod(step, 2)
        if not (is_order or hours[position]):
            continue
        if calendar and when and (current := calendar.shift_at(when)) != shift:
            interludes[position].append(
                Interlude(_shift_title(*(shift := current)), is_heading=True)
            )
        if not is_order:
            before, after = families[position : position + 2]
            what = (
                "Setup"
                if not after or before == after
                else f"Changeover {f'from {before} ' if before else ''}to {after}"
            )
            start = f"{nearest_minute(when):%H:%M}" if when else f"hour {begins[position]}"
            interludes[position].append(
                Interlude(f"{what}: {duration(hours[position])}, from {start}")
            )
    return interludes


def _shift_title(begin: datetime, end: datetime) -> str:
    whole_day = end - begin == timedelta(days=1) and begin.time() == datetime.min.time()
    return f"{begin:%A %d %B %Y}" + ("" if whole_day else f", {begin:%H:%M}–{end:%H:%M}")
