"""Reading someone's schedule, and checking it against the scenario's orders and line."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scenarios.scenario import Scenario
from scenarios.tables.headers import SCHEDULE, Layout
from scenarios.tables.locate import read_table
from scenarios.tables.table import Table
from scheduler.feasibility import TOLERANCE, Violation, find_violations
from scheduler.problem import Floats
from scheduler.schedule import Schedule
from scheduler.timing.sequence import earliest_timing

DATE_TOLERANCE = 1.001 / 3600
"""Dates are given to the second."""


class CheckedSchedule(NamedTuple):
    schedule: Schedule
    violations: list[Violation]
    notes: list[str]


def side_table(path: Path, layout: Layout, scenario: Scenario) -> tuple[Table, list[str | None]]:
    """A table about the scenario's orders, and the id in each of its rows."""
    table = read_table(path, layout, getattr(scenario.keys, layout.key))
    table.usual_date_order = getattr(scenario.keys.orders, "date_order", None)
    table.require("id")
    # Some programs write the id 17 as 17.0.
    known = scenario.problem.orders.ids
    meant = {f"{name}.0": name for name in known if name.isdecimal()} | {
        name: name for name in known
    }
    return table, [name and meant.get(name, name) for name in table.texts("id")]


def read_schedule(path: Path, scenario: Scenario) -> CheckedSchedule:
    """Unknown and repeated rows are left out and missing orders go last, so that it can be run."""
    table, ids = side_table(path, SCHEDULE, scenario)
    problem, calendar = scenario.problem, scenario.calendar
    field = "start" if "start" in table.cells else "start_at"
    timed = any(cell is not None for cell in table.column(field))
    if timed:
        table.require(field)
    start = np.array(table.times(field, calendar), dtype=np.float64)
    not_before = np.array(table.times("not_before", calendar), dtype=np.float64)
    table.check()
    _note_doubts(table, field, start, scenario)

    index = {name: at for at, name in enumerate(problem.orders.ids)}
    first_row = {name: row for row, name in reversed(list(enumerate(ids))) if name in index}
    rows = np.array(sorted(first_row.values()), dtype=np.int64)
    rows = rows[np.argsort(start[rows], kind="stable")]
    missing = [name for name in index if name not in first_row]
    sequence = np.array([index[name] for name in [*(str(ids[row]) for row in rows), *missing]])

    start, not_before = (
        np.r_[times[rows], [np.nan] * len(missing)] for times in (start, not_before)
    )
    earliest = earliest_timing(problem, sequence, np.nan_to_num(np.fmax(start, not_before))).start
    start = np.where(np.isnan(start), earliest, start)
    schedule = Schedule(problem, sequence, start, np.where(np.isnan(not_before), start, not_before))

    tolerance = DATE_TOLERANCE if table.has_dates(field, calendar) else TOLERANCE
    violations = [
        Violation(name, "missing", f"{name} is not in the schedule; it is run last")
        for name in missing
    ]
    for name, count in Counter(map(str, ids)).items():
        if name not in index:
            violations.append(Violation(name, "unknown", f"{name} is not an order of the scenario"))
        elif count > 1:
            violations.append(
                Violation(name, "repeated", f"{name} is in {count} rows; the first is used")
            )
    return CheckedSchedule(schedule, violations + find_violations(schedule, tolerance), table.notes)


def _note_doubts(table: Table, field: str, start: Floats, scenario: Scenario) -> None:
    calendar = scenario.calendar
    if np.isnan(start).all():
        table.note("there are no starts, so the rows run in order, as early as possible")
    elif calendar and table.has_dates(field, calendar):
        moments = enumerate(table.moments(field))
        if rows := [row for row, when in moments if when and calendar.is_off_shift(when)]:
            table.notes.append(
                f"{table.source.place(rows[0], field)}: this start is off shift, and counts from"
                f" when work resumes ({len(rows):,} in all)"
            )
    if calendar and field == "start" and "start_at" in table.cells:
        dated = np.array(table.times("start_at", calendar), dtype=np.float64)
        if len(differing := np.flatnonzero(abs(dated - start) > DATE_TOLERANCE)):
            table.notes.append(
                f"{table.source.place(int(differing[0]), 'start_at')}: it differs from start, which"
                " is used; to go by the dates, delete the columns start and not_before"
            )
