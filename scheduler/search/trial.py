"""Making a move for real: the new schedule is feasible, and its cost is exact."""

from scheduler.jit import inlined, subroutine
from scheduler.penalty import INSTANT
from scheduler.search.state import FORCED, SETTLED, TRIAL, Walk, copy_span, mark_pending
from scheduler.slots import Line, Record, Records, earliest_start, line_ready, slope_at, span_cost
from scheduler.timing.chain import time_chain
from scheduler.timing.network import time_network

SMALL_SPAN = 48
"""A span of up to this many orders is always worth timing exactly."""

RETIMING_SHARE = 0.3
"""Beyond that, timing earns this many orders for each slot visited since it last ran."""

TIMING_EFFORT = 3
"""What timing one order costs, in slots visited."""

LEAST_GAIN = 1e-11
"""A gain below this share of the cost is rounding."""


@subroutine
def try_move(walk: Walk, line: Line, move: Record) -> bool:
    """Make a move, and keep it if it saves anything or is forced. An empty move only retimes.

    The other orders first just shift. Only if that shows no gain are they timed anew.
    """
    slots, settled, status = walk.copies[TRIAL], walk.copies[SETTLED], walk.status[0]
    reorders = move.middle > move.first
    first, end = move.first, move.end
    if reorders:
        end = _lay_out(slots, settled, walk.index, line, move)
    status.effort += end - first
    change = span_cost(slots, first, end, line) - span_cost(settled, first, end, line)
    if move.estimate != FORCED and change >= -LEAST_GAIN * status.cost:
        earned = int(RETIMING_SHARE * (status.effort - status.retimed_at))
        affordable = SMALL_SPAN + 2 * (move.end - move.first) + earned
        run_first, run_end = _widen(walk.index, (first, end), affordable)
        if run_end - run_first <= affordable:
            first, end = _retime(walk, line, (run_first, run_end))
            status.retimed_at = status.effort
            change = span_cost(slots, first, end, line) - span_cost(settled, first, end, line)
        if change >= -LEAST_GAIN * status.cost:
            copy_span(settled, slots, first, end)
            return False

    _settle(walk, line, (first, end), change)
    if reorders:
        new_middle = move.first + move.end - move.second
        new_second = move.end - (move.middle - move.first)
        for seam in (move.first, new_middle, new_second, move.end):
            for position in range(max(seam - 1, 0), min(seam + 1, len(slots))):
                mark_pending(walk.index, walk.status, slots[position].order)
    return True


@subroutine
def reindex(slots: Records, index: Records, line: Line, first: int, end: int) -> None:
    """Bring positions, idle times and the prices of time up to date within a span."""
    for position in range(min(end + line.max_wip, len(slots) - 1), first - 1, -1):
        slot = slots[position]
        index[slot.order].position = position
        here, after = index[position], index[position + 1]
        slope = slope_at(slot, slot.start, line)
        idle = slot.start - line_ready(slots, position, line, 0)
        tight, released = idle <= INSTANT, slot.start > slot.release + INSTANT
        here.idle = 0.0 if tight else idle
        here.push_price = max(slope + after.push_price, 0.0) if tight else 0.0
        here.pull_price = max(slope + after.pull_price, 0.0) if tight and released else 0.0


@subroutine
def _settle(walk: Walk, line: Line, span: tuple[int, int], change: float) -> None:
    first, end = span
    status = walk.status[0]
    copy_span(walk.copies[TRIAL], walk.copies[SETTLED], first, end)
    reindex(walk.copies[TRIAL], walk.index, line, first, end)
    status.effort += end - first
    status.cost += change
    status.first_changed = min(status.first_changed, first)
    status.end_changed = max(status.end_changed, end)


@subroutine
def _lay_out(slots: Records, before: Records, index: Records, line: Line, move: Record) -> int:
    """Write a move into `slots`, with feasible starts. Return the end of what changed."""
    position = move.first
    pieces = (move.second, move.end), (move.middle, move.second), (move.first, move.middle)
    for first, end in pieces:
        for source in range(first, end):
            slot = slots[position] = before[source]
            ready = line_ready(slots, position, line, 0)
            if position > move.first:  # idle time before an order shrinks to keep it in place
                start = min(max(slot.start, ready), ready + index[source].idle)
            else:
                start = ready + (0.0 if position == 0 and line.pin_first else index[position].idle)
            slots[position].start = max(start, slot.release)
            position += 1

    unchanged = 0
    for position in range(move.end, len(slots)):
        slot, old = slots[position], before[position]
        slot.start = earliest_start(slots, position, line, 0)
        if index[position].idle > 0:
            slot.start = max(slot.start, old.start)
        if abs(slot.start - old.start) > INSTANT:
            unchanged = 0
            continue
        slot.start = old.start
        unchanged += 1
        if unchanged >= line.max_wip:
            return position + 1
    return len(slots)


@subroutine
def _widen(index: Records, span: tuple[int, int], limit: int) -> tuple[int, int]:
    """Extend a span to the idle time on either side, giving up once it exceeds `limit`."""
    first, end = span
    while first > 0 and end - first <= limit and index[first].idle == 0:
        first -= 1
    while end < len(index) - 1 and end - first <= limit and index[end].idle == 0:
        end += 1
    return first, end


@subroutine
def _retime(walk: Walk, line: Line, span: tuple[int, int]) -> tuple[int, int]:
    """Time a span on its own, widening it until it no longer runs into its neighbours."""
    slots = walk.copies[TRIAL]
    size = len(slots)
    while True:
        first, end = span
        if line.max_wip and end - first <= SMALL_SPAN:
            time_network(slots, span, line, walk.nodes)
            walk.status[0].effort += (end - first) ** 2 // 2
        else:
            time_chain(slots, span, line, walk.kinks)
        walk.status[0].effort += TIMING_EFFORT * (end - first)
        growth = 1 + (end - first) // 4
        wider_first = max(first - growth, 0) if _collides(slots, first, line) else first
        wider_end = min(end + growth, size) if _collides(slots, end, line) else end
        if (wider_first, wider_end) == span:
            return span
        span = _widen(walk.index, (wider_first, wider_end), size)


@inlined
def _collides(slots: Records, seam: int, line: Line) -> bool:
    for position in range(seam, min(seam + max(line.max_wip, 1), len(slots))):
        if slots[position].start < line_ready(slots, position, line, 0) - INSTANT:
            return True
    return False
