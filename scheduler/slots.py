"""The planner's arithmetic of the line, on the records that its kernels share.

A slot is one position of a sequence: the order in it, that order's numbers and its start.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from scheduler.jit import inlined, kernel, record_type, subroutine
from scheduler.penalty import marginal_penalty, penalty
from scheduler.problem import FRESH_LINE, Floats, Ints, Problem
from scheduler.schedule import Schedule

Record: TypeAlias = Any
Records: TypeAlias = Any
"""A structured array. Kernels read its fields as attributes."""

SLOT = record_type(
    [
        ("order", np.uint32),
        ("family", np.uint32),
        ("processing", np.float64),
        ("hold", np.float64),  # hours until another order may start, changeovers aside
        ("changeover_lead", np.float64),  # hours of the hold in which a changeover can run
        ("setup", np.float64),
        ("target", np.float64),  # the start that completes the order just on time
        ("release", np.float64),
        ("earliness_cost", np.float64),
        ("tardiness_cost", np.float64),
        ("start", np.float64),
    ],
)


class Line(NamedTuple):
    """What kernels know of a problem besides its orders."""

    changeover: Floats
    has_changeovers: bool
    max_wip: int
    """0 where no limit can bind. A limit of 1 is 0 too: it is built into the slots' holds."""
    quadratic: bool
    pin_first: bool
    """Whether the first order must start as early as it can."""


def line_of(problem: Problem, pin_first: bool = False) -> Line:
    hours = problem.changeover_table.hours
    limit = problem.max_wip or 0
    if limit < 2 or not _can_reach_wip(problem, limit + 1):
        limit = 0
    return Line(
        hours, bool(hours.any() or problem.orders.setup.any()), limit, problem.quadratic, pin_first
    )


def _can_reach_wip(problem: Problem, wip: int) -> bool:
    """Whether the longest tail outlasts enough of the shortest exclusive parts."""
    orders = problem.orders
    holds = orders.exclusive * orders.processing
    longest_tail = (orders.processing - holds).max()
    return wip <= len(orders) and bool(longest_tail > np.sort(holds)[: wip - 2].sum())


def slots_of(problem: Problem, sequence: Ints) -> Records:
    orders = problem.orders
    slots = np.zeros(len(sequence), SLOT)
    slots["order"] = sequence
    slots["family"] = problem.changeover_table.family[sequence]
    slots["processing"] = orders.processing[sequence]
    in_section = orders.exclusive[sequence] * slots["processing"]
    slots["hold"] = slots["processing"] if problem.max_wip == 1 else in_section
    slots["changeover_lead"] = slots["hold"] - in_section
    slots["setup"] = orders.setup[sequence]
    slots["target"] = orders.due[sequence] - slots["processing"]
    slots["release"] = orders.release[sequence]
    slots["earliness_cost"] = orders.earliness_cost[sequence]
    slots["tardiness_cost"] = orders.tardiness_cost[sequence]
    return slots


def slots_in(schedule: Schedule) -> Records:
    slots = slots_of(schedule.problem, schedule.sequence)
    slots["start"] = schedule.start
    return slots


def schedule_of(problem: Problem, slots: Records) -> Schedule:
    return Schedule(problem, slots["order"].astype(np.int64), slots["start"].copy())


@inlined
def cost_at(slot: Record, start: float, line: Line) -> float:
    return penalty(start - slot.target, slot.earliness_cost, slot.tardiness_cost, line.quadratic)


@subroutine
def span_cost(slots: Records, first: int, end: int, line: Line) -> float:
    total = 0.0
    for position in range(first, end):
        total += cost_at(slots[position], slots[position].start, line)
    return total


@inlined
def slope_at(slot: Record, start: float, line: Line) -> float:
    lateness = start - slot.target
    return marginal_penalty(lateness, slot.earliness_cost, slot.tardiness_cost, line.quadratic)


@inlined
def changeover_wait(first: Record, second: Record, line: Line) -> float:
    """How long the changeover between two orders outlasts the first one's hold."""
    return max(
        line.changeover[first.family, second.family] + second.setup - first.changeover_lead, 0.0
    )


@inlined
def spacing(first: Record, second: Record, line: Line) -> float:
    """The least time between the starts of two consecutive orders."""
    return first.hold + (changeover_wait(first, second, line) if line.has_changeovers else 0.0)


@inlined
def first_changeover(slot: Record, line: Line) -> float:
    return line.changeover[FRESH_LINE, slot.family] + slot.setup


@inlined
def opening_start(slot: Record, line: Line) -> float:
    """The earliest start of an order that comes first."""
    return max(slot.release, first_changeover(slot, line))


@inlined
def line_ready(slots: Records, position: int, line: Line, first: int) -> float:
    """When the orders from `first` up to `position` let the one in `position` start."""
    if position == first:
        return first_changeover(slots[0], line) if first == 0 else 0.0
    previous = slots[position - 1]
    ready = previous.start + spacing(previous, slots[position], line)
    if 0 < line.max_wip <= position - first:
        leaving = slots[position - line.max_wip]
        ready = max(ready, leaving.start + leaving.processing)
    return ready


@inlined
def earliest_start(slots: Records, position: int, line: Line, first: int) -> float:
    return max(slots[position].release, line_ready(slots, position, line, first))


@kernel
def delay_until_feasible(slots: Records, line: Line) -> None:
    """Delay each order by the least that obeys the line's rules."""
    for position in range(len(slots)):
        slots[position].start = max(slots[position].start, earliest_start(slots, position, line, 0))
