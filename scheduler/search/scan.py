"""Estimates of what moving an order would save, at O(1) for each place that it could go.

The orders that it passes shift by the time that it frees, and their change in cost is summed
along the way. Where a move needs more or less time than it frees (changeovers, releases), the
difference is charged at the price of time there. Estimates only choose what to try.
"""

from typing import NamedTuple

import numpy as np

from scheduler.compiler.jit import entry, inlined, subroutine
from scheduler.search.estimates import (
    NO_LINK,
    cost_of_time,
    link,
    minus,
    new_predecessor,
    new_successor,
    plus,
    saved_by_removal,
    shift_cost,
    span_shift_cost,
)
from scheduler.search.state import propose
from scheduler.search.tuning import TUNING
from scheduler.slots.costs import cost_at
from scheduler.slots.records import Line, Record, Records

EARLIER = -1
LATER = 1


class Scan(NamedTuple):
    """The positions to move, from `first` up to `end`, and how to look for their new place."""

    first: int
    end: int
    direction: int
    """EARLIER or LATER."""
    optimism: float
    """0 charges a shift its full cost. 1 charges only its linear part, hoping that timing anew
    wins back the rest."""


@subroutine
def scan_insertions(slots: Records, index: Records, line: Line, scan: Scan, best: Record) -> int:
    """Write the best insertion of the scan's orders into `best`. Return how far it looked.

    A *place* is the position before which they would go. It stops where no further one can gain.
    """
    first, end, direction, optimism = scan
    goes_later = direction == LATER
    leader, last = slots[first], slots[end - 1]
    length = last.start + last.hold - leader.start
    removed = saved_by_removal(slots, first, end, line)
    freed = length + removed.hours  # the hole that the orders leave
    # Moving earlier pushes the passed orders into that hole. Otherwise, closing it gains this.
    hole_closed = 0.0 if goes_later else cost_of_time(index[end], -freed)

    least, best_place, reach = 0.0, first, 0
    shift, passed_cost = -direction * freed, 0.0
    nearest, stop = (end, len(slots)) if goes_later else (first - 1, line.frozen - 1)
    for position in range(nearest, stop, direction):
        passed, place = entry(slots, position), position + 1 if goes_later else position
        there = entry(index, place)
        reach += 1

        # Each order that is passed shifts by the freed time, as far as its release allows.
        shift = max(shift, passed.release - passed.start)
        rigid_cost = shift_cost(slots, index, position, shift, line)
        passed_cost += rigid_cost + optimism * (shift * entry(index, position).slope - rigid_cost)

        # Where the moved orders would start here, and the changeovers that this adds.
        start, added = passed.start + (shift + passed.hold if goes_later else 0.0), NO_LINK
        if line.has_changeovers:
            into = link(slots, place - 1, first, line)
            replaced = link(slots, place - 1, place, line)
            start += into.hours if goes_later else into.hours - replaced.hours
            added = minus(plus(into, link(slots, end - 1, place, line)), replaced)
        if there.idle > 0:  # it makes room, which spares the orders passed so far their shift
            spared = min(there.idle / abs(freed), 1.0)
            passed_cost += spared * min(optimism * hole_closed - passed_cost, 0.0)
            start -= spared * max(shift, 0.0)
            shift = -direction * freed

        # The estimate: their own change, the passed orders', and any time that they need besides.
        wait = max(leader.release - start, 0.0)
        own_shift = start + wait - leader.start
        own_cost = shift_cost(slots, index, first, own_shift, line)
        if end - first > 1:
            own_cost += span_shift_cost(slots, index, (first + 1, end), own_shift, line)
        extra_hours = length + added.hours + wait - abs(shift)
        estimate = own_cost + passed_cost + cost_of_time(there, extra_hours)
        estimate += added.fee - removed.fee
        if estimate < least:
            least, best_place = estimate, place

        # Further on the orders only get dearer, and the others gain about the price of time.
        most_to_gain = max(cost_of_time(there, 2 * freed) - passed_cost, -hole_closed) + removed.fee
        if direction * (start - leader.target) > 0 and own_cost > most_to_gain:
            break
        if not goes_later and wait > length:
            break
    move = (first, end, end, best_place) if goes_later else (best_place, first, first, end)
    propose(best, move, least)
    return reach


