"""The plan that the floor was following."""

from collections.abc import Collection

import numpy as np

from scenarios.keys.schema import PlanKeys
from scenarios.readers.schedule_rows import ScheduleRow, ScheduleRows, joins_in, times_of
from scenarios.state.overtime import end_of_freeze
from scheduler.errors import refusal
from scheduler.messages import Fix, phrase
from scheduler.model.overtime import Choice
from scheduler.model.problem import Problem
from scheduler.model.state import Previous


def previous_of(
    written: ScheduleRows,
    problem: Problem,
    keys: PlanKeys,
    not_cancelled: Collection[str],
    paused: Collection[str],
    overtime: Choice,
) -> Previous:
    """The previous plan from its rows. `not_cancelled` has the ids still listed, or done."""
    orders, now_hour = problem.orders, problem.floor.now
    afresh = [Fix("Plan afresh, without it", {"state.previous": None}, drops_input=True)]
    if np.isnan([row.start for row in written.rows]).any():
        cause = "a previous plan needs each order's start"
        raise refusal("no_starts", written.remarks.file, cause, "", afresh)
    index = {name: at for at, name in enumerate(orders.ids)}
    rows = [row for row in written.rows if row.id in index]
    if not rows and not any(row.id in not_cancelled for row in written.rows):
        cause = "it has none of the orders, so all count as new"
        written.remarks.warn("previous_unrelated", cause, phrase("check `state.previous`"), afresh)
    if len(written.rows) < len(written.ids):
        written.remarks.warn(
            "repeated_id", "an id is in several rows, and the first is used", "remove the others"
        )
    started = set(problem.floor.started.tolist())

    def has_lost_its_place(row: ScheduleRow) -> bool:
        had_started = row.status in ("running", "finished") and index[row.id] not in started
        return had_started or (row.id in paused and row.status != "paused" and row.start < now_hour)

    reopened = tuple(index[row.id] for row in rows if has_lost_its_place(row))
    rows = [row for row in rows if not has_lost_its_place(row)]
    sequence = np.array([index[row.id] for row in rows], np.int64)
    start, not_before = np.full((2, len(orders)), np.nan)
    start[sequence], not_before[sequence] = times_of(rows)
    return Previous(
        sequence,
        np.array(joins_in(rows, written.unit), np.bool_),
        start,
        np.fmin(not_before, start),
        dropped=tuple(
            row.id
            for row in written.rows
            if row.id not in index and row.id not in not_cancelled and row.status != "finished"
        ),
        frozen_until=end_of_freeze(problem, keys.freeze) if keys.freeze else -np.inf,
        change_cost=keys.change_cost,
        reopened=reopened,
        overtime=overtime,
    )
