"""Where planning sets out from: the floor as it is now, and the plan that it was following."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints


class ChangeoverUnderWay(NamedTuple):
    """The line is being changed over for an order, which therefore comes next."""

    order: int
    hours_done: float
    """Of the changeover between families. What is done of its setup is taken off the order."""


@dataclass(frozen=True, eq=False)
class Floor:
    """The line's present state; by default, empty at hour 0. Arrays follow `started`."""

    now: float = 0.0
    family: str | None = None
    """What the line is set up for, if not for the last of `started`. Empty for no family."""
    down_until: float = 0.0
    started: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    """The started orders, in the sequence in which they took the section."""
    start: Floats = field(default_factory=lambda: np.zeros(0))
    finish: Floats = field(default_factory=lambda: np.zeros(0))
    """NaN for an order that is running."""
    remaining: Floats = field(default_factory=lambda: np.zeros(0))
    """Hours of processing that each order still needs."""
    joined: Bools = field(default_factory=lambda: np.zeros(0, np.bool_))
    changeover: ChangeoverUnderWay | None = None
    came_from: Mapping[int, str] = field(default_factory=dict)
    """By position, the family before a started order, if another order ran in between."""

    @property
    def running(self) -> Bools:
        return np.isnan(self.finish)

    @property
    def resumes(self) -> float:
        """When the line can next work: now, or when the present stop ends."""
        return max(self.now, self.down_until)


@dataclass(frozen=True, eq=False)
class Previous:
    """An earlier plan, and how closely the next must keep to it."""

    sequence: Ints
    """Its orders that are still in the order list."""
    joined: Bools
    start: Floats
    """By order; NaN for one that it did not have."""
    not_before: Floats
    dropped: tuple[str, ...] = ()
    """The ids that the order list no longer has, unless they were finished."""
    frozen_until: float = -np.inf
    """Orders that it started before this time keep their places at the front."""
    change_cost: float = 0.0
    """The cost of each hour by which an order's start moves."""
    reopened: tuple[int, ...] = ()
    """Orders that have stopped short and are open again. They are not new, but have no place."""
    overtime: frozenset[int] = frozenset()
    """The numbers of the periods on offer that it bought."""
