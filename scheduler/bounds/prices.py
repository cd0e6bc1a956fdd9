"""A lower bound from putting a price on the exclusive section's time.

Let orders overlap freely, but charge each for the hours that it holds. For any prices ≥ 0, what
the orders would pay at their cheapest starts, less the price of all time, is at most the
optimum. This is the Lagrangian relaxation of the time-indexed model's capacity, except that only
prices lie on a grid: starts stay real, so nothing is rounded. Changeovers and `max_wip` ≥ 2 are
left out, which weakens the bound and keeps it valid.

Prices rise where the section is oversold, by the volume algorithm (Barahona and Anbil, 2000).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scheduler.jit import inlined, kernel, subroutine
from scheduler.problem import Floats
from scheduler.slots import Line, Record, Records, cost_at, opening_start

DEMAND_MEMORY = 0.96
"""The weight of earlier demand in the direction in which prices move."""

FIRST_STEP, LARGEST_STEP = 0.1, 2.0
STEP_GROWTH, STEP_SHRINK = 1.1, 0.66
PATIENCE = 20
"""Failed steps before the step shrinks."""

MARGIN = 3
"""Idle time within this many mean holds of an order is priced as finely as working time."""

_ROUNDING = 1e-13


class Prices(NamedTuple):
    """`hourly[c]` holds from `edges[c]` to the next edge. The last cell is endless and free."""

    edges: Floats
    hourly: Floats
    cumulative: Floats
    """The price of all time before each cell."""


def prices_on(edges: Floats, hourly: Floats) -> Prices:
    hourly = np.maximum(hourly, 0.0)
    hourly[-1] = 0.0
    cumulative = np.zeros_like(hourly)
    np.cumsum(hourly[:-1] * (edges[1:-1] - edges[:-2]), out=cumulative[1:])
    return Prices(edges, hourly, cumulative)


def implied_prices(slots: Records, push_price: Floats) -> Prices:
    """The prices of time that a good schedule implies, one cell for each order."""
    starts = np.r_[0.0, slots["start"], slots["start"][-1] + slots["hold"][-1], np.inf]
    return prices_on(starts, np.r_[0.0, (push_price[:-1] + push_price[1:]) / 2, 0.0])


def regridded(prices: Prices, slots: Records, cells: int) -> Prices:
    """The same prices, averaged over cells that follow a schedule's work and skip long idling."""
    margin = MARGIN * slots["hold"].mean()
    begins = np.maximum(slots["start"] - margin, 0.0)
    ends = slots["start"] + slots["hold"] + margin
    skipped = np.maximum(begins - np.r_[0.0, ends[:-1]], 0.0).cumsum()
    steps = np.linspace(0.0, ends[-1] - skipped[-1], cells + 1)
    inner = steps + skipped[np.searchsorted(begins - skipped, steps, side="right").clip(1) - 1]
    edges = np.r_[np.unique(np.r_[0.0, inner]), np.inf]
    cumulative = np.interp(edges[:-1], prices.edges[:-1], prices.cumulative)
    return prices_on(edges, np.r_[np.diff(cumulative) / np.diff(edges[:-1]), 0.0])


def ascend(
    slots: Records, line: Line, starts: list[Prices], ceiling: float
) -> Iterator[tuple[float, Prices]]:
    """Yield the best bound so far and its prices, step after step.

    It sets out from the best of `starts`, which share a grid. `ceiling` is a known plan's cost.
    """
    widths = np.r_[np.diff(starts[0].edges[:-1]), 1.0]

    def respond(to: Prices) -> tuple[float, Floats]:
        hours_sold = np.zeros_like(widths)
        bound = _relaxed_cost(slots, line, to, hours_sold)
        return bound, hours_sold / widths - 1.0

    (best, excess), prices = max(((respond(at), at) for at in starts), key=lambda pair: pair[0][0])
    step, failures = FIRST_STEP, 0
    while True:
        yield best, prices
        direction = np.where((prices.hourly > 0) | (excess > 0), excess, 0.0)
        direction[-1] = 0.0
        norm = float((direction * direction * widths).sum())
        if norm < _ROUNDING or best >= ceiling:
            return
        trial = prices_on(prices.edges, prices.hourly + step * (ceiling - best) / norm * direction)
        bound, new_excess = respond(trial)
        excess = DEMAND_MEMORY * excess + (1 - DEMAND_MEMORY) * new_excess
        if bound > best:
            best, prices, failures = bound, trial, 0
            if (new_excess * direction * widths).sum() > 0:
                step = min(step * STEP_GROWTH, LARGEST_STEP)
        elif (failures := failures + 1) > PATIENCE:
            step, failures = step * STEP_SHRINK, 0


