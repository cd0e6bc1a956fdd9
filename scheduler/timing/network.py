"""Exact timing under `max_wip` ≥ 2, where an order also waits for the one m places before it.

This is the dual of a convex minimum-cost flow. Orders join one at a time, never early. A late
one *pushes* to start sooner, with a force equal to its marginal penalty. The force travels along
tight constraints to orders that resist: those just on time, up to their earliness cost, and those
that cannot start sooner. When nothing resists, all that it reaches moves left together.

A step costs O(orders reached), so a run of b orders without idle time takes O(b²).
"""

import numpy as np

from scheduler.jit import inlined, record_type, subroutine
from scheduler.slots import Line, Records, earliest_start, slope_at, spacing

NODE = record_type(
    [
        ("floor", np.float64),  # the start when every order runs as early as it can
        ("resistance", np.float64),  # force that the order can still take without moving
        ("spacing", np.float64),  # from the predecessor's start
        ("force", np.float64, 2),  # on the predecessor, and on the order max_wip places before
        ("relief", np.float64),  # force that its subtree sheds for each hour moved
        ("parent", np.int64),  # in the search tree; _UNREACHED outside it
        ("queue", np.int64),  # the tree in breadth-first order, not indexed by position
    ],
)

_UNREACHED = -1
_ROUNDING = 1e-14
_TIE = 1e-14


@subroutine
def time_network(slots: Records, span: tuple[int, int], line: Line, nodes: Records) -> None:
    """Set the starts within `span`, as if it held the only orders. Needs a node a position."""
    first, end = span
    for position in range(first, end):
        slot, node = slots[position], nodes[position]
        node.floor = slot.start = earliest_start(slots, position, line, first)
        node.spacing = spacing(slots[position - 1], slot, line) if position > first else 0.0
        node.force[0] = node.force[1] = 0.0
        node.parent = _UNREACHED

    ties_possible = not line.quadratic
    for position in range(first, end):
        slot = slots[position]
        if position > 0 or not line.pin_first:
            slot.start = max(slot.target, earliest_start(slots, position, line, first))
        nodes[position].resistance = slot.earliness_cost
        force = slope_at(slot, slot.start, line)
        if force > 0 and not line.quadratic:
            nodes[position].resistance += slot.tardiness_cost
        _push(slots, (first, position + 1), line, nodes, position, force)
        ties_possible |= slot.earliness_cost == 0 or slot.tardiness_cost == 0
    if ties_possible:  # a push of no force moves whatever can move for free
        for position in range(first, end):
            _push(slots, span, line, nodes, position, 0.0)


@subroutine
def _push(
    slots: Records, span: tuple[int, int], line: Line, nodes: Records, source: int, force: float
) -> None:
    """Spend the force of one order, leaving the schedule cheapest again."""
    settled = False
    while not settled:
        reached, resists = _reach(slots, span, line, nodes, source)
        if resists:
            settled = force == 0
            force = _transmit(slots, nodes, nodes[reached - 1].queue, force)
        else:
            force, settled = _move_left(slots, span[0], line, nodes, reached, force)
        for at in range(reached):
            nodes[nodes[at].queue].parent = _UNREACHED


@inlined
def _slack(slots: Records, nodes: Records, earlier: int, later: int) -> float:
    """Hours before the constraint between two positions binds."""
    needed = nodes[later].spacing if later - earlier == 1 else slots[earlier].processing
    slack = slots[later].start - slots[earlier].start - needed
    return slack if slack > _ROUNDING * slots[later].start else 0.0


@inlined
def _resistance(slots: Records, nodes: Records, position: int) -> float:
    slot = slots[position]
    if slot.start <= nodes[position].floor:
        return np.inf
    return nodes[position].resistance if slot.start <= slot.target else 0.0


@inlined
def _less(amount: float, taken: float) -> float:
    """A difference in which rounding leaves no crumbs."""
    return amount - taken if amount - taken > _TIE * amount else 0.0