@subroutine
def scan_swaps(
    slots: Records, index: Records, line: Line, scan: Scan, reach: int, best: Record
) -> int:
    """Write the best swap of the scan's order with one within `reach`. Return the effort spent.

    The orders in between are first judged by their summed slopes, and one by one only if that
    leaves hope.
    """
    least, partner, effort = 0.0, scan.first, reach
    slope = late_weight = 0.0  # of the orders in between, which shift together
    for distance in range(2, reach + 1):
        other = scan.first + scan.direction * distance
        between = entry(slots, other - scan.direction)
        slope += entry(index, other - scan.direction).slope
        if line.quadratic and between.start > between.target:
            late_weight += between.tardiness_cost

        left, right = min(scan.first, other), max(scan.first, other)
        early, late = entry(slots, left), entry(slots, right)
        before_left = after_left = before_right = after_right = NO_LINK
        if line.has_changeovers:
            before_left = new_successor(slots, left - 1, right, line)
            after_left = new_predecessor(slots, left + 1, right, line)
            before_right = new_successor(slots, right - 1, left, line)
            after_right = new_predecessor(slots, right + 1, left, line)
        # How far the start moves in each place: the left, those between, the right, and the next.
        left_shift = max(before_left.hours, late.release - early.start)
        shift = left_shift + late.hold - early.hold + after_left.hours
        right_shift = shift + before_right.hours
        next_shift = right_shift + early.hold - late.hold + after_right.hours
        estimate = (
            shift_cost(slots, index, right, early.start + left_shift - late.start, line)
            + shift_cost(slots, index, left, late.start + right_shift - early.start, line)
            + cost_of_time(entry(index, right + 1), next_shift)
            + shift * slope
            + (before_left.fee + after_left.fee + before_right.fee + after_right.fee)
        )
        if estimate + (1 - scan.optimism) * 0.5 * late_weight * shift * shift < least:
            beyond_slope = (
                span_shift_cost(slots, index, (left + 1, right), shift, line) - shift * slope
            )
            estimate += (1 - scan.optimism) * beyond_slope
            effort += distance // 4
            if estimate < least:
                least, partner = estimate, other
    left, right = min(scan.first, partner), max(scan.first, partner)
    propose(best, (left, left + 1, right, right + 1), least)
    return effort


@subroutine
def scan_rejection(slots: Records, index: Records, line: Line, position: int) -> float:
    """Estimate what leaving an order out saves, before its rejection cost."""
    slot, removed = slots[position], saved_by_removal(slots, position, position + 1, line)
    price = max(index[position].push_price, index[position + 1].push_price)
    return cost_at(slot, slot.start, line) + removed.fee + price * (slot.hold + removed.hours)


@subroutine
def scan_return(
    slots: Records, kept: int, index: Records, line: Line, position: int, optimism: float
) -> tuple[int, float]:
    """Find the best place among the `kept` for a rejected order, and estimate its cost there."""
    slot, best_place, least = slots[position], kept, np.inf
    for place in range(line.frozen, kept + 1):
        added, idle = link(slots, place - 1, position, line), np.inf
        ready = added.hours + (slots[place - 1].start + slots[place - 1].hold if place else 0.0)
        if place < kept:
            added = plus(added, new_predecessor(slots, place, position, line))
            idle = index[place].idle
        needed = slot.hold + added.hours
        last_fitting = ready + max(idle - needed, 0.0)
        start = max(min(max(slot.target, ready), last_fitting), slot.release)
        price = max(index[place].push_price, index[min(place + 1, kept)].push_price)
        delay = max(start - ready + needed - idle, 0.0)
        delay_cost = (TUNING.return_markup - optimism) * price * delay
        estimate = cost_at(slot, start, line) + added.fee + delay_cost
        if estimate < least:
            least, best_place = estimate, place
    return best_place, least


@subroutine
def scan_exchanges(
    slots: Records, index: Records, line: Line, cut: int, leeway: float, best: Record
) -> int:
    """Write the best exchange of two adjoining segments with an end at `cut`. Return the effort.

    This is the 3-opt move that reverses nothing: three changeovers give way to three others. As in
    Lin and Kernighan's search, it is followed only while the time that it saves so far is above
    `-leeway`, so few need their cost worked out.
    """
    low = max(cut - TUNING.longest_exchange, line.frozen)
    high = min(cut + TUNING.longest_exchange, len(slots))
    places = high - low + 1
    allowance = link(slots, cut - 1, cut, line).hours + leeway
    effort, least, move = high - low, 0.0, (cut, cut, cut, cut)
    for second in range(low, high + 1):
        first_gain = allowance - link(slots, cut - 1, second, line).hours
        if first_gain <= 0 or second == cut:
            continue
        first_gain += link(slots, second - 1, second, line).hours
        to_cut = (cut - second) % places  # the third cut lies on the way, around the window's end
        effort += to_cut // 4
        for ahead in range(1, to_cut):
            third = second + ahead if second + ahead <= high else second + ahead - places
            gain = first_gain - link(slots, second - 1, third, line).hours
            if gain <= 0:
                continue
            gain -= new_successor(slots, third - 1, cut, line).hours
            if gain <= 0:
                continue
            first, end = min(min(cut, second), third), max(max(cut, second), third)
            middle = cut + second + third - first - end
            estimate = _exchange_cost(slots, index, line, first, middle, end)
            estimate += cost_of_time(index[end], leeway - gain)
            effort += (end - first) // 3
            if estimate < least:
                least, move = estimate, (first, middle, middle, end)
    propose(best, move, least)
    return effort


@inlined
def _exchange_cost(
    slots: Records, index: Records, line: Line, first: int, middle: int, end: int
) -> float:
    """The change in fees, and in the cost of both segments, if they trade places at `middle`."""
    into = new_successor(slots, first - 1, middle, line)
    between = link(slots, end - 1, first, line)
    out_of = new_predecessor(slots, end, middle - 1, line)
    fees = into.fee + between.fee + out_of.fee - link(slots, middle - 1, middle, line).fee
    last = slots[end - 1]
    second_shift = slots[first].start + into.hours - slots[middle].start
    first_shift = last.start + second_shift + last.hold + between.hours - slots[first].start
    return (
        fees
        + span_shift_cost(slots, index, (middle, end), second_shift, line)
        + span_shift_cost(slots, index, (first, middle), first_shift, line)
    )
