"""What is to be planned: the orders, the line and the kind of penalty."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.penalty import lateness_of, penalty

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

FRESH_LINE = 0
"""The row of a changeover table that applies before the first order."""


class Order(NamedTuple):
    """One order. Times are in hours."""

    id: str
    processing: float
    due: float
    earliness_cost: float = 1.0
    tardiness_cost: float = 1.0
    exclusive: float = 1.0
    release: float = 0.0
    family: str | None = None
    flexibility: float | None = None
    cv: float | None = None
    setup: float = 0.0


class Orders:
    """Orders in file order, with a column for each number. A missing number is NaN."""

    def __init__(self, orders: Sequence[Order]) -> None:
        def column(name: str) -> Floats:
            return np.array([getattr(order, name) for order in orders], dtype=np.float64)

        self.ids = [order.id for order in orders]
        self.families = [order.family for order in orders]
        self.processing = column("processing")
        self.due = column("due")
        self.earliness_cost = column("earliness_cost")
        self.tardiness_cost = column("tardiness_cost")
        self.exclusive = column("exclusive")
        self.release = np.maximum(column("release"), 0.0)
        self.flexibility = column("flexibility")
        self.cv = column("cv")
        self.setup = column("setup")

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True)
class Changeovers:
    """Hours that the exclusive section needs between product families."""

    default: float = 0.0
    initial: Mapping[str, float] = field(default_factory=dict)
    matrix: Mapping[str, Mapping[str, float]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.default or self.initial or self.matrix)


class ChangeoverTable(NamedTuple):
    """`hours[family[a], family[b]]` is the changeover from order a to order b."""

    family: Ints
    hours: Floats


@dataclass(frozen=True, eq=False)
class Problem:
    """Orders on a line."""

    orders: Orders
    changeovers: Changeovers = field(default_factory=Changeovers)
    max_wip: int | None = None
    quadratic: bool = True

    @cached_property
    def changeover_table(self) -> ChangeoverTable:
        no_family = FRESH_LINE + 1
        names = dict.fromkeys(filter(None, self.orders.families)) if self.changeovers else {}
        code: dict[Any, int] = {name: at for at, name in enumerate(names, no_family + 1)}
        hours = np.zeros((len(code) + 2, len(code) + 2))
        hours[no_family + 1 :, no_family + 1 :] = self.changeovers.default
        np.fill_diagonal(hours, 0.0)
        rows = [(code[name], row) for name, row in self.changeovers.matrix.items() if name in code]
        for source, row in [(FRESH_LINE, self.changeovers.initial), *rows]:
            for name in row.keys() & code.keys():
                hours[source, code[name]] = row[name]
        family = [code.get(name, no_family) for name in self.orders.families]
        return ChangeoverTable(np.array(family, dtype=np.int64), hours)

    def changeovers_before(self, sequence: Ints) -> Floats:
        """The changeover ahead of each position of a sequence, with its order's setup."""
        family, hours = self.changeover_table
        return (
            hours[np.r_[FRESH_LINE, family[sequence[:-1]]], family[sequence]]
            + self.orders.setup[sequence]
        )

    def penalties(self, sequence: Ints, completion: Floats) -> Floats:
        """Each order's penalty. The last axis of `completion` follows the sequence."""
        orders = self.orders
        return penalty(
            lateness_of(completion, orders.due[sequence]),
            orders.earliness_cost[sequence],
            orders.tardiness_cost[sequence],
            self.quadratic,
        )
