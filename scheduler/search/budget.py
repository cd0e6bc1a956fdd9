"""How long a search may go on: by counted effort, which is reproducible, or by the clock."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

NOMINAL_RATE = 50e6
"""Slots that one core visits in a second, roughly. It only sizes the parts of a timed search."""


@dataclass
class Budget:
    """Hands out effort in slices, until `effort` is spent or, if given, `seconds` have passed.

    Effort is counted in slots visited, for one walk. Parallel walks each spend the same slices.
    """

    effort: float
    seconds: float | None = None
    spent: int = 0
    _began: float = field(default_factory=time.perf_counter)

    @property
    def expected_effort(self) -> float:
        """The whole budget as effort, at the nominal rate."""
        return self.effort if self.seconds is None else self.seconds * NOMINAL_RATE

    @property
    def effort_at_this_pace(self) -> float:
        """The whole budget as effort, at the rate measured so far rather than the nominal one."""
        return self.effort if self.seconds is None else self.spent / self.share_used

    @property
    def share_used(self) -> float:
        """It runs from 0, and the budget is spent at 1."""
        if self.seconds is None:
            return self.spent / self.effort if self.effort > 0 else 1.0
        return (time.perf_counter() - self._began) / self.seconds if self.seconds > 0 else 1.0

    def rest(self) -> "Budget":
        """A new budget, from now on, of what is left of this one."""
        return self._part(1.0)

    @contextmanager
    def lent(self, share: float) -> Iterator["Budget"]:
        """Lend a share of the whole budget, or what is left if that is less."""
        yield (part := self._part(share))
        self.spent += part.spent

    def _part(self, share: float) -> "Budget":
        share = min(share, max(1 - self.share_used, 0.0))
        return Budget(share * self.effort, self.seconds and share * self.seconds)

    def take(self, least: int, most: int) -> int:
        """Spend a slice of effort, from `least` to `most`, and return it.

        Slices start small so that a quick proof is soon noticed, and end small to keep a deadline.
        """
        left = (1 - self.share_used) * self.expected_effort
        wanted = min(self.spent / 2, left / 8)
        effort = int(min(max(wanted, least), most))
        self.spent += effort
        return effort
