"""What a slot costs: a function of its start, and fixed costs of its place.

That function is convex, unless the line has surcharges: see `jumps`.
"""

from typing import NamedTuple

import numpy as np

from scheduler.compiler.jit import inlined, subroutine
from scheduler.model.penalty import (
    INSTANT,
    earliness_penalty,
    excess,
    marginal_change_penalty,
    marginal_penalty,
    tardiness_curvature,
    tardiness_penalty,
    tardiness_slope,
)
from scheduler.model.problem import FRESH_LINE
from scheduler.slots.jumps import cost_with_jumps, next_break, past_jump, slope_between_jumps
from scheduler.slots.records import JOINED, REJECTED, Extras, Line, Record, Records, Surcharges


class Kinks(NamedTuple):
    """The starts, besides its target, at which a slot's cost changes slope."""

    window_start: float
    """An earlier start pays for earliness."""
    previous_start: float
    change_cost: float
    """The cost of each hour away from `previous_start`."""


class Piece(NamedTuple):
    """A stretch of a convex cost with no kink in it: a line or a parabola."""

    slope: float
    curvature: float
    kink: float
    """Where the stretch ends."""


@inlined
def kinks_of(slot: Record, extras: Extras | None) -> Kinks:
    if extras is None:
        return Kinks(slot.target, slot.target, 0.0)
    terms = extras.terms[slot.order]
    return Kinks(slot.target - terms.window, terms.previous_start + slot.wait, terms.change_cost)


@inlined
def limits_of(slot: Record, extras: Extras | None) -> tuple[float, float]:
    """The last start that keeps the order's `finish_by`, and the last that keeps its pin."""
    if extras is None:
        return np.inf, np.inf
    terms = extras.terms[slot.order]
    return terms.last_start, terms.pin + slot.wait


@inlined
def latest_start(slot: Record, extras: Extras | None) -> float:
    """The start past which idle time may not delay a slot."""
    if extras is None:
        return np.inf
    terms = extras.terms[slot.order]
    return min(terms.latest, terms.pin + slot.wait)


@inlined
def own_cost(slot: Record, start: float, line: Line) -> float:
    """What a slot pays at `start` for being early or late, for waiting and for change."""
    return _own_cost(slot, start, line.quadratic, line.extras, line.surcharges)


@inlined
def _own_cost(
    slot: Record,
    start: float,
    quadratic: bool,
    extras: Extras | None,
    surcharges: Surcharges | None,
) -> float:
    window_start, previous, change_cost = kinks_of(slot, extras)
    if surcharges is None:
        cost = tardiness_penalty(max(start - slot.target, 0.0), slot.tardiness_cost, quadratic)
        cost += earliness_penalty(max(window_start - start, 0.0), slot.earliness_cost)
    else:
        cost = cost_with_jumps(slot, start, quadratic, surcharges)
    if extras is None:
        return cost
    waiting = extras.terms[slot.order].waiting_cost * slot.wait
    return cost + (change_cost * abs(start - previous) + waiting)


@inlined
def cost_at(slot: Record, start: float, line: Line) -> float:
    """What a slot pays at `start`, including the price of overrunning its hard limits."""
    return own_cost(slot, start, line) + _overrun_cost(slot, start, line.extras)


@inlined
def _overrun_cost(slot: Record, start: float, extras: Extras | None) -> float:
    if extras is None:
        return 0.0
    finish, pin = limits_of(slot, extras)
    return extras.overrun_price * (excess(max(start - finish, 0.0)) + excess(max(start - pin, 0.0)))


@inlined
def slope_at(slot: Record, line: Line) -> float:
    """The growth of `cost_at` with the slot's start, for estimates.

    A kink counts as flat, a fine is left out, and breaks are spread evenly over the working hours.
    """
    return _slope(slot, line.quadratic, line.extras, line.surcharges)


