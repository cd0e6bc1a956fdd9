"""Dynamic programming over the sets of orders that can open an optimal plan.

Each set has a cost curve for each kind of last order. Pieces that the prices of time show to be
too dear are dropped, and with them most sets. A limit on WIP above 1 is left out here.
"""

from typing import NamedTuple

import numpy as np

from scheduler.bounds.curves import append, end_of, extend, lower_envelope, lowest_point, seen_from
from scheduler.bounds.prices import Prices, cell_at, price_until
from scheduler.jit import inlined, kernel, record_type, subroutine
from scheduler.problem import Floats, Ints
from scheduler.slots import Line, Records, changeover_wait, cost_at, first_changeover, opening_start

SUBSET = record_type([("orders", np.int64), ("first", np.int32), ("end", np.int32)])
"""A bit for each order, and the set's pieces: one curve after another."""

COUNTS = record_type([(name, np.int64) for name in ("subsets", "expanded", "pieces", "effort")])

LONGEST_CURVE = 4096
GROWING, COMPLETE, FULL = range(3)

_HASH_MULTIPLIER = 0x5851F42D4C957F2D
_LOOKUP_EFFORT = 6


class Table(NamedTuple):
    """The sets met so far, in order of size. Set 0 is the empty one."""

    subsets: Records
    pieces: Records
    lookup: np.ndarray
    """A hash table of indices into `subsets`; 0 marks a free place."""
    counts: Records
    scratch: Records
    """Three curves."""


class Pruning(NamedTuple):
    """What is known in advance of each order, by its index in the slots."""

    prices: Prices
    least: Floats
    """See `cheapest_from`."""
    kind: Ints
    """The first order that has the same changeovers after it."""
    must_follow: Ints
    """The bit of the last identical order before it: such orders keep file order."""


@kernel
def grow(
    table: Table, slots: Records, line: Line, pruning: Pruning, ceiling: float, effort: int
) -> int:
    """Add sets that can cost less than a ceiling, for a given effort. Return the table's state."""
    counts = table.counts[0]
    stop = counts.effort + effort
    while counts.expanded < counts.subsets:
        if counts.effort >= stop:
            return GROWING
        parent = table.subsets[counts.expanded]
        counts.expanded += 1
        if parent.orders and parent.first == parent.end:
            continue
        for order in range(len(slots)):
            orders = parent.orders | (1 << order)
            if orders == parent.orders or pruning.must_follow[order] & ~parent.orders:
                continue
            place = _place_of(table, orders)
            if table.lookup[place]:
                continue
            if counts.subsets == len(table.subsets):
                return FULL
            subset = table.subsets[counts.subsets]
            subset.orders, subset.first = orders, counts.pieces
            if not _add_curves(table, slots, line, pruning, orders, ceiling):
                return FULL
            subset.end = counts.pieces
            table.lookup[place] = counts.subsets
            counts.subsets += 1
    return COMPLETE


@kernel
def least_costs(
    table: Table, slots: Records, line: Line, opening: int, ending: Ints
) -> tuple[float, float]:
    """The least cost of the set `opening` followed by the sequence `ending`, and of it alone."""
    curve, other = table.scratch[0], table.scratch[1]
    size = _curve_with(table, slots, line, opening, ending[0], 0)
    if size <= 0:
        return (np.inf if size == 0 else 0.0), 0.0
    for at in range(1, len(ending)):
        if 2 * size + 2 > LONGEST_CURVE:
            return 0.0, 0.0
        wait = changeover_wait(slots[ending[at - 1]], slots[ending[at]], line)
        size = extend(curve[:size], wait, slots[ending[at]], line, other)
        curve, other = other, curve
    subset = table.subsets[table.lookup[_place_of(table, opening)]]
    alone = np.inf if opening else 0.0
    for at in range(subset.first, subset.end):
        alone = min(alone, table.pieces[at].value)
    return curve[size - 1].value, alone


