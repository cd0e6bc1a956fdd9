"""Raising the time-price bound: prices rise where the section is oversold, and fall elsewhere.

This is the volume algorithm (Barahona and Anbil, 2000), a subgradient method that steps from the
best prices so far along a running mean of the subgradients.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.bounds.blocks import without_wip_limit
from scheduler.bounds.time_prices.prices import TimePrices, prices_on
from scheduler.bounds.time_prices.relaxation import solve_relaxation
from scheduler.bounds.time_prices.tuning import TUNING
from scheduler.slots.records import Line, Records

_VANISHING_NORM = 1e-13


class _DualPoint(NamedTuple):
    prices: TimePrices
    bound: float
    subgradient: Floats
    """By edge: how far demand exceeds the hours that there are, as a share of them."""


def raise_prices(
    slots: Records, line: Line, starts: list[TimePrices], upper_bound: float
) -> Iterator[tuple[float, TimePrices]]:
    """Yield the best bound so far and its prices after each step, until no step can raise it.

    It sets out from the best of `starts`, which share a grid. `upper_bound` is a known plan's cost.
    """
    line = without_wip_limit(line)
    supply = np.convolve(np.diff(starts[0].edges[:-1]), [0.5, 0.5])  # the hours around each edge

    def evaluate(prices: TimePrices) -> _DualPoint:
        demand = np.zeros_like(supply)
        bound = solve_relaxation(slots, line, prices, demand, np.empty(len(slots)))
        return _DualPoint(prices, bound, demand / supply - 1.0)

    best = max(map(evaluate, starts), key=lambda point: point.bound)
    mean_subgradient, length, failures = best.subgradient, TUNING.first_length, 0
    while True:
        yield best.bound, best.prices
        can_move = (best.prices.hourly > 0) | (mean_subgradient > 0)
        direction = np.where(can_move, mean_subgradient, 0.0)
        direction[-1] = 0.0  # the last cell stays free
        norm = float((direction * direction * supply).sum())
        if norm < _VANISHING_NORM or best.bound >= upper_bound:
            return

        step = length * (upper_bound - best.bound) / norm
        trial = evaluate(prices_on(best.prices.edges, best.prices.hourly + step * direction))
        mean_subgradient = (
            TUNING.momentum * mean_subgradient + (1 - TUNING.momentum) * trial.subgradient
        )
        if trial.bound > best.bound:
            best, failures = trial, 0
            if (trial.subgradient * direction * supply).sum() > 0:
                length = min(length * TUNING.growth, TUNING.longest_length)
        else:
            failures += 1
            if failures > TUNING.patience:
                length, failures = length * TUNING.shrinkage, 0
