"""The step of the dynamic program: from the curves of a set to those with one more block.

Orders are of one *changeover class* if every changeover after them is the same. A class is
numbered as its first order, and a set has one curve for each class in which it can end.
"""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Ints
from scheduler.bounds.blocks import Blocks, block_cost
from scheduler.bounds.proof.curves import NO_ORDER, append_piece, extend_curve, flat, lower_envelope
from scheduler.bounds.proof.runs import extend_run, record_run_end
from scheduler.bounds.proof.table import CURVE, EXTENDED, MERGED, RUNS, SAVED, SubsetTable
from scheduler.bounds.proof.tuning import TUNING
from scheduler.compiler.jit import as_int64, inlined, kernel, record_type, subroutine
from scheduler.slots.costs import changeover_fee
from scheduler.slots.jumps import most_jumps
from scheduler.slots.records import SLOT, Line, Records, is_harmless
from scheduler.slots.spacing import changeover_wait, first_changeover, opening_start

TRANSITION = record_type(
    [
        ("orders", np.int64),  # a bit for each of the block's members
        ("predecessors", np.int64),  # and for each order that must come before it
        ("multiplier", np.float64),
        ("last_class", np.int64),  # the changeover class of its last member
    ],
)

TOO_LONG = -1
"""In place of a curve's size: it has outgrown the scratch space."""


class SubsetModel(NamedTuple):
    """The problem as the dynamic program sees it."""

    blocks: Blocks
    transitions: Records
    """By block."""
    line: Line


def subset_model(slots: Records, blocks: Blocks, line: Line) -> SubsetModel:
    """Work out each block's transition. The multipliers are left at 0."""
    keys = slots[["family", "changeover_lead"]].tolist()
    classes = [keys.index(key) if line.has_changeovers else 0 for key in keys]
    must_follow, rows = _precedences(slots, line), []
    for block in range(len(blocks.records)):
        members, orders, predecessors = blocks.orders_in(block), 0, 0
        for member in members:
            predecessors |= must_follow[member] & ~orders
            orders |= 1 << member
        rows.append((orders, predecessors, 0.0, classes[members[-1]]))
    return SubsetModel(blocks, np.array(rows, TRANSITION), line)


def _precedences(slots: Records, line: Line) -> list[int]:
    """For each order, the bit of one that it must follow, or 0.

    Frozen orders come first and keep their sequence. So, at no loss, do identical orders.
    """
    numbers = slots[[name for name in SLOT.names or () if name != "order"]].tolist()
    terms = [part.terms[slots["order"]].tolist() for part in (line.extras, line.surcharges) if part]
    must_follow, last_frozen = [], 0
    for order in range(line.frozen):
        must_follow.append(last_frozen)
        last_frozen = 1 << order
    last_identical: dict[tuple, int] = {}
    for order in range(line.frozen, len(slots)):
        key = (numbers[order], *(each[order] for each in terms))
        must_follow.append(last_identical.get(key, last_frozen))
        last_identical[key] = 1 << order
    return must_follow


@kernel
def cost_with_ending(table: SubsetTable, model: SubsetModel, opening: int, ending: Ints) -> float:
    """Return the least cost of a set in the table followed by the blocks of `ending`.

    It never overstates: if a curve outgrows the scratch space, it returns 0. One transition for
    each block.
    """
    subset, curve, saved = table.subsets[opening], table.scratch[CURVE], table.scratch[SAVED]
    pieces, size = table.pieces[subset.first : subset.end], as_int64(0)
    for block in ending:
        size = apply_block(table, model, pieces, block, as_int64(0))
        count = size + table.counts[0].runs
        if size == 0:
            return np.inf
        if size == TOO_LONG or count > len(saved):
            return 0.0
        for at in range(count):
            saved[at] = curve[at] if at < size else table.scratch[RUNS][at - size]
            saved[at].last_class = model.transitions[block].last_class
            saved[at].is_run_end = at >= size
        pieces = saved[:count]
    return curve[size - 1].value


@subroutine
def apply_block(
    table: SubsetTable, model: SubsetModel, pieces: Records, number: int, size: int
) -> int:
    """Follow a set's `pieces` with a block, and merge the result into the rows CURVE and RUNS.

    `size` is that of the scratch curve so far; 0 starts afresh. Return its new size, or TOO_LONG.
    """
    line, counts, extended = model.line, table.counts[0], table.scratch[EXTENDED]
    block, members = model.blocks.records[number], model.blocks.members
    if size == 0:
        counts.runs = 0
    first = 0
    while first < len(pieces):
        curve = pieces[first : _end_of_curve(pieces, first)]
        of_block = (6 + 2 * most_jumps(line.surcharges)) * (block.end - block.first)
        needed = 3 * (size + 2 * len(curve) + of_block)
        if max(needed, counts.runs) + 6 > TUNING.longest_curve:
            return TOO_LONG
        last_class = as_int64(curve[0].last_class)
        wait, fee = _changeover(model, last_class, number)

        added = as_int64(0)
        if last_class == NO_ORDER and line.pin_first:
            start = opening_start(members[block.first], line)
            if start <= block.latest:
                cost = fee + block_cost(block, members, line, start)
                added = append_piece(extended, 0, start + block.hold, flat(cost))
        elif not curve[0].is_run_end:
            added = extend_curve(curve, (wait, fee), block, members, line, extended)
        if added:
            size = _merge(table.scratch, size, added)

        if is_harmless(line.extras):
            run_end, cost = extend_run(curve, (wait, fee), block, members, line, line.extras)
            if run_end < np.inf:
                counts.runs = record_run_end(table.scratch[RUNS], counts.runs, run_end, cost)
                size = _merge(table.scratch, size, append_piece(extended, 0, run_end, flat(cost)))
        counts.effort += 2 * (len(curve) + size)
        first += len(curve)
    return size


@inlined
def _end_of_curve(pieces: Records, first: int) -> int:
    """Where the curve that begins at `first` ends among a set's pieces. A run's end is alone."""
    end = first + 1
    if pieces[first].is_run_end:
        return end
    while (
        end < len(pieces)
        and pieces[end].last_class == pieces[first].last_class
        and not pieces[end].is_run_end
    ):
        end += 1
    return end


@inlined
def _changeover(model: SubsetModel, last_class: int, block: int) -> tuple[float, float]:
    """The wait and the fee between an order of a changeover class and a block."""
    members, line = model.blocks.members, model.line
    leader = members[model.blocks.records[block].first]
    fee = changeover_fee(members, last_class, leader, line.extras)
    if last_class == NO_ORDER:
        return first_changeover(leader, line), fee
    return changeover_wait(members[last_class], leader, line), fee


@subroutine
def _merge(scratch: Records, size: int, added: int) -> int:
    """Lower the row CURVE to the first `added` pieces of the row EXTENDED. Return its new size."""
    curve, merged = scratch[CURVE], scratch[MERGED]
    size = lower_envelope(curve[:size], scratch[EXTENDED][:added], merged)
    for at in range(size):
        curve[at] = merged[at]
    return size
