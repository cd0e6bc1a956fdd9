"""How the effort for the path bound and the proof is spent.

Rewards are found on a coarse grid that gives no valid bound. A few steps on a fine grid then do.
"""

from collections.abc import Generator, Iterator

import numpy as np

from scheduler.arrays import Floats
from scheduler.bounds.paths import Paths
from scheduler.bounds.proof import MOST_SUBSETS, Proof
from scheduler.bounds.rewards import Ascent

COARSEST_CELLS, COARSE_CELLS, FINEST_CELLS = 6, 16, 1000
"""In a typical order's time."""

MOST_CELLS = 5_000_000
"""Cells × families."""

FEWEST_COARSE_STEPS, COARSE_STEPS = 20, 100
FEWEST_FINE_STEPS, FINE_STEPS = 3, 12
FIRST_LENGTH, LAST_LENGTH = 2.0, 0.4
"""Of a step, in Polyak's."""

COARSE_SHARE, FINE_SHARE = 0.4, 0.3
"""Of the effort at hand."""

LARGEST_STEP = 40_000_000
"""A step cannot be split, and a time limit must be kept."""

HARMLESS_LOSS = 0.003
"""A finer grid is not worth its effort once rounding loses only this share of the cost."""

SMALL_TABLE, QUICK_STEP = 2**14, 1_500
"""For a first attempt at a proof: its sets, and its grid's effort for each pair of orders."""

FEW_ORDERS, SOME_ORDERS, HOPEFUL_GAP = 14, 32, 0.12
"""From a wider gap, a quick proof is attempted only for few orders, and a full one for some."""

_STEP_EFFORT = 5_000
_EFFORT_PER_ARC = 4

Steps = Iterator[tuple[float, int]]
"""A bound, and the effort that it took."""


class PathStages:
    """`prices` are those of an hour before each order, in a good plan."""

    def __init__(self, paths: Paths, rewards: Floats, prices: Floats, proof: Proof | None) -> None:
        self.made_a_start = True
        self._paths, self._prices, self._proof = paths, prices, proof
        self._ascent = Ascent(paths, np.minimum(rewards, paths.most_reward))
        self._narrowest = max(
            paths.horizon * paths.families / MOST_CELLS, paths.hours.mean() / FINEST_CELLS
        )

    def run(self, bound: float, ceiling: float, effort: float) -> Steps:
        paths, size = self._paths, len(self._prices)
        # Where few orders share a family the bound stays loose, and the search needs the time.
        effort *= 1 - 0.8 * paths.line.variety**2
        width = paths.width_from(max(paths.hours.mean() / COARSE_CELLS, self._narrowest))
        paths.regrid(width)
        step = _EFFORT_PER_ARC * paths.least_effort(self._ascent.rewards)

        is_close = bound * (1 + HOPEFUL_GAP) > ceiling
        if size <= FEW_ORDERS or (size <= SOME_ORDERS and is_close):
            self._regrid_finely(width * step / (QUICK_STEP * size**2), ceiling)
            if (yield from self._attempt(SMALL_TABLE)):
                return

        excess = step * COARSE_STEPS / (COARSE_SHARE * effort)
        coarsening = np.clip(excess, 1, max(paths.hours.mean() / COARSEST_CELLS / width, 1))
        if excess / coarsening > COARSE_STEPS / FEWEST_COARSE_STEPS and not self._proof:
            self.made_a_start = False
            return
        width = paths.width_from(width * coarsening)
        rounded_off, spent = paths.regrid(width, valid=False), 0
        lengths = np.geomspace(FIRST_LENGTH, LAST_LENGTH, min(COARSE_STEPS, size**2 // 24 + 12))
        for _, step in self._ascent.steps(ceiling, lengths):
            yield bound, step + _STEP_EFFORT
            if (spent := spent + step) > COARSE_SHARE * effort:
                break

        affordable = min(FINE_SHARE * effort, 4 * spent)
        finest = width * step / min(affordable / FEWEST_FINE_STEPS, LARGEST_STEP)
        self._ascent.rewards += self._prices * (rounded_off - self._regrid_finely(finest, ceiling))
        steps = np.clip(
            min(affordable, 1.5 * spent) * paths.grid.width / (width * step),
            FEWEST_FINE_STEPS,
            FINE_STEPS,
        )
        for bound, step in self._ascent.steps(ceiling, np.full(int(steps), LAST_LENGTH)):
            yield bound, step
        if size <= SOME_ORDERS or bound * (1 + HOPEFUL_GAP) > ceiling:
            yield from self._attempt(MOST_SUBSETS)

    def _regrid_finely(self, finest: float, ceiling: float) -> Floats:
        """To the widest cells that lose little, or else to the best that can be afforded."""
        paths, finest = self._paths, max(finest, self._narrowest)
        least = max(paths.hours.mean() / COARSE_CELLS / 4, finest)
        while True:
            rounded_off = paths.regrid(paths.width_from(least))
            if least == finest or self._prices @ rounded_off <= HARMLESS_LOSS * ceiling:
                return rounded_off
            least = max(least / 2, finest)

    def _attempt(self, subsets: int) -> Generator[tuple[float, int], None, bool]:
        for effort in self._proof.attempt(self._ascent.rewards, subsets) if self._proof else ():
            yield 0.0, effort
        return bool(self._proof and self._proof.is_complete)
