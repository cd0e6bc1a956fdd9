"""Blocks, the units that the path bound and the proof place: a lone order, or an ordered group."""

from collections import defaultdict
from itertools import chain, permutations
from math import perm
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Ints
from scheduler.compiler.jit import entry, inlined, kernel, record_type, subroutine
from scheduler.model.penalty import INSTANT
from scheduler.slots.costs import least_own_cost, limits_of, own_cost, true_piece_after
from scheduler.slots.groups import regroup
from scheduler.slots.records import (
    JOINED,
    LEADS,
    Line,
    Record,
    Records,
    Surcharges,
    is_harmless,
)
from scheduler.slots.spacing import spacing

MOST_BLOCKS = 40_000
"""With more, neither the path bound nor the proof is attempted."""

_LARGEST_COUNTED_GROUP = 9
"""Groups of this size alone exceed MOST_BLOCKS, so larger ones need no exact count."""

_ROUNDING = 1e-14
"""Limits are widened by this share, to cover floating-point error."""

BLOCK = record_type(
    [
        ("first", np.int64),  # its members are those from `first` up to `end`
        ("end", np.int64),
        ("family", np.int64),
        ("hold", np.float64),  # hours from its leader's start until the section is free
        ("release", np.float64),
        ("latest", np.float64),  # the last start that keeps the hard limits
        ("latest_after_idle", np.float64),  # the last to which a proof lets idle time delay it
        ("best_start", np.float64),  # from `release` to `latest`: no later start costs less
        ("best_cost", np.float64),
    ],
)


class Blocks(NamedTuple):
    """Every block that a plan could hold. Lone orders come first, in the order of their slots."""

    records: Records
    members: Records
    """The slots of one block after another. A member's `start` counts from its block's."""
    slot_indices: Ints
    """Each member's index in the slots that the blocks were made from."""

    def orders_in(self, block: int) -> list[int]:
        """The slot indices of a block's members."""
        first, end = self.records["first"][block], self.records["end"][block]
        return self.slot_indices[first:end].tolist()


def without_wip_limit(line: Line) -> Line:
    """The line as the bounds' kernels see it, which also spares compiling them again for a limit.

    Where `max_wip` decides what is idle, a proof cannot heed harmless idle time either. Nor can a
    bound pin the first order, if that may have to wait for started ones.
    """
    if line.leaving is None:
        return line
    extras = line.extras and line.extras._replace(harmless=False)
    pin_first = line.pin_first and not line.leaving.any()
    return line._replace(leaving=None, extras=extras, pin_first=pin_first)


def all_blocks(slots: Records, line: Line) -> Blocks | None:
    """Make a block of each order and of each possible group. Return None if there are too many."""
    groups = _all_groups(slots, line)
    if groups is None:
        return None
    blocks = np.zeros(len(groups), BLOCK)
    blocks["end"] = np.cumsum([len(group) for group in groups])
    blocks["first"][1:] = blocks["end"][:-1]
    slot_indices = np.fromiter(chain.from_iterable(groups), np.int64)
    members = slots[slot_indices]
    members["role"] = JOINED
    members["role"][blocks["first"]] = LEADS
    line = without_wip_limit(line)
    _measure_blocks(blocks, members, line)

    blocks["latest_after_idle"] = blocks["latest"]
    if is_harmless(line.extras):
        assert line.extras
        by_member = line.extras.terms["latest"][members["order"]] - members["start"]
        last = np.minimum.reduceat(by_member, blocks["first"]).clip(-1.0)  # before any start
        last = last + INSTANT + _ROUNDING * abs(last)
        blocks["latest_after_idle"] = np.minimum(last, blocks["latest"])
    return Blocks(blocks, members, slot_indices)


