"""What both engines are told: the line's rules, and the list that the floor works from."""

from typing import NamedTuple

import numpy as np

from scheduler.penalty import INSTANT
from scheduler.problem import Floats, Ints, Problem
from scheduler.schedule import Schedule
from sim.settings import SimulationSettings


class LineRules(NamedTuple):
    """Arrays are by order, in file order."""

    exclusive: Floats
    release: Floats
    setup: Floats
    family: Ints
    changeover: Floats
    max_wip: int
    """The number of orders where there is no limit."""
    downtime: Floats
    """Rows of start and end, in order and apart."""
    has_breakdowns: bool
    ages_when_idle: bool

    def undisturbed(self) -> "LineRules":
        return self._replace(downtime=self.downtime[:0], has_breakdowns=False)


class WorkList(NamedTuple):
    """Arrays are by position."""

    sequence: Ints
    not_before: Floats


class Runs(NamedTuple):
    """What happened, by replication and position."""

    start: Floats
    completion: Floats
    busy_hours: Floats
    """By replication: the time that the section worked, changeovers included."""


def empty_runs(replications: int, orders: int) -> Runs:
    shape = (replications, orders)
    return Runs(np.empty(shape), np.empty(shape), np.empty(replications))


def line_rules(problem: Problem, settings: SimulationSettings) -> LineRules:
    orders, breakdowns = problem.orders, settings.breakdowns
    return LineRules(
        orders.exclusive,
        orders.release,
        orders.setup,
        *problem.changeover_table,
        max_wip=problem.max_wip or len(orders),
        downtime=_merged(settings.downtime),
        has_breakdowns=breakdowns is not None,
        ages_when_idle=breakdowns is not None and breakdowns.clock == "elapsed",
    )


def work_list(schedule: Schedule, policy: str) -> WorkList:
    waits = policy == "planned"
    return WorkList(schedule.sequence, schedule.not_before if waits else 0 * schedule.start)


def _merged(periods: tuple[tuple[float, float], ...]) -> Floats:
    merged: list[list[float]] = []
    for start, end in sorted(periods):
        if merged and start <= merged[-1][1] + INSTANT:
            merged[-1][1] = max(merged[-1][1], end)
        elif end > max(start, 0.0):
            merged.append([max(start, 0.0), end])
    return np.array(merged, dtype=np.float64).reshape(-1, 2)
