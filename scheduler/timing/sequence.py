"""The cheapest start times for a fixed lineup; among equally cheap ones, the earliest."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.compiler.jit import kernel, subroutine
from scheduler.model.lineup import Lineup
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from scheduler.slots.convert import line_of, schedule_of, slots_in, slots_of
from scheduler.slots.costs import span_cost
from scheduler.slots.records import JOINED, Line, Records
from scheduler.slots.spacing import earliest_start
from scheduler.timing.chain import KINK, KINKS_PER_ORDER, time_chain
from scheduler.timing.closure import NODE
from scheduler.timing.network import refine_timing


class Workspace(NamedTuple):
    """The working memory of the timing kernels."""

    kinks: Records
    nodes: Records | None
    """None where `max_wip` cannot bind, which compiles the refinement out."""


def cheapest_timing(lineup: Lineup, settings: PlanSettings | None = None) -> Schedule:
    """Give a lineup its cheapest start times, among those that overrun hard limits least.

    Fines and the wall clock need harmless idle time. For the one case that is then not exact, see
    `is_exact`.
    """
    slots = slots_of(lineup)
    time_slots(slots, line_of(lineup.problem, settings))
    return schedule_of(lineup.problem, slots)


def is_exact(line: Line) -> bool:
    """Whether timing finds the cheapest starts.

    It weighs a cost of change against earliness in working hours, so on the wall clock it may miss
    that a small move over a break saves a whole night.
    """
    if not (line.extras and line.surcharges and line.idle_can_pay):
        return True
    return not (line.surcharges.jump_while_early and line.extras.has_change_cost)


def earliest_timing(lineup: Lineup, not_before: Floats | None = None) -> Schedule:
    """Start every open order as soon as the line and its `not_before` time allow."""
    slots = slots_of(lineup)
    if not_before is not None:
        slots["start"] = lineup.group_max(not_before)[lineup.started :] + slots["wait"]
    _delay_until_feasible(slots, line_of(lineup.problem))
    return schedule_of(lineup.problem, slots)


def held_until(lineup: Lineup, not_before: Floats, settings: PlanSettings) -> Schedule:
    """Hold orders to `not_before` times, and start each as soon as it then can.

    A time that would break a hard limit, or the rule on idle time, is first cut back. The schedule
    keeps the times as its own `not_before`.
    """
    not_before = lineup.group_max(not_before).clip(0)
    schedule = earliest_timing(lineup, not_before)
    if settings.harmless or lineup.problem.orders.has_limit.any():
        not_before = np.minimum(not_before, brought_forward(schedule, settings).start)
        schedule = earliest_timing(lineup, not_before)
    not_before[: lineup.started] = schedule.start[: lineup.started]
    return replace(schedule, explicit_not_before=not_before)


def brought_forward(schedule: Schedule, settings: PlanSettings) -> Schedule:
    """Move starts earlier, by the least that keeps the hard limits and the rule on idle time."""
    # Harmless idle time gives the line its terms, whatever else the problem has.
    line = line_of(
        schedule.problem, settings if settings.harmless else PlanSettings(idle="harmless")
    )
    assert line.extras
    terms, slots = line.extras.terms, slots_in(schedule)[: len(schedule) - schedule.started]
    allowed = terms["latest" if settings.harmless else "last_start"][slots["order"]]
    # Make each present start a target that may not be passed, and charge for every hour before it.
    terms["latest"][slots["order"]] = np.minimum(allowed, slots["start"])
    terms[["window", "change_cost"]] = 0.0
    slots["target"], slots["earliness_cost"] = slots["start"], 1.0
    time_slots(slots, line)
    return schedule_of(schedule.problem, slots)


def time_slots(slots: Records, line: Line, first: int = 0) -> float:
    """Give the slots from `first` on their cheapest starts, as if alone. Return their cost."""
    cost = _time_from(slots, first, line, workspace(len(slots), line))
    if first == 0:
        _delay_until_feasible(slots, line)  # undo rounding in the last digit
    return cost


def workspace(size: int, line: Line) -> Workspace:
    """Allocate the working memory for timing up to `size` slots."""
    nodes = None if line.leaving is None else np.empty(size + 1, NODE)
    return Workspace(np.empty(KINKS_PER_ORDER * size, KINK), nodes)


@subroutine
def time_span(slots: Records, span: tuple[int, int], line: Line, memory: Workspace) -> int:
    """Time a span of whole groups as if it held the only orders. Return the passes made.

    The result is exact. It takes O(n log n), and about O(n) more for each pass under `max_wip`.
    """
    if time_chain(slots, span, line, memory.kinks):
        return 1
    return 1 + refine_timing(slots, span, line, memory.nodes)


@kernel
def _time_from(slots: Records, first: int, line: Line, memory: Workspace) -> float:
    time_span(slots, (first, len(slots)), line, memory)
    return span_cost(slots, first, len(slots), line)


@kernel
def _delay_until_feasible(slots: Records, line: Line) -> None:
    """Delay each slot until the line allows it, in O(n). No group moves earlier."""
    for position in range(len(slots)):
        slot, earliest = slots[position], earliest_start(slots, position, line, 0)
        slot.start = earliest if slot.role == JOINED else max(slot.start, earliest)
