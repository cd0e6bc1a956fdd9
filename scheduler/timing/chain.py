"""Timing when each order waits only for its predecessor: exact, in O(n log n).

Measure each start by its *delay*: the idle time inserted before it, in total. Delays never
decrease along the sequence, so this is an isotonic regression with convex costs. The forward
pass holds the derivative of "the cheapest cost so far, given the last delay" as a heap of
kinks, and finds where it reaches zero. The backward pass caps each delay by the next.

An order that cannot keep a hard limit starts as early as it can, so the overrun is the least.

Where idle time is harmless and moving is free, no delay that is allowed costs anything. Each delay
is then simply the most that any order so far gains from, and no heap is needed.
"""

from typing import NamedTuple

import numpy as np

from scheduler.compiler.jit import inlined, record_type, subroutine
from scheduler.model.penalty import tardiness_curvature, tardiness_slope
from scheduler.slots.costs import kinks_of, latest_start, piece_at
from scheduler.slots.groups import block_end
from scheduler.slots.records import Extras, Line, Record, Records
from scheduler.slots.spacing import line_ready, section_ready

KINK = record_type(
    [
        ("delay", np.float64),
        ("drop", np.float64),
        ("curvature", np.float64),
        ("best_delay", np.float64),  # indexed by position, not part of the heap
    ],
)
"""An entry of the heap, which has the greatest delay on top. `Kink` explains the fields."""

KINKS_PER_ORDER = 4
"""An order adds at most its target, its window's start, its previous start and its best delay."""

_TIE = 1e-12
"""A derivative this small, relative to the costs summed in it, is zero."""

_AT_KINK = 1e-10
"""A minimum within this many hours of a kink is at it, which keeps steep curves out of the heap."""


class Kink(NamedTuple):
    """Going left past `delay`, the derivative falls by `drop`, and its slope gains `curvature`."""

    delay: float
    drop: float
    curvature: float


@subroutine
def time_chain(slots: Records, span: tuple[int, int], line: Line, kinks: Records) -> bool:
    """Set the starts within `span`, as if it held the only orders. Return whether that is exact.

    The starts are always feasible. They are the cheapest unless an order waits for `max_wip`,
    since such a wait stays where it falls without idle time. It takes O(n log n).
    """
    first, end = span
    size, floor, delay, exact = 0, 0.0, 0.0, True
    leader = first
    while leader < end:
        after, cap = block_end(slots, leader), np.inf
        for position in range(leader, after):
            slot = slots[position]
            slot.start = line_ready(slots, position, line, first)
            exact &= slot.start == section_ready(slots, position, line, first)
            cap = min(cap, latest_start(slot, line.extras) - slot.start)
        floor = max(floor, slots[leader].release - slots[leader].start)
        if leader == 0 and line.pin_first:
            cap = floor
        if _delay_is_free(line.extras):
            delay = max(min(max(delay, _wanted_delay(slots[leader:after], line)), cap), floor)
        else:
            delay, size = _add_block(kinks, size, slots[leader:after], (floor, cap), line)
        for position in range(leader, after):
            kinks[position - first].best_delay = delay
        leader = after
    delay = np.inf
    for position in range(end - 1, first - 1, -1):
        delay = min(delay, kinks[position - first].best_delay)
        slots[position].start += delay
    return exact


@inlined
def _delay_is_free(extras: Extras | None) -> bool:
    if extras is None:
        return False
    return extras.harmless and not extras.has_change_cost


@inlined
def _wanted_delay(block: Records, line: Line) -> float:
    """The least delay at which no member of a block pays for earliness."""
    delay = -np.inf
    for slot in block:
        if slot.earliness_cost > 0:
            delay = max(delay, kinks_of(slot, line.extras).window_start - slot.start)
    return delay