@kernel
def cheapest_from(slots: Records, line: Line, prices: Prices, least: Floats) -> None:
    """Set `least[cell, position]`: the least that order pays if it starts in that cell or later."""
    for position in range(len(slots)):
        slot, best = slots[position], np.inf
        for cell in range(len(prices.hourly) - 1, -1, -1):
            if prices.edges[cell + 1] > slot.release:
                window = max(prices.edges[cell], slot.release), prices.edges[cell + 1]
                best = min(best, _cheapest_start(slot, line, prices, window)[0])
            least[cell, position] = best


@kernel
def _relaxed_cost(slots: Records, line: Line, prices: Prices, hours_sold: Floats) -> float:
    """The bound for these prices. Adds up the hours that orders take in each cell. O(n cells)."""
    total = 0.0
    opener, opener_start, surcharge = 0, 0.0, np.inf
    for position in range(len(slots)):
        slot = slots[position]
        paid, start = _cheapest_start(slot, line, prices, (slot.release, np.inf))
        total += paid
        _sell(prices, hours_sold, (start, start + slot.hold), 1.0)
        if line.pin_first:
            opening = opening_start(slot, line)
            extra = _cheapest_start(slot, line, prices, (opening, opening))[0] - paid
            if extra < surcharge:
                opener, opener_start, surcharge = position, start, extra
    if line.pin_first:  # some order has to open the line
        slot = slots[opener]
        opening = opening_start(slot, line)
        _sell(prices, hours_sold, (opener_start, opener_start + slot.hold), -1.0)
        _sell(prices, hours_sold, (opening, opening + slot.hold), 1.0)
        total += surcharge
    all_time = prices.cumulative[-1]
    return total - all_time - _ROUNDING * (total + all_time)


@subroutine
def cell_at(prices: Prices, time: float) -> int:
    low, high = 0, len(prices.hourly)
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if prices.edges[middle] <= time else (low, middle)
    return low


@inlined
def price_until(prices: Prices, cell: int, time: float) -> float:
    """The price of all time before `time`, which lies in `cell`."""
    at = np.uint64(cell)
    return prices.cumulative[at] + prices.hourly[at] * (time - prices.edges[at])


@subroutine
def _sell(prices: Prices, hours_sold: Floats, held: tuple[float, float], sign: float) -> None:
    begin, end = held
    cell = cell_at(prices, begin)
    while prices.edges[cell] < end:
        hours_sold[cell] += sign * (
            min(end, prices.edges[cell + 1]) - max(begin, prices.edges[cell])
        )
        cell += 1


@subroutine
def _cheapest_start(
    slot: Record, line: Line, prices: Prices, window: tuple[float, float]
) -> tuple[float, float]:
    """The least penalty plus price over the starts in a window, and the start that has it.

    While neither end of the hold changes cell, the price is linear in the start.
    """
    begin, last = window
    head, foot = cell_at(prices, begin), cell_at(prices, begin + slot.hold)
    best, best_start = np.inf, begin
    while True:
        head_leaves = prices.edges[np.uint64(head + 1)]
        foot_leaves = prices.edges[np.uint64(foot + 1)] - slot.hold
        end = min(min(head_leaves, foot_leaves), last)
        rise = prices.hourly[np.uint64(foot)] - prices.hourly[np.uint64(head)]
        if rise >= 0:
            start = begin if rise >= slot.earliness_cost else slot.target
        elif line.quadratic:
            start = slot.target - rise / (2 * slot.tardiness_cost)
        else:
            start = slot.target if rise + slot.tardiness_cost >= 0 else end
        start = min(max(start, begin), end)
        cost = cost_at(slot, start, line)
        paid = (
            cost + price_until(prices, foot, start + slot.hold) - price_until(prices, head, start)
        )
        if paid < best:
            best, best_start = paid, start
        if end >= last or (begin > slot.target and cost > best):
            return best, best_start
        head += head_leaves <= foot_leaves
        foot += head_leaves > foot_leaves
        begin = end
