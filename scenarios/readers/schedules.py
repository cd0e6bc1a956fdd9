"""Reading someone's schedule, and checking it against the scenario's orders and line."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scenarios.readers.order_ids import side_table
from scenarios.readers.starts import read_starts
from scenarios.scenario import Scenario
from scenarios.tables.layouts import SCHEDULE
from scheduler.feasibility import Violation, find_violations, start_limits
from scheduler.schedule import Schedule
from scheduler.timing.rounding import unrounded_starts
from scheduler.timing.sequence import earliest_timing


class CheckedSchedule(NamedTuple):
    schedule: Schedule
    violations: list[Violation]
    path: Path
    notes: list[str]
    warnings: list[str]


def read_schedule(path: Path, scenario: Scenario) -> CheckedSchedule:
    """Unknown and repeated rows are left out and missing orders go last, so that it can be run."""
    table, ids = side_table(path, SCHEDULE, scenario)
    problem = scenario.problem
    index = {name: at for at, name in enumerate(problem.orders.ids)}
    processing = np.r_[problem.orders.processing, np.nan][
        [index.get(str(name), -1) for name in ids]
    ]
    start, not_before, unit = read_starts(table, scenario.calendar, processing)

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
    written = Schedule(problem, sequence, start, np.where(np.isnan(not_before), start, not_before))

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
    violations += find_violations(written, unit)

    postponed = start > np.max(list(start_limits(written).values()), axis=0) + unit
    if postponed.any():
        name = written.ids[postponed.argmax()]
        table.remarks.note(
            f"{name} starts later than its not_before and the line require, so it is held until"
            f" its start ({postponed.sum():,} in all)"
        )
    meant = _as_meant(written, unit, postponed)
    return CheckedSchedule(meant, violations, path, table.remarks.notes, table.remarks.warnings)


def _as_meant(written: Schedule, unit: float, postponed: np.ndarray) -> Schedule:
    start = unrounded_starts(written, unit)
    held_until_start = postponed | (abs(written.not_before - written.start) <= unit)
    not_before = np.where(held_until_start, start, written.not_before)
    return replace(written, start=start, earlier_permission=not_before)