@inlined
def _place_of(table: Table, orders: int) -> int:
    """Where a set stands in the hash table, or would."""
    mask = len(table.lookup) - 1
    place = (((orders ^ (orders >> 29)) * _HASH_MULTIPLIER) >> 32) & mask
    while table.lookup[place] and table.subsets[table.lookup[place]].orders != orders:
        place = (place + 1) & mask
    return place


@subroutine
def _curve_with(
    table: Table, slots: Records, line: Line, opening: int, order: int, size: int
) -> int:
    """Lower the first scratch curve to that of a set followed by an order.

    Returns the curve's new size, or -1 if it has outgrown the scratch space.
    """
    slot = slots[order]
    result, extended, merged = table.scratch[0], table.scratch[1], table.scratch[2]
    if opening == 0:
        if line.pin_first:
            start = opening_start(slot, line)
            return append(result, 0, start + slot.hold, (cost_at(slot, start, line), 0.0, 0.0))
        append(merged, 0, 0.0, (0.0, 0.0, 0.0))
        return extend(merged[:1], first_changeover(slot, line), slot, line, result)

    subset = table.subsets[table.lookup[_place_of(table, opening)]]
    first = end = subset.first
    while end < subset.end:
        last = table.pieces[first].last
        while end < subset.end and table.pieces[end].last == last:
            end += 1
        if 3 * (size + 2 * (end - first) + 2) > LONGEST_CURVE:
            return -1
        wait = changeover_wait(slots[last], slot, line)
        added = extend(table.pieces[first:end], wait, slot, line, extended)
        size = lower_envelope(result[:size], extended[:added], merged)
        for at in range(size):
            result[at] = merged[at]
        table.counts[0].effort += 2 * (end - first + size)
        first = end
    return size


@inlined
def _add_curves(
    table: Table, slots: Records, line: Line, pruning: Pruning, orders: int, ceiling: float
) -> bool:
    """Store what is worth keeping of a set's curves. Return False if there is no room."""
    counts = table.counts[0]
    for kind in range(len(slots)):
        if pruning.kind[kind] != kind:
            continue
        size = 0
        for order in range(kind, len(slots)):
            if (orders >> order) & 1 and pruning.kind[order] == kind:
                size = _curve_with(table, slots, line, orders ^ (1 << order), order, size)
                counts.effort += _LOOKUP_EFFORT
                if size < 0 or counts.pieces + size > len(table.pieces):
                    return False

        curve, kept, count = table.scratch[0][:size], table.pieces[counts.pieces :], 0
        was_useful = False
        for at in range(size):
            piece = curve[at]
            useful = _can_beat(curve, at, pruning, orders, ceiling)
            if useful:
                count = append(kept, count, piece.begin, (piece.value, piece.slope, piece.bend))
            elif was_useful:
                count = append(kept, count, piece.begin, (piece.value, 0.0, 0.0))
            was_useful = useful
            counts.effort += len(slots)
        for at in range(count):
            kept[at].last = kind
        counts.pieces += count
    return True


@subroutine
def _can_beat(curve: Records, at: int, pruning: Pruning, orders: int, ceiling: float) -> bool:
    """Whether finishing a set within one piece leaves the other orders a chance."""
    prices, piece = pruning.prices, curve[at]
    time = piece.begin
    end = end_of(curve, at) if piece.slope < 0 else time  # on a flat piece, sooner is better
    cell = cell_at(prices, time)
    while True:
        cell_end = min(prices.edges[cell + 1], end)
        value, slope, bend = seen_from(piece, time)
        priced = value + price_until(prices, cell, time), slope + prices.hourly[cell], bend
        bound = lowest_point(priced, cell_end - time)[1] - prices.cumulative[-1]
        for order in range(len(pruning.kind)):
            bound += pruning.least[cell, order] * ((~orders >> order) & 1)
        if bound < ceiling:
            return True
        if cell_end >= end:
            return False
        time, cell = cell_end, cell + 1