def _all_groups(slots: Records, line: Line) -> list[tuple[int, ...]] | None:
    """List each slot's index alone, then each sequence of them that may start together."""
    with_heads, largest = defaultdict(list), 1
    if line.extras:
        largest = line.extras.largest_group
        for index, terms in enumerate(line.extras.terms[slots["order"]]):
            if terms["head"] > 0:
                with_heads[int(terms["family_number"])].append(index)
    choices = [
        (family, size)
        for family in with_heads.values()
        for size in range(2, min(largest, len(family)) + 1)
    ]
    count = sum(perm(len(family), min(size, _LARGEST_COUNTED_GROUP)) for family, size in choices)
    if len(slots) + count > MOST_BLOCKS:
        return None
    groups: list[tuple[int, ...]] = [(index,) for index in range(len(slots))]
    for family, size in choices:
        groups.extend(permutations(family, size))
    return groups


@kernel
def _measure_blocks(blocks: Records, members: Records, line: Line) -> None:
    """Lay out each block's members as closely as the line allows, and fill in its record.

    A block is rigid, so its cost stays convex in its start. O(k²) for a block of k orders.
    """
    regroup(members, 0, len(members), line.extras)
    for block in blocks:
        offset, latest = 0.0, np.inf
        for at in range(block.first, block.end):
            if at > block.first:
                offset += spacing(members[at - 1], members[at], line)
            members[at].start = offset
            finish, pin = limits_of(members[at], line.extras)
            latest = min(latest, min(finish, pin) - offset)
        leader = members[block.first]
        block.family, block.release = leader.family, leader.release
        block.hold = offset + members[block.end - 1].hold
        block.latest = latest + (INSTANT + _ROUNDING * abs(latest))
        block.best_start = min(_unlimited_best_start(block, members, line), block.latest)
        _past_downward_jumps(block, members, line.surcharges)
        block.best_cost = least_block_cost(block, members, line, -np.inf, np.inf)


@inlined
def _unlimited_best_start(block: Record, members: Records, line: Line) -> float:
    """Follow a block's convex cost from its release, kink by kink, until it stops falling."""
    start = block.release
    while True:
        slope, curvature, kink = block_piece(block, members, line, start, None)
        if slope >= 0:
            return start
        if start - slope / curvature < kink:
            return start - slope / curvature
        start = kink


@inlined
def _past_downward_jumps(block: Record, members: Records, surcharges: Surcharges | None) -> None:
    """Move a block's best start on to where none of its members gains from passing a break."""
    if surcharges is None:
        return
    for member in members[block.first : block.end]:
        if surcharges.jump_while_early and member.earliness_cost > 0:
            on_time = min(member.target - member.start, block.latest)
            block.best_start = max(block.best_start, on_time)


@inlined
def least_block_cost(
    block: Record, members: Records, line: Line, begin: float, end: float
) -> float:
    """At most what a block costs for any start from `begin` to `end`."""
    return _least_block_cost(block, members, line, (begin, end), line.surcharges)


@inlined
def _least_block_cost(
    block: Record,
    members: Records,
    line: Line,
    starts: tuple[float, float],
    surcharges: Surcharges | None,
) -> float:
    """A convex cost is least nearest to its best start. Otherwise each member takes its own."""
    begin, end = starts
    if surcharges is None:
        return block_cost(block, members, line, min(max(block.best_start, begin), end))
    cost, begin, end = 0.0, max(begin, block.release), min(end, block.latest)
    for at in range(block.first, block.end):
        member = entry(members, at)
        cost += least_own_cost(member, begin + member.start, end + member.start, line)
    return cost


@inlined
def block_cost(block: Record, members: Records, line: Line, start: float) -> float:
    """What a block's members cost if it starts then."""
    cost = 0.0
    for at in range(block.first, block.end):
        member = entry(members, at)
        cost += own_cost(member, start + member.start, line)
    return cost


@subroutine
def block_piece(
    block: Record, members: Records, line: Line, start: float, surcharges: Surcharges | None
) -> tuple[float, float, float]:
    """The first two derivatives of a block's cost just after a start, and its next kink or jump."""
    slope, curvature, next_kink = 0.0, 0.0, np.inf
    for at in range(block.first, block.end):
        member = members[at]
        own_slope, own_curvature, kink = true_piece_after(
            member, line, member.start, start, surcharges
        )
        slope += own_slope
        curvature += own_curvature
        next_kink = min(next_kink, kink)
    return slope, curvature, next_kink
