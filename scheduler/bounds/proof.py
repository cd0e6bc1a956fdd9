"""Proving that no sequence beats the best one known, or finding the one that does.

The table of sets gives the exact cost of the best way to open any ending. Endings are then built
backwards from the last order, and only those that could win are followed. Without a limit on WIP
that leads straight to the optimum; with one, each candidate is timed under it.
"""

from collections.abc import Generator, Iterator

import numpy as np

from scheduler.bounds.curves import PIECE
from scheduler.bounds.prices import Prices, cheapest_from
from scheduler.bounds.subsets import (
    COUNTS,
    FULL,
    GROWING,
    LONGEST_CURVE,
    SUBSET,
    Pruning,
    Table,
    grow,
    least_costs,
)
from scheduler.problem import Ints
from scheduler.slots import SLOT, Line, Records
from scheduler.timing.sequence import time_slots

LARGEST_PROOF = 60
"""The most orders to attempt: a set must fit in 64 bits."""

PROOF_TOLERANCE = 1e-9
"""Optimal means that nothing is cheaper by more than this share."""

MOST_SUBSETS = 2**22
MOST_PIECES = 2**22
"""With these the table stays under 300 MB."""

_GROWTH_EFFORT = 50_000
_ENDING_EFFORT = 1_000


class Proof:
    """An exhaustive search in small steps. Lower `ceiling` between them when a plan improves."""

    def __init__(self, slots: Records, line: Line, ceiling: float) -> None:
        self.ceiling = ceiling
        self.better: Records | None = None
        """The cheapest schedule that the proof itself has found."""
        self._slots = np.sort(slots, order="order")
        self._line = line
        subsets = min(2 ** len(slots), MOST_SUBSETS)
        self._table = Table(
            np.zeros(subsets, SUBSET),
            np.empty(min(subsets * LONGEST_CURVE, MOST_PIECES), PIECE),
            np.zeros(2 * subsets, np.int32),
            np.zeros(1, COUNTS),
            np.empty((3, LONGEST_CURVE), PIECE),
        )
        self._table.counts["subsets"] = 1
        self._must_follow = self._identical_predecessors()

    def run(self, prices: Prices) -> Generator[int, None, bool]:
        """Yield the effort of each step. Return whether the proof was completed."""
        pruning = self._pruning(prices)
        state = GROWING
        while state == GROWING:
            state = grow(
                self._table, self._slots, self._line, pruning, self._to_beat, _GROWTH_EFFORT
            )
            yield _GROWTH_EFFORT
        if state == FULL:
            return False
        size = len(self._slots)
        yield from self._follow_endings(np.arange(size), size, 2**size - 1)
        return True

    @property
    def _to_beat(self) -> float:
        return self.ceiling * (1 - PROOF_TOLERANCE)

    def _identical_predecessors(self) -> Ints:
        numbers = [name for name in SLOT.names or () if name not in ("order", "start")]
        last_seen: dict[tuple[float, ...], int] = {}
        bits = np.zeros(len(self._slots), np.int64)
        for order, key in enumerate(self._slots[numbers].tolist()):
            bits[order], last_seen[key] = last_seen.get(key, 0), 1 << order
        return bits

    def _pruning(self, prices: Prices) -> Pruning:
        least = np.empty((len(prices.hourly), len(self._slots)))
        cheapest_from(self._slots, self._line, prices, least)
        keys = self._slots[["family", "changeover_lead"]].tolist()
        kind = [keys.index(key) if self._line.has_changeovers else 0 for key in keys]
        return Pruning(prices, least, np.array(kind, np.int64), self._must_follow)

    def _follow_endings(self, sequence: Ints, unplaced: int, opening: int) -> Iterator[int]:
        """Try each order of the set `opening` just before the ending `sequence[unplaced:]`."""
        position = unplaced - 1
        options = []
        for order in range(len(sequence)):
            if (opening >> order) & 1:
                sequence[position] = order
                rest = opening ^ (1 << order)
                costs = least_costs(self._table, self._slots, self._line, rest, sequence[position:])
                options.append((*costs, order, rest))
        yield _ENDING_EFFORT * unplaced

        for least, opening_cost, order, rest in sorted(options):
            if least >= self._to_beat:
                break
            sequence[position] = order
            slots = self._slots[sequence]
            if rest:
                work_before = self._slots["hold"].sum() - slots["hold"][position:].sum()
                slots["release"][position] = max(slots["release"][position], work_before)
            cost = opening_cost + time_slots(slots, self._line, position)
            yield _ENDING_EFFORT
            if cost >= self._to_beat:
                continue
            if rest:
                yield from self._follow_endings(sequence, position, rest)
            else:
                self.ceiling, self.better = cost, slots
