"""Raising the lower bound on ever finer grids, then attempting a proof, a slice at a time."""

from collections.abc import Iterator
from itertools import islice

from scheduler.bounds.prices import Prices, ascend, implied_prices, regridded
from scheduler.bounds.proof import LARGEST_PROOF, PROOF_TOLERANCE, Proof
from scheduler.problem import Floats
from scheduler.slots import Line, Records

COARSEST_GRID = 32
CELLS_PER_ORDER = 16
LARGEST_STEP = 2_000_000
"""The most orders × cells in one step of the ascent, so that a time limit can be kept."""

STEPS_PER_ORDER, MOST_STEPS = 8, 300
"""Steps of the ascent on each grid."""

_STEP_EFFORT = 2_000


class Certifier:
    """Works on the side of a search, which hands it each better cost that it finds."""

    def __init__(self, slots: Records, line: Line, cost: float, push_price: Floats) -> None:
        self.bound = 0.0
        self.finished = False
        self._ceiling = cost
        self._proof = Proof(slots, line, cost) if len(slots) <= LARGEST_PROOF else None
        self._steps = self._work(slots, line, implied_prices(slots, push_price))

    @property
    def better(self) -> Records | None:
        """A schedule that the proof found on its way."""
        return self._proof.better if self._proof else None

    def proves(self, cost: float) -> bool:
        return self.bound >= cost * (1 - 2 * PROOF_TOLERANCE)

    def advance(self, effort: int, ceiling: float) -> None:
        self._ceiling = ceiling
        if self._proof:
            self._proof.ceiling = min(self._proof.ceiling, ceiling)
        for spent in self._steps:
            effort -= spent
            if effort <= 0:
                return
        self.finished = True

    def _work(self, slots: Records, line: Line, implied: Prices) -> Iterator[int]:
        size, prices = len(slots), implied
        finest = max(min(CELLS_PER_ORDER * size, LARGEST_STEP // size), COARSEST_GRID)
        for halvings in range((finest // COARSEST_GRID).bit_length() - 1, -1, -1):
            cells = finest >> halvings
            starts = [regridded(known, slots, cells) for known in (prices, implied)]
            ascent = ascend(slots, line, starts, self._ceiling)
            for bound, prices in islice(ascent, min(STEPS_PER_ORDER * size, MOST_STEPS)):  # noqa: B007
                self.bound = max(self.bound, bound)
                yield _STEP_EFFORT + size * cells // 2
        if self._proof and (yield from self._proof.run(prices)):
            self.bound = self._proof.ceiling