@inlined
def _add_block(
    kinks: Records, size: int, block: Records, bounds: tuple[float, float], line: Line
) -> tuple[float, int]:
    """Add the cost of an order or group to the heap. Return its best delay, and the heap's size.

    The best delay is the least one within `bounds` that minimises the cost so far. The walk goes
    left from kink to kink until the block's slope no longer outweighs `pull`: what the earlier
    orders gain from each hour of delay. The block's slope is worked out afresh at each step,
    because a steep one would drown the others in a running sum.
    """
    floor, cap = bounds
    delay = kinks[0].delay if size > 0 else floor
    for slot in block:
        last_kink = max(slot.target, kinks_of(slot, line.extras).previous_start)
        delay = max(delay, last_kink - slot.start)
    pull = curvature = slope = own_curvature = 0.0
    while delay > floor:
        while size > 0 and kinks[0].delay >= delay:
            pull += kinks[0].drop
            curvature += kinks[0].curvature
            size = _pop(kinks, size)
        slope, own_curvature, below, scale = _block_piece(block, line, delay)
        within_cap = delay <= cap
        if within_cap and slope < pull - _TIE * (pull + scale):
            break  # the minimum is at this kink

        below = max(max(below, floor), floor if within_cap else cap)
        if size > 0:
            below = max(below, kinks[0].delay)
        pull += curvature * (delay - below)
        delay, slope = below, _block_slope(block, line, below)
        shortfall = pull - slope
        if (
            within_cap
            and shortfall > _TIE * (pull + scale)
            and shortfall > _AT_KINK * (curvature + own_curvature)
        ):
            # The minimum is inside the piece just crossed. Step back by what `delay` can resolve.
            back = (delay + shortfall / (curvature + own_curvature)) - delay
            delay += back
            pull -= curvature * back
            slope += own_curvature * back
            break
    if delay <= floor:
        return floor, 0
    for slot in block:
        size = _push_kinks_of(slot, kinks, size, (floor, delay), line)
    return delay, _push(kinks, size, Kink(delay, pull - slope, curvature + own_curvature))


@inlined
def _push_kinks_of(
    slot: Record, kinks: Records, size: int, between: tuple[float, float], line: Line
) -> int:
    """Push the kinks of a slot's cost that lie strictly between two delays. Return the size."""
    low, high = between
    window_start, previous_start, change_cost = kinks_of(slot, line.extras)
    target_drop = tardiness_slope(0.0, slot.tardiness_cost, line.quadratic)
    window_drop = slot.earliness_cost
    if window_start == slot.target:  # no due window, so the two kinks are one
        target_drop, window_drop = target_drop + window_drop, 0.0
    curvature = tardiness_curvature(slot.tardiness_cost, line.quadratic)
    for kink in (
        Kink(slot.target - slot.start, target_drop, -curvature),
        Kink(window_start - slot.start, window_drop, 0.0),
        Kink(previous_start - slot.start, 2.0 * change_cost, 0.0),
    ):
        if low < kink.delay < high and (kink.drop > 0 or kink.curvature < 0):
            size = _push(kinks, size, kink)
    return size


@inlined
def _block_piece(block: Records, line: Line, delay: float) -> tuple[float, float, float, float]:
    """A block's slope, curvature and next kink just left of `delay`, and a scale for ties.

    The scale is the size of the negative slopes, which cancel against the others in the sum.
    """
    slope, curvature, below, scale = 0.0, 0.0, -np.inf, 0.0
    for slot in block:
        piece = piece_at(slot, line, slot.start, delay, -1)
        slope += piece.slope
        curvature += piece.curvature
        below = max(below, piece.kink)
        scale -= min(piece.slope, 0.0)
    return slope, curvature, below, scale


@inlined
def _block_slope(block: Records, line: Line, delay: float) -> float:
    """A block's slope just right of `delay`."""
    slope = 0.0
    for slot in block:
        slope += piece_at(slot, line, slot.start, delay, 1).slope
    return slope


@inlined
def _write(record: Record, kink: Kink) -> None:
    record.delay, record.drop, record.curvature = kink


@inlined
def _read(record: Record) -> Kink:
    return Kink(record.delay, record.drop, record.curvature)


@subroutine
def _push(kinks: Records, size: int, kink: Kink) -> int:
    """Add a kink to the heap, and return its new size."""
    hole = size
    while hole > 0:
        parent = (hole - 1) >> 1
        if kinks[parent].delay >= kink.delay:
            break
        _write(kinks[hole], _read(kinks[parent]))
        hole = parent
    _write(kinks[hole], kink)
    return size + 1


@subroutine
def _pop(kinks: Records, size: int) -> int:
    """Remove the kink with the greatest delay from the heap, and return its new size."""
    size -= 1
    last = _read(kinks[size])
    hole, child = 0, 1
    while child < size:
        # Take the greater child without a branch, which would be mispredicted half the time.
        child += child + 1 < size and kinks[child + 1].delay > kinks[child].delay
        if kinks[child].delay <= last.delay:
            break
        _write(kinks[hole], _read(kinks[child]))
        hole, child = child, 2 * child + 1
    _write(kinks[hole], last)
    return size
