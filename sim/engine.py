"""What both engines are told: the line's rules, and the list that the floor works from."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.compiler.jit import record_type
from scheduler.model.penalty import INSTANT, excess
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule, started_schedule
from sim.settings import SimulationSettings

STARTED = record_type(
    [
        ("position", np.int64),
        ("start", np.float64),
        ("waiting", np.float64),
        ("exclusive_end", np.float64),  # read only if the order has left the section
        ("finish", np.float64),  # NaN while it runs
        ("hold", np.float64),  # what it still needs of the section, after those before it here
        ("tail", np.float64),  # what is left after that
        ("in_section", np.bool_),
    ],
)
"""An order that has started. `hold` and `tail` are shares of its processing time."""

DOWN_FROM, DOWN_UNTIL = range(2)
"""The columns of the scripted downtime."""


class LineRules(NamedTuple):
    """All that an engine needs to know of the line and its orders. Arrays are in file order."""

    exclusive: Floats
    head: Floats
    release: Floats
    """The later of release and pin, since a pin holds an order back under any policy."""
    setup: Floats
    family: Ints
    changeover: Floats
    max_wip: int
    """If the line has no limit, this is the number of orders."""
    downtime: Floats
    """A row for each scripted stop, sorted and without overlaps."""
    has_breakdowns: bool
    ages_when_idle: bool
    now: float
    tooled_for: int
    started: np.ndarray
    """STARTED records for the first positions, in the order in which they leave the section."""


class WorkList(NamedTuple):
    """A plan as the floor gets it: what runs next, from when, and with what. By position."""

    sequence: Ints
    not_before: Floats
    joined: Bools


class Runs(NamedTuple):
    """What happened, by replication and position."""

    start: Floats
    completion: Floats
    waiting: Floats
    """It has no columns if no orders start together."""
    busy_hours: Floats
    """By replication: the time that the section worked from now on, changeovers included."""


def empty_runs(replications: int, work: WorkList) -> Runs:
    shape = (replications, len(work.sequence))
    waiting = np.zeros(shape if work.joined.any() else (replications, 0))
    return Runs(np.empty(shape), np.empty(shape), waiting, np.empty(replications))


def line_rules(problem: Problem, settings: SimulationSettings | None = None) -> LineRules:
    """Describe a problem's line to the engines.

    Without settings, nothing disturbs the line but a stop that is already under way.
    """
    orders, table, floor = problem.orders, problem.changeover_table, problem.floor
    breakdowns = settings.breakdowns if settings else None
    downtime = settings.stops_in(problem) if settings else []
    return LineRules(
        exclusive=orders.exclusive,
        head=orders.shared_head,
        release=orders.ready,
        setup=orders.setup,
        family=table.family,
        changeover=table.hours,
        max_wip=problem.max_wip or len(orders),
        downtime=_merged([*downtime, (floor.now, floor.down_until)], floor.now),
        has_breakdowns=breakdowns is not None,
        ages_when_idle=breakdowns is not None and breakdowns.clock == "elapsed",
        now=float(floor.now),
        tooled_for=table.tooled_for,
        started=_started(started_schedule(problem)),
    )


def work_list(schedule: Schedule, policy: str) -> WorkList:
    """Hand a schedule to the floor. Under the policy `asap`, no order is held back."""
    not_before = schedule.not_before if policy == "planned" else np.zeros(len(schedule))
    return WorkList(schedule.sequence, not_before, schedule.joined)


def _started(schedule: Schedule) -> np.ndarray:
    """Describe what is left to do of each order in a schedule of started ones."""
    floor = schedule.problem.floor
    hold = excess(floor.remaining - (schedule.processing - schedule.hold))
    turns = np.argsort(hold, kind="stable")
    started = np.zeros(len(schedule), STARTED)
    started["position"] = np.arange(len(schedule))
    started["start"] = floor.start
    started["waiting"] = schedule.waiting
    started["exclusive_end"] = schedule.exclusive_end
    started["finish"] = floor.finish
    started["in_section"] = hold > 0
    started["hold"][turns] = np.diff(hold[turns], prepend=0.0) / schedule.processing[turns]
    started["tail"] = (floor.remaining - hold) / schedule.processing
    return started[turns]


def _merged(periods: list[tuple[float, float]], now: float) -> Floats:
    """Join the periods that touch or overlap, and cut off what is past."""
    merged: list[list[float]] = []
    for start, end in sorted(periods):
        if merged and start <= merged[-1][DOWN_UNTIL] + INSTANT:
            merged[-1][DOWN_UNTIL] = max(merged[-1][DOWN_UNTIL], end)
        elif end > max(start, now):
            merged.append([max(start, now), end])
    return np.array(merged, dtype=np.float64).reshape(-1, 2)