@subroutine
def _reach(
    slots: Records, span: tuple[int, int], line: Line, nodes: Records, source: int
) -> tuple[int, bool]:
    """Queue the orders that the source's force reaches, up to the first that resists."""
    nodes[0].queue = nodes[source].parent = source
    visited, reached = 0, 1
    while visited < reached:
        position = nodes[visited].queue
        visited += 1
        if _resistance(slots, nodes, position) > 0:
            for at in range(visited, reached):
                nodes[nodes[at].queue].parent = _UNREACHED
            return visited, True
        for arc in range(2):
            stride = line.max_wip if arc else 1
            for other in (position - stride, position + stride):
                if not span[0] <= other < span[1] or nodes[other].parent != _UNREACHED:
                    continue
                # An order drags along any that leans on it: that one's force takes its place.
                if nodes[max(position, other)].force[arc] > 0 or (
                    other < position and _slack(slots, nodes, other, position) == 0
                ):
                    nodes[other].parent = position
                    nodes[reached].queue = other
                    reached += 1
    return reached, False


@inlined
def _carry(nodes: Records, position: int, force: float) -> None:
    """Send force from an order's parent to the order."""
    parent = nodes[position].parent
    arc = int(abs(position - parent) > 1)
    if position < parent:
        nodes[parent].force[arc] += force
    elif position > parent:
        nodes[position].force[arc] = _less(nodes[position].force[arc], force)


@inlined
def _capacity(nodes: Records, position: int) -> float:
    """The most force that an order can get from its parent."""
    distance = position - nodes[position].parent
    return nodes[position].force[int(distance > 1)] if distance > 0 else np.inf


@subroutine
def _transmit(slots: Records, nodes: Records, resisting: int, force: float) -> float:
    """Pass all the force that the path bears to a resisting order. Return what is left."""
    passed = min(force, _resistance(slots, nodes, resisting))
    position = resisting
    while nodes[position].parent != position:
        passed = min(passed, _capacity(nodes, position))
        position = nodes[position].parent
    nodes[resisting].resistance = _less(nodes[resisting].resistance, passed)
    position = resisting
    while nodes[position].parent != position:
        _carry(nodes, position, passed)
        position = nodes[position].parent
    return _less(force, passed)


@subroutine
def _move_left(
    slots: Records, first: int, line: Line, nodes: Records, reached: int, force: float
) -> tuple[float, bool]:
    """Move the reached orders until something changes. Return the force, and if it is spent."""
    for at in range(reached):
        slot = slots[nodes[at].queue]
        curved = line.quadratic and slot.start > slot.target
        nodes[nodes[at].queue].relief = 2.0 * slot.tardiness_cost if curved else 0.0

    hours = np.inf
    for at in range(reached - 1, -1, -1):
        position = nodes[at].queue
        slot, node = slots[position], nodes[position]
        hours = min(hours, slot.start - node.floor)
        if slot.start > slot.target:
            hours = min(hours, slot.start - slot.target)
        for earlier in (position - 1, position - line.max_wip):
            if earlier >= first and nodes[earlier].parent == _UNREACHED:
                hours = min(hours, _slack(slots, nodes, earlier, position))
        if at > 0 and node.relief > 0:
            hours = min(hours, _capacity(nodes, position) / node.relief)
            nodes[node.parent].relief += node.relief
    relief = nodes[nodes[0].queue].relief
    spent = relief > 0 and force <= relief * hours
    if spent:
        hours = force / relief

    for at in range(reached):
        position = nodes[at].queue
        slot, node = slots[position], nodes[position]
        stop = max(node.floor, slot.target) if slot.start > slot.target else node.floor
        slot.start = stop if hours >= slot.start - stop else slot.start - hours
        _carry(nodes, position, node.relief * hours)
    return _less(force, relief * hours), spent
