"""Timing when each order waits only for its predecessor: exact, in O(n log n).

Measure each start by its *delay*: the idle time inserted before it, in total. Delays never
decrease along the sequence, so this is an isotonic regression with convex costs. The forward
pass holds the derivative of "the cheapest cost so far, given the last delay" as a heap of
kinks, and finds where it reaches zero. The backward pass caps each delay by the next.
"""

import numpy as np

from scheduler.jit import inlined, record_type, subroutine
from scheduler.slots import Line, Record, Records, line_ready

KINK = record_type(
    [
        # Going left past `delay`, the derivative drops by `drop` and its slope gains `bend`.
        ("delay", np.float64),
        ("drop", np.float64),
        ("bend", np.float64),
        ("best_delay", np.float64),  # indexed by position, not part of the heap
    ],
)

_TIE = 1e-12
"""A derivative this small, relative to the costs summed in it, is zero."""

_AT_KINK = 1e-10
"""A minimum within this many hours of a kink is at it, which keeps steep bends out of the heap."""


@subroutine
def time_chain(slots: Records, span: tuple[int, int], line: Line, kinks: Records) -> None:
    """Set the starts within `span`, as if it held the only orders. Needs 2 kinks an order.

    Under `max_wip` ≥ 2 the result is feasible but may not be the cheapest: a wait for WIP is
    kept where it falls when the orders run back to back.
    """
    first, end = span
    size = 0
    floor = 0.0
    for position in range(first, end):
        slot = slots[position]
        slot.start = line_ready(slots, position, line, first)
        floor = max(floor, slot.release - slot.start)
        delay = floor
        if position > 0 or not line.pin_first:
            delay, size = _add_order(kinks, size, slot, floor, line.quadratic)
        kinks[position - first].best_delay = delay
    delay = np.inf
    for position in range(end - 1, first - 1, -1):
        delay = min(delay, kinks[position - first].best_delay)
        slots[position].start += delay


@inlined
def _add_order(
    kinks: Records, size: int, slot: Record, floor: float, quadratic: bool
) -> tuple[float, int]:
    """Add an order's cost. Return the least delay ≥ floor that minimises the sum, and the size.

    The order's own slope is worked out afresh at each step. Summed with the others' it would
    drown them, if its cost is steep.
    """
    on_time = slot.target - slot.start
    own_bend = 2.0 * slot.tardiness_cost if quadratic else 0.0
    step = 0.0 if quadratic else slot.tardiness_cost
    delay = max(on_time, kinks[0].delay) if size > 0 else on_time
    pull = bend = 0.0  # minus the others' derivative just left of `delay`, and its slope
    while delay > floor:
        while size > 0 and kinks[0].delay >= delay:
            pull, bend = pull + kinks[0].drop, bend + kinks[0].bend
            size = _pop(kinks, size)
        late = delay > on_time
        push = step + own_bend * (delay - on_time) if late else -slot.earliness_cost
        if push < pull * (1 - _TIE):
            break
        below = max(max(kinks[0].delay, floor) if size > 0 else floor, on_time if late else floor)
        pull += bend * (delay - below)
        delay = below
        own = own_bend if late else 0.0
        push = step + own * (delay - on_time) if late else push
        if push < pull * (1 - _TIE) and pull - push > _AT_KINK * (bend + own):
            past = (delay + (pull - push) / (bend + own)) - delay
            delay, pull, push = delay + past, pull - bend * past, push + own * past
            break
    if delay <= floor:
        return floor, 0
    if delay > on_time:
        bend += own_bend
        if on_time > floor:
            size = _push(kinks, size, (on_time, slot.earliness_cost + step, -own_bend))
    return delay, _push(kinks, size, (delay, pull - push, bend))


@inlined
def _write(kink: Record, values: tuple[float, float, float]) -> None:
    kink.delay, kink.drop, kink.bend = values


@inlined
def _read(kink: Record) -> tuple[float, float, float]:
    return kink.delay, kink.drop, kink.bend


@subroutine
def _push(kinks: Records, size: int, values: tuple[float, float, float]) -> int:
    hole = size
    while hole > 0 and kinks[(hole - 1) >> 1].delay < values[0]:
        _write(kinks[hole], _read(kinks[(hole - 1) >> 1]))
        hole = (hole - 1) >> 1
    _write(kinks[hole], values)
    return size + 1


@subroutine
def _pop(kinks: Records, size: int) -> int:
    size -= 1
    last = _read(kinks[size])
    hole, child = 0, 1
    while child < size:
        child += child + 1 < size and kinks[child + 1].delay > kinks[child].delay
        if kinks[child].delay <= last[0]:
            break
        _write(kinks[hole], _read(kinks[child]))
        hole, child = child, 2 * child + 1
    _write(kinks[hole], last)
    return size
