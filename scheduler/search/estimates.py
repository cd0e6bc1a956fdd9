"""The terms that a move's estimate is made of: changeovers, shifts, and the price of time."""

from typing import NamedTuple

from scheduler.compiler.jit import entry, inlined
from scheduler.slots.costs import changeover_fee, cost_at
from scheduler.slots.records import Line, Record, Records
from scheduler.slots.spacing import changeover_wait, first_changeover


class Link(NamedTuple):
    """The changeover between two consecutive orders, or a sum or difference of such."""

    hours: float
    fee: float


NO_LINK = Link(0.0, 0.0)


@inlined
def link(slots: Records, before: int, after: int, line: Line) -> Link:
    """The changeover if the order in position `after` followed the one in `before`.

    `before` is -1 for the fresh line. Nothing follows the last order, so past it there is none.
    """
    if after >= len(slots):
        return NO_LINK
    slot = entry(slots, after)
    fee = changeover_fee(slots, before, slot, line.extras)
    if before < 0:
        return Link(first_changeover(slot, line), fee)
    return Link(changeover_wait(entry(slots, before), slot, line), fee)


@inlined
def plus(one: Link, other: Link) -> Link:
    return Link(one.hours + other.hours, one.fee + other.fee)


@inlined
def minus(one: Link, other: Link) -> Link:
    return Link(one.hours - other.hours, one.fee - other.fee)


@inlined
def new_successor(slots: Records, position: int, successor: int, line: Line) -> Link:
    """How the changeover after a position changes if another order follows it."""
    return minus(link(slots, position, successor, line), link(slots, position, position + 1, line))


@inlined
def new_predecessor(slots: Records, position: int, predecessor: int, line: Line) -> Link:
    """How the changeover before a position changes if another order precedes it."""
    now = link(slots, position - 1, position, line)
    return minus(link(slots, predecessor, position, line), now)


@inlined
def saved_by_removal(slots: Records, first: int, end: int, line: Line) -> Link:
    """The changeover that is saved if the positions from `first` up to `end` are taken out."""
    around = plus(link(slots, first - 1, first, line), link(slots, end - 1, end, line))
    return minus(around, link(slots, first - 1, end, line))


@inlined
def cost_of_time(place: Record, hours: float) -> float:
    """What it costs to insert hours before a position of the index, or to free them if negative."""
    return hours * (place.push_price if hours > 0 else place.pull_price)


@inlined
def shift_cost(slots: Records, index: Records, position: int, shift: float, line: Line) -> float:
    """The change in the cost of the order in a position if it starts `shift` hours later."""
    slot = entry(slots, position)
    return cost_at(slot, slot.start + shift, line) - entry(index, position).cost


@inlined
def span_shift_cost(
    slots: Records, index: Records, span: tuple[int, int], shift: float, line: Line
) -> float:
    """The same for a span of positions."""
    change = 0.0
    for position in range(span[0], span[1]):
        change += shift_cost(slots, index, position, shift, line)
    return change