@inlined
def _slope(
    slot: Record, quadratic: bool, extras: Extras | None, surcharges: Surcharges | None
) -> float:
    lateness, early, late = slot.start - slot.target, slot.earliness_cost, slot.tardiness_cost
    if extras is None:
        return marginal_penalty(lateness, 0.0, early, late, quadratic)
    terms = extras.terms[slot.order]
    if surcharges is None:
        slope = marginal_penalty(lateness, terms.window, early, late, quadratic)
    else:
        slope = surcharges.pace * slope_between_jumps(slot, slot.start, quadratic, surcharges)
    shift = slot.start - slot.wait - terms.previous_start
    overruns = slot.start > min(terms.last_start, terms.pin + slot.wait) + INSTANT
    return (
        slope
        + marginal_change_penalty(shift, terms.change_cost)
        + (extras.overrun_price if overruns else 0.0)
    )


@inlined
def piece_at(slot: Record, line: Line, origin: float, time: float, step: int) -> Piece:
    """The piece of a slot's cost, without surcharges, that leads on from a start at `time`.

    It leads to later starts if `step` is 1, and to earlier ones if it is -1. Both `time` and the
    piece's kink count from `origin`.
    """
    early, previous, change_cost = kinks_of(slot, line.extras)
    early, late, previous = early - origin, slot.target - origin, previous - origin
    if time > late or (step > 0 and time == late):
        slope = tardiness_slope(time - late, slot.tardiness_cost, line.quadratic)
        curvature = tardiness_curvature(slot.tardiness_cost, line.quadratic)
        below, above = late, np.inf
    elif time > early or (step > 0 and time == early):
        slope, curvature = 0.0, 0.0
        below, above = early, late
    else:
        slope, curvature = -slot.earliness_cost, 0.0
        below, above = -np.inf, early
    if change_cost > 0:
        if time > previous or (step > 0 and time == previous):
            slope += change_cost
            below = max(below, previous)
        else:
            slope -= change_cost
            above = min(above, previous)
    return Piece(slope, curvature, above if step > 0 else below)


@inlined
def true_piece_after(
    slot: Record, line: Line, origin: float, time: float, surcharges: Surcharges | None
) -> Piece:
    """Like `piece_at` towards later starts, but of `own_cost`: it also ends at the next jump."""
    if surcharges is None:
        return piece_at(slot, line, origin, time, 1)
    start = origin + time + past_jump(origin + time, surcharges)
    window_start, previous, change_cost = kinks_of(slot, line.extras)
    turns_late = slot.target + INSTANT
    kink = next_break(slot, start, surcharges)
    for each in (window_start, previous, turns_late):
        kink = min(kink, each) if each > start else kink
    inside = min(0.5 * (start + kink), start + 1.0)  # slopes at a kink count as flat
    curvature = tardiness_curvature(slot.tardiness_cost, line.quadratic) * (start >= turns_late)
    slope = slope_between_jumps(slot, inside, line.quadratic, surcharges) - curvature * (
        inside - start
    )
    slope += change_cost if start >= previous else -change_cost
    return Piece(slope, curvature, kink - origin)


@inlined
def least_own_cost(slot: Record, earliest: float, latest: float, line: Line) -> float:
    """At most what a slot pays for any start in a range; exactly that if moving it is free."""
    _, previous, change_cost = kinks_of(slot, line.extras)
    start, nearest = min(max(slot.target, earliest), latest), min(max(previous, earliest), latest)
    return own_cost(slot, start, line) - change_cost * abs(start - nearest)


@inlined
def changeover_fee(slots: Records, before: int, slot: Record, extras: Extras | None) -> float:
    """The money that a changeover costs if `slot` follows position `before`, or -1 for none."""
    if extras is None:
        return 0.0
    if before < 0:
        return extras.changeover_cost[FRESH_LINE, slot.family]
    if slot.role == JOINED and slots[before].family == slot.family:
        return 0.0
    return extras.changeover_cost[slots[before].family, slot.family]


@inlined
def rejection_cost(slot: Record, extras: Extras | None) -> float:
    if extras is None:
        return np.inf
    return extras.terms[slot.order].rejection_cost


@subroutine
def span_cost(slots: Records, first: int, end: int, line: Line) -> float:
    """The total cost of positions `first` to `end` - 1 at their present starts, in linear time."""
    total = 0.0
    for position in range(first, end):
        slot = slots[position]
        if slot.role == REJECTED:
            total += rejection_cost(slot, line.extras)
        else:
            total += cost_at(slot, slot.start, line)
            total += changeover_fee(slots, position - 1, slot, line.extras)
    return total
