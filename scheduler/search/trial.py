"""Making a move for real: the new schedule is feasible, and its cost is exact."""

from scheduler.compiler.jit import inlined, subroutine
from scheduler.model.penalty import INSTANT
from scheduler.search.state import CURRENT, FORCED, NONE, TRIAL, Walk, copy_span, mark_pending
from scheduler.search.tuning import LEAST_GAIN, TUNING
from scheduler.slots.costs import cost_at, slope_at, span_cost
from scheduler.slots.groups import regroup
from scheduler.slots.records import (
    JOINED,
    REJECTED,
    Line,
    Record,
    Records,
    is_harmless,
    kept_count,
    wip_limit,
)
from scheduler.slots.spacing import line_ready
from scheduler.timing.sequence import time_span


@subroutine
def try_move(walk: Walk, line: Line, move: Record) -> bool:
    """Make a move, and keep it if it saves anything or is forced. Return whether it was kept.

    The other orders first just shift. They are timed anew only if that shows no gain, or if idle
    time must be harmless, which a shift does not heed. An empty move only retimes. Before and
    after, the TRIAL and CURRENT copies are equal.
    """
    slots, current, status = walk.copies[TRIAL], walk.copies[CURRENT], walk.status[0]
    is_empty = move.middle <= move.first and move.role_at == NONE
    first, end = move.first, move.end
    if not is_empty:
        first, end = _lay_out(slots, current, walk.index, line, move)
    status.effort += end - first
    change = span_cost(slots, first, end, line) - span_cost(current, first, end, line)
    enough = -LEAST_GAIN * abs(status.cost)

    is_failing = move.estimate != FORCED and change >= enough
    if line.idle_can_pay and (is_failing or is_harmless(line.extras)):
        kept = kept_count(slots)
        earned = int(TUNING.retiming_share * (status.effort - status.retimed_at))
        affordable = TUNING.small_span + 2 * (move.end - move.first) + earned
        low, high = _widen_to_idle(walk.index, min(first, kept), min(end, kept), affordable, kept)
        if 0 < high - low <= affordable:
            low, high = _retime(walk, slots[:kept], line, low, high)
            status.retimed_at = status.effort
            first, end = min(first, low), max(end, high)
            change = span_cost(slots, first, end, line) - span_cost(current, first, end, line)
    if move.estimate != FORCED and change >= enough:
        copy_span(current, slots, first, end)
        return False

    copy_span(slots, current, first, end)
    reindex(slots, walk.index, line, first, end)
    status.effort += end - first
    status.cost += change
    status.first_changed = min(status.first_changed, first)
    status.end_changed = max(status.end_changed, end)
    if not is_empty:
        _queue_new_neighbours(walk, move)
    return True


@inlined
def _queue_new_neighbours(walk: Walk, move: Record) -> None:
    """Queue the orders on either side of each seam that a move has made."""
    slots = walk.copies[TRIAL]
    new_middle = move.first + move.end - move.second
    new_second = move.end - (move.middle - move.first)
    for seam in (move.first, new_middle, new_second, move.end):
        for position in range(max(seam - 1, 0), min(seam + 1, len(slots))):
            mark_pending(walk.index, walk.status[0], slots[position].order)


@subroutine
def reindex(slots: Records, index: Records, line: Line, first: int, end: int) -> None:
    """Bring positions, costs, idle times and the prices of time up to date within a span.

    The price before an order sums the slopes of all that it would push, up to the next idle time.
    Prices ahead of the span are left stale, as they only serve estimates.
    """
    for position in range(min(end + wip_limit(line.leaving), len(slots) - 1), first - 1, -1):
        slot = slots[position]
        index[slot.order].position = position
        here, after = index[position], index[position + 1]
        if slot.role == REJECTED:
            here.idle = here.push_price = here.pull_price = 0.0
            continue
        here.cost = cost_at(slot, slot.start, line)
        here.slope = slope = slope_at(slot, line)
        idle = slot.start - line_ready(slots, position, line, 0)
        is_tight = idle <= INSTANT or slot.role == JOINED
        can_advance = is_tight and slot.start > slot.release + INSTANT
        here.idle = 0.0 if is_tight else idle
        here.push_price = max(slope + after.push_price, 0.0) if is_tight else 0.0
        here.pull_price = max(slope + after.pull_price, 0.0) if can_advance else 0.0


@inlined
def _lay_out(
    slots: Records, before: Records, index: Records, line: Line, move: Record
) -> tuple[int, int]:
    """Write a move into `slots`, with feasible starts. Return the span that changed.

    Later orders shift until idle time has absorbed the difference.
    """
    position = move.first
    segments = (move.second, move.end), (move.middle, move.second), (move.first, move.middle)
    for first, end in segments:
        for source in range(first, end):
            slots[position] = before[source]
            position += 1
    if move.role_at != NONE:
        slots[move.role_at].role = move.role
    first, end = regroup(slots, move.first, move.end, line.extras)

    unchanged = 0
    for position in range(first, len(slots)):
        slot = slots[position]
        if slot.role == REJECTED:
            return first, max(position, end)
        ready = line_ready(slots, position, line, 0)
        if slot.role == JOINED or not line.idle_can_pay or (position == 0 and line.pin_first):
            start = ready
        elif position >= end:
            start = max(ready, slot.start) if index[position].idle > 0 else ready
        elif position == move.first:
            start = ready + index[position].idle
        else:  # idle time before an order shrinks to keep it in place
            start = min(max(slot.start, ready), ready + index[index[slot.order].position].idle)
        start = max(start, slot.release)
        if position < end or abs(start - slot.start) > INSTANT:
            slot.start, unchanged = start, 0
            continue
        unchanged += 1
        ends_group = position + 1 == len(slots) or slots[position + 1].role != JOINED
        if unchanged >= wip_limit(line.leaving) and ends_group:
            return first, position + 1
    return first, len(slots)


@subroutine
def _widen_to_idle(index: Records, first: int, end: int, limit: int, size: int) -> tuple[int, int]:
    """Extend a span to the idle time on either side, giving up once it is longer than `limit`."""
    while first > 0 and end - first <= limit and index[first].idle == 0:
        first -= 1
    while end < size and end - first <= limit and index[end].idle == 0:
        end += 1
    return first, end


@inlined
def _retime(walk: Walk, slots: Records, line: Line, first: int, end: int) -> tuple[int, int]:
    """Time a span on its own, widening it until it is clear of its neighbours. Return the span."""
    size = len(slots)
    while True:
        passes = time_span(slots, (first, end), line, walk.timing)
        walk.status[0].effort += TUNING.timing_effort * passes * (end - first)
        growth = 1 + (end - first) // 4
        wider_first = max(first - growth, 0) if _collides(slots, first, line) else first
        wider_end = min(end + growth, size) if _collides(slots, end, line) else end
        if wider_first == first and wider_end == end:
            return first, end
        first, end = _widen_to_idle(walk.index, wider_first, wider_end, size, size)


@subroutine
def _collides(slots: Records, seam: int, line: Line) -> bool:
    """Whether an order just after a seam starts sooner than those before the seam allow."""
    for position in range(seam, min(seam + max(wip_limit(line.leaving), 1), len(slots))):
        if slots[position].start < line_ready(slots, position, line, 0) - INSTANT:
            return True
    return False
