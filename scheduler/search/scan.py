"""Estimates of what moving an order would save, at O(1) for each place it could go.

The orders that it passes shift by the time that it frees, and their change in cost is summed
along the way. Where a move needs more or less time than it frees (changeovers, releases), the
difference is charged at the *price* of time there. Estimates only choose what to try.
"""

from typing import NamedTuple

import numpy as np

from scheduler.jit import inlined, subroutine
from scheduler.search.state import propose
from scheduler.slots import (
    Line,
    Record,
    Records,
    changeover_wait,
    cost_at,
    first_changeover,
    slope_at,
)


class Scan(NamedTuple):
    """Which orders to move, and how to look."""

    first: int
    end: int
    step: int
    """1 to look at later places, -1 at earlier ones."""
    optimism: float
    """The share of a shift's convex cost that timing the result anew is hoped to win back."""


@inlined
def _at(records: Records, position: int) -> Record:
    return records[np.uint64(position)]  # unsigned, to skip the check for a negative index


@inlined
def _wait_after(slots: Records, before: int, slot: Record, line: Line) -> float:
    """The changeover wait if `slot` followed the order in position `before`."""
    if before < 0:
        return first_changeover(slot, line)
    return changeover_wait(_at(slots, before), slot, line)


@inlined
def _wait_before(slots: Records, slot: Record, after: int, line: Line) -> float:
    return changeover_wait(slot, _at(slots, after), line) if after < len(slots) else 0.0


@inlined
def _wait_between(slots: Records, before: int, after: int, line: Line) -> float:
    return _wait_after(slots, before, _at(slots, after), line) if after < len(slots) else 0.0


@inlined
def _charge(place: Record, hours: float) -> float:
    """What it costs to insert hours before a position, or to free them if negative."""
    return hours * (place.push_price if hours > 0 else place.pull_price)


@inlined
def _shift_cost(slot: Record, shift: float, line: Line) -> float:
    return cost_at(slot, slot.start + shift, line) - cost_at(slot, slot.start, line)


@inlined
def _span_shift_cost(slots: Records, first: int, end: int, shift: float, line: Line) -> float:
    change = 0.0
    for position in range(first, end):
        change += _shift_cost(_at(slots, position), shift, line)
    return change


@subroutine
def scan_insertions(slots: Records, index: Records, line: Line, scan: Scan, best: Record) -> int:
    """Propose the best new place for the orders. Return how many places were worth a look."""
    first, end, step, optimism = scan
    head, last = slots[first], slots[end - 1]
    length = last.start + last.hold - head.start
    freed = length + (
        _wait_between(slots, first - 1, first, line)
        + _wait_between(slots, end - 1, end, line)
        - _wait_between(slots, first - 1, end, line)
    )
    hole_closed = _charge(index[end], -freed) if step < 0 else 0.0

    least, best_gap, reach = 0.0, first, 0
    shift, passed_cost = -step * freed, 0.0
    for position in range(end if step > 0 else first - 1, len(slots) if step > 0 else -1, step):
        passed, gap = _at(slots, position), position + (step > 0)
        place = _at(index, gap)
        reach += 1
        shift = max(shift, passed.release - passed.start)
        rigid = _shift_cost(passed, shift, line)
        passed_cost += rigid + optimism * (shift * slope_at(passed, passed.start, line) - rigid)

        start, needed = passed.start + (shift + passed.hold if step > 0 else 0.0), length
        if line.has_changeovers:
            lead = _wait_after(slots, gap - 1, head, line)
            replaced = _wait_between(slots, gap - 1, gap, line)
            start += lead if step > 0 else lead - replaced
            needed += lead + _wait_before(slots, last, gap, line) - replaced
        if place.idle > 0:  # it makes room, which spares the orders passed so far their shift
            spared = min(place.idle / abs(freed), 1.0)
            passed_cost += spared * min(optimism * hole_closed - passed_cost, 0.0)
            start -= spared * max(shift, 0.0)
            shift = -step * freed
        wait = max(head.release - start, 0.0)
        own_cost = _shift_cost(head, start + wait - head.start, line)
        if end - first > 1:
            own_cost += _span_shift_cost(slots, first + 1, end, start + wait - head.start, line)
        estimate = own_cost + passed_cost + _charge(place, needed + wait - abs(shift))
        if estimate < least:
            least, best_gap = estimate, gap
        # Further on the orders only get dearer, and the others gain about the price of time.
        most_to_gain = max(_charge(place, 2 * freed) - passed_cost, -hole_closed)
        if step * (start - head.target) > 0 and own_cost > most_to_gain:
            break
        if step < 0 and wait > length:
            break
    propose(best, (first, end, end, best_gap) if step > 0 else (best_gap, first, first, end), least)
    return reach


@subroutine
def scan_swaps(
    slots: Records, index: Records, line: Line, scan: Scan, reach: int, best: Record
) -> int:
    """Propose the best swap within a scan's reach. Return the effort spent."""
    origin, _, step, optimism = scan
    least, partner, effort = 0.0, origin, reach
    slope = bend = 0.0  # of the cost of the orders in between, as they shift together
    for distance in range(2, reach + 1):
        other = origin + step * distance
        between = _at(slots, other - step)
        slope += slope_at(between, between.start, line)
        if line.quadratic and between.start > between.target:
            bend += between.tardiness_cost

        left, right = min(origin, other), max(origin, other)
        early, late = _at(slots, left), _at(slots, right)
        # How far the start in each place moves: left, those between, right, and the next.
        opening = shift = closing = excess = 0.0
        if line.has_changeovers:
            opening = _wait_after(slots, left - 1, late, line)
            opening -= _wait_after(slots, left - 1, early, line)
            shift = _wait_before(slots, late, left + 1, line)
            shift -= _wait_before(slots, early, left + 1, line)
            closing = _wait_after(slots, right - 1, early, line)
            closing -= _wait_after(slots, right - 1, late, line)
            excess = _wait_before(slots, early, right + 1, line)
            excess -= _wait_before(slots, late, right + 1, line)
        opening = max(opening, late.release - early.start)
        shift += opening + late.hold - early.hold
        closing += shift
        excess += closing + early.hold - late.hold
        estimate = (
            _shift_cost(late, early.start + opening - late.start, line)
            + _shift_cost(early, late.start + closing - early.start, line)
            + _charge(_at(index, right + 1), excess)
            + shift * slope
        )
        if estimate + (1 - optimism) * 0.5 * bend * shift * shift < least:
            convex = _span_shift_cost(slots, left + 1, right, shift, line) - shift * slope
            estimate += (1 - optimism) * convex
            effort += distance // 4
            if estimate < least:
                least, partner = estimate, other
    left, right = min(origin, partner), max(origin, partner)
    propose(best, (left, left + 1, right, right + 1), least)
    return effort
