"""The relaxed problem: at given prices of time, each order takes its cheapest start as if alone."""

import numpy as np

from scheduler.arrays import Floats
from scheduler.bounds.blocks import without_wip_limit
from scheduler.bounds.time_prices.prices import TimePrices, cell_at, price_at, price_until
from scheduler.compiler.jit import entry, inlined, kernel, subroutine
from scheduler.slots.costs import limits_of, own_cost, rejection_cost, true_piece_after
from scheduler.slots.jumps import past_jump
from scheduler.slots.records import Line, Record, Records, Surcharges
from scheduler.slots.spacing import opening_start

_ROUNDING = 1e-13
"""The share of its terms that is taken off the bound, to cover floating-point error."""


def without_heads(slots: Records, line: Line) -> tuple[Records, Line]:
    """Cut the heads off orders that may share them, since only the rest is surely exclusive.

    Pins and change costs refer to the start of the head, so those orders are freed from them.
    They may share a setup too.
    """
    extras = line.extras
    if extras is None:
        return slots, line
    slots, terms = slots.copy(), extras.terms.copy()
    head = terms["head"][slots["order"]]
    slots["hold"] -= head
    slots["processing"] -= head
    slots["setup"][head > 0] = 0.0
    slots["target"] += head
    slots["release"] += head
    terms["last_start"] += terms["head"]
    terms["pin"][terms["head"] > 0] = np.inf
    terms["change_cost"][terms["head"] > 0] = 0.0
    one_order_opens = extras.largest_group == 1 and np.isinf(terms["rejection_cost"]).all()
    pin_first = line.pin_first and bool(one_order_opens)
    return slots, line._replace(extras=extras._replace(terms=terms), pin_first=pin_first)


def payments_at(slots: Records, line: Line, prices: TimePrices) -> Floats:
    """What each order pays at its cheapest start, in penalty and for its time."""
    payments = np.empty(len(slots))
    solve_relaxation(slots, without_wip_limit(line), prices, np.zeros_like(prices.hourly), payments)
    return payments


@kernel
def solve_relaxation(
    slots: Records, line: Line, prices: TimePrices, demand: Floats, payments: Floats
) -> float:
    """Return the lower bound at these prices, which is valid for any prices ≥ 0. O(n · cells).

    Adds the hours that orders buy around each edge to `demand`, and writes their `payments`.
    """
    total = 0.0
    opener, opener_start, surcharge = 0, 0.0, np.inf
    for position in range(len(slots)):
        slot = slots[position]
        paid, start = _cheapest_start(slot, line, prices, slot.release, np.inf)
        if rejection_cost(slot, line.extras) < paid:
            paid = rejection_cost(slot, line.extras)
        else:
            _add_demand(prices, demand, start, start + slot.hold, 1.0)
        payments[position] = paid
        total += paid
        if line.pin_first:
            opening = opening_start(slot, line)
            paid_to_open, _ = _cheapest_start(slot, line, prices, opening, opening)
            if paid_to_open - paid < surcharge:
                opener, opener_start, surcharge = position, start, paid_to_open - paid
    if line.pin_first:  # some order has to open the line: move the one that minds least
        slot = slots[opener]
        opening = opening_start(slot, line)
        _add_demand(prices, demand, opener_start, opener_start + slot.hold, -1.0)
        _add_demand(prices, demand, opening, opening + slot.hold, 1.0)
        total += surcharge
    all_time = prices.cumulative[-1]
    return total - all_time - _ROUNDING * (total + all_time)


@subroutine
def _add_demand(prices: TimePrices, demand: Floats, begin: float, end: float, sign: float) -> None:
    """Share the hours from `begin` to `end` among the edges, as their prices bear on them."""
    cell = cell_at(prices, begin)
    while cell + 1 < len(demand) and prices.edges[cell] < end:
        left, right = prices.edges[cell], prices.edges[cell + 1]
        since, until = max(begin, left), min(end, right)
        hours = sign * (until - since)
        right_share = (0.5 * (since + until) - left) / (right - left)
        demand[cell] += hours * (1 - right_share)
        demand[cell + 1] += hours * right_share
        cell += 1


@subroutine
def _cheapest_start(
    slot: Record, line: Line, prices: TimePrices, earliest: float, latest: float
) -> tuple[float, float]:
    """Return the least penalty plus price over a range of starts, and the start that has it.

    It sweeps the range in stretches on which the sum is one quadratic: those in which neither end
    of the hold changes cell and the penalty has no kink or jump.
    """
    finish, pin = limits_of(slot, line.extras)
    latest = min(latest, max(min(finish, pin), earliest))
    begin = earliest
    start_cell, end_cell = cell_at(prices, begin), cell_at(prices, begin + slot.hold)
    best, best_start = np.inf, begin
    while True:
        start_leaves = entry(prices.edges, start_cell + 1)
        end_leaves = entry(prices.edges, end_cell + 1) - slot.hold
        slope, curvature, kink = true_piece_after(slot, line, 0.0, begin, line.surcharges)
        end = min(min(start_leaves, end_leaves), min(kink, latest))
        price_freed = price_at(prices, start_cell, begin)
        descent = price_freed - price_at(prices, end_cell, begin + slot.hold) - slope
        curvature += entry(prices.slope, end_cell) - entry(prices.slope, start_cell)
        if curvature > 0:
            start = min(begin + max(descent, 0.0) / curvature, end)
        else:
            start = end if descent > 0.5 * curvature * (end - begin) else begin

        clear = past_jump(begin, line.surcharges)
        cost = own_cost(slot, min(max(start, begin + clear), end - clear), line)
        paid = cost + price_until(prices, end_cell, start + slot.hold)
        paid -= price_until(prices, start_cell, start)
        if paid < best:
            best, best_start = paid, start
        only_rises = slope >= 0 and not _may_jump_down(slot, begin, line.surcharges)
        if end >= latest or (only_rises and cost >= best):  # later, the penalty alone is too dear
            return best, best_start
        if start_leaves <= end:
            start_cell += 1
        if end_leaves <= end:
            end_cell += 1
        begin = end


@inlined
def _may_jump_down(slot: Record, start: float, surcharges: Surcharges | None) -> bool:
    if surcharges is None:
        return False
    return surcharges.jump_while_early and slot.earliness_cost > 0 and start < slot.target
