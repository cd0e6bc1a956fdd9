"""Reading someone's schedule, and checking it against the scenario's orders and line."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from scenarios.fixes import offering_fixes, with_working_fixes
from scenarios.keys.document import Document
from scenarios.readers.bought import BoughtOvertime
from scenarios.readers.schedule_rows import (
    ScheduleRow,
    ScheduleTable,
    joins_in,
    open_schedule,
    read_rows,
    times_of,
)
from scenarios.scenario import Scenario, build_without_fixes
from scenarios.state.previous import previous_of
from scheduler.arrays import Bools
from scheduler.messages import Message, Words, joined
from scheduler.model.feasibility import Violation, bad_joins, find_violations, start_limits
from scheduler.model.lineup import Lineup, lineup_of
from scheduler.model.overtime import choice_of
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule, timed
from scheduler.model.settings import PlanSettings
from scheduler.model.state import Previous
from scheduler.timing.rounding import unrounded_starts
from scheduler.timing.sequence import earliest_timing


class CheckedSchedule(NamedTuple):
    """Someone's schedule in a form that can be run, and the rules that it breaks as written."""

    schedule: Schedule
    violations: list[Violation]
    path: Path
    messages: Sequence[Message]


def read_schedule(path: Path, scenario: Scenario) -> CheckedSchedule:
    """Read a schedule's file, and check it against the scenario.

    So that it can be run, unknown and repeated rows are left out and missing orders go last. A
    missing order that has a rejection cost is rejected. Started orders stay as they are.
    """

    def reread(document: Document) -> Sequence[Message]:
        return _checked(path, build_without_fixes(document)).messages

    with offering_fixes(scenario.document, reread):
        checked = _checked(path, scenario)
    return checked._replace(
        messages=with_working_fixes(checked.messages, scenario.document, reread)
    )


def as_previous(path: Path, scenario: Scenario) -> Previous:
    """A schedule's file as the scenario's previous plan, from which moves cost nothing.

    Its hours are those of the overtime that it buys.
    """
    opened, scenario = _opened(path, scenario)
    problem, history = scenario.problem, scenario.history
    written = read_rows(opened, problem.orders, scenario.calendar)
    previous = previous_of(
        written,
        problem,
        scenario.keys.plan,
        history.ids_off_plan,
        history.paused,
        choice_of(problem),
    )
    return replace(previous, change_cost=0.0)


def _opened(path: Path, scenario: Scenario) -> tuple[ScheduleTable, Scenario]:
    """A schedule's table, and the scenario with the overtime that it buys."""
    keys, regular = scenario.keys, scenario.clock.regular
    opened = open_schedule(path, keys, scenario.problem.orders.ids, scenario.history.ids_off_plan)
    if not (keys.calendar and regular):
        return opened, scenario
    bought = BoughtOvertime(keys.calendar, regular, scenario.overtime.offers, scenario.now)
    return opened, scenario.with_overtime(bought.of(opened, lambda: scenario.widest.problem))


def _checked(path: Path, scenario: Scenario) -> CheckedSchedule:
    """Do the work of `read_schedule`, without trying any fix."""
    opened, scenario = _opened(path, scenario)
    problem, off_plan = scenario.problem, scenario.history.ids_off_plan
    rows, ids, unit, remarks = read_rows(opened, problem.orders, scenario.calendar)
    ids = [name for name in ids if name not in off_plan]
    index = {problem.orders.ids[order]: order for order in problem.open_orders.tolist()}
    rows, listed = [row for row in rows if row.id in index], set(ids)
    missing = [
        ScheduleRow(name, np.nan, np.nan, None)
        for name, order in index.items()
        if name not in listed and np.isnan(problem.orders.rejection_cost[order])
    ]
    rows += missing
    lineup, violations = _lineup(problem, [index[row.id] for row in rows], rows, unit)
    written = _as_written(lineup, rows)

    violations += [
        Violation(row.id, "missing", f"{row.id} is not in the schedule; it is run last")
        for row in missing
    ]
    violations += [*_stray_rows(ids, problem), *find_violations(written, unit)]

    postponed = _postponed(written, unit)
    if postponed.any():
        remarks.note(
            "held_until_start",
            f"{written.ids[postponed.argmax()]} starts later than its not_before and the line"
            f" require, so it is held until its start ({postponed.sum():,} in all)",
        )
    meant = _as_meant(written, unit, postponed, scenario.plan)
    return CheckedSchedule(meant, violations, path, remarks.messages)


def _as_written(lineup: Lineup, rows: Sequence[ScheduleRow]) -> Schedule:
    """Time a lineup as its rows say. A row with no start begins as early as it can."""
    start, not_before = times_of(rows)
    asked = timed(lineup, np.nan_to_num(np.fmax(start, not_before)))
    earliest = earliest_timing(lineup, asked.start).start[lineup.started :]
    start = np.where(np.isnan(start), earliest, start)
    written = timed(lineup, start, np.where(np.isnan(not_before), start, not_before))
    return replace(written, start=written.start[lineup.leader])


def _postponed(written: Schedule, unit: float) -> Bools:
    """Which open orders start later than their not-before time and the line's rules require."""
    allowed = written.group_max(np.max(list(start_limits(written).values()), axis=0))
    is_open = np.arange(len(written)) >= written.started
    return (written.start > allowed + unit) & is_open


def _lineup(
    problem: Problem, orders: list[int], rows: list[ScheduleRow], unit: float
) -> tuple[Lineup, list[Violation]]:
    """Form the rows' groups. An order that cannot join its group runs alone, as a violation."""
    sequence, joins = np.array(orders, np.int64), np.array(joins_in(rows, unit), np.bool_)
    started = {problem.orders.ids[order] for order in problem.floor.started}
    causes: dict[int, Words] = {
        at: "it must have that order's start, and follow it"
        for at, row in enumerate(rows)
        if row.starts_with and not joins[at] and row.starts_with not in started
    }
    for position, cause in bad_joins(lineup_of(problem, sequence, joins)).items():
        joins[position - len(started)], causes[position - len(started)] = False, cause
    return lineup_of(problem, sequence, joins), [
        _bad_join(rows[at], causes[at]) for at in sorted(causes)
    ]


def _bad_join(row: ScheduleRow, cause: Words) -> Violation:
    what = f"{row.id} cannot start with {row.starts_with}: "
    return Violation(row.id, "starts_with", joined(what, cause))


def _stray_rows(ids: Sequence[str | None], problem: Problem) -> Iterator[Violation]:
    known = set(problem.orders.ids)
    for name, count in Counter(map(str, ids)).items():
        if name not in known:
            yield Violation(name, "unknown", f"{name} is not an order of the scenario")
        elif count > 1:
            yield Violation(name, "repeated", f"{name} is in {count} rows; the first is used")


def _as_meant(written: Schedule, unit: float, postponed: Bools, settings: PlanSettings) -> Schedule:
    """Undo the rounding of a schedule's starts, and hold postponed orders until theirs."""
    start = unrounded_starts(written, unit, settings)
    held_until_start = postponed | (abs(written.not_before - written.start) <= unit)
    not_before = np.where(held_until_start, start, written.not_before)
    return replace(written, start=start, explicit_not_before=not_before)
