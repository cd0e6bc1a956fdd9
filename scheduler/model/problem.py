"""What is to be planned: the orders, the line, the kind of penalty and the present state."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model.penalty import elapsed_lateness, fine_paid, order_penalty
from scheduler.model.state import Floor, Previous
from scheduler.model.wall_clock import NO_BREAKS, SHIFT_END_TOLERANCE, WallClock

FRESH_LINE, NO_FAMILY = 0, 1
"""A changeover table's first rows: for a line that has run nothing, and for orders of no family."""


class Order(NamedTuple):
    """One order. Times are in hours; `exclusive` and `shared_head` are shares of `processing`."""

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
    due_window: float = 0.0
    finish_by: float | None = None
    pinned_start: float | None = None
    rejection_cost: float | None = None
    shared_head: float = 0.0
    waiting_cost: float = 0.0
    late_fine: float = 0.0
    confidence: float | None = None
    """The share of runs in which it must be on time, if it is promised."""
    due_off_shift: float = 0.0
    """The hours on the wall clock from the end of work at `due` until it is really due."""


class Orders:
    """The orders in file order, with an array for each numeric field. A missing number is NaN."""

    def __init__(self, orders: Sequence[Order]) -> None:
        def column(name: str) -> Floats:
            values = list(map(itemgetter(Order._fields.index(name)), orders))
            if values.count(None) == len(values):  # NumPy is slow to convert None
                return np.full(len(values), np.nan)
            return np.array(values, dtype=np.float64)

        self.records = orders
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
        self.due_window = column("due_window")
        self.finish_by = column("finish_by")
        self.pinned_start = column("pinned_start")
        self.rejection_cost = column("rejection_cost")
        self.shared_head = column("shared_head")
        self.waiting_cost = column("waiting_cost")
        self.late_fine = column("late_fine")
        self.confidence = column("confidence")
        self.due_off_shift = column("due_off_shift")

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def ready(self) -> Floats:
        """The earliest start that each order's own release and pin allow."""
        return np.fmax(self.release, self.pinned_start)

    @cached_property
    def has_limit(self) -> Bools:
        """Whether each order has a hard limit: a `finish_by` or a `pinned_start`."""
        return np.isfinite(self.finish_by) | np.isfinite(self.pinned_start)

    @cached_property
    def family_number(self) -> Ints:
        """A number for each family. Orders without one share a number."""
        numbers: dict[str | None, int] = {}
        return np.array([numbers.setdefault(name, len(numbers)) for name in self.families], int)

    def with_values(self, order: int, **values: Any) -> "Orders":
        """A copy in which `order` has other values for some numeric fields."""
        changed = copy(self)
        changed.records = list(self.records)
        changed.records[order] = self.records[order]._replace(**values)
        for name, value in values.items():
            setattr(changed, name, getattr(self, name).copy())
            getattr(changed, name)[order] = value
        for derived in ("ready", "has_limit"):
            vars(changed).pop(derived, None)
        return changed

    def with_columns(self, **arrays: Floats) -> "Orders":
        """A copy in which all orders have other values for some numeric fields."""
        columns: dict[str, Any] = dict(
            zip(Order._fields, zip(*self.records, strict=True), strict=True)
        )
        for name, values in arrays.items():
            columns[name] = [None if math.isnan(value) else value for value in values.tolist()]
        return Orders(list(map(Order, *columns.values())))


@dataclass(frozen=True)
class Changeovers:
    """What the exclusive section needs between product families: hours, or money."""

    default: float = 0.0
    initial: Mapping[str, float] = field(default_factory=dict)
    matrix: Mapping[str, Mapping[str, float]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.default or self.initial or self.matrix)

    def table(self, row_of: Mapping[Any, int]) -> Floats:
        """Lay the amounts out as a from-to matrix. `row_of` gives each family's row and column."""
        amounts = np.zeros((len(row_of) + 2, len(row_of) + 2))
        amounts[NO_FAMILY + 1 :, NO_FAMILY + 1 :] = self.default
        np.fill_diagonal(amounts, 0.0)
        rows = [(row_of[name], row) for name, row in self.matrix.items() if name in row_of]
        for source, row in [(FRESH_LINE, self.initial), *rows]:
            for name in row.keys() & row_of.keys():
                amounts[source, row_of[name]] = row[name]
        return amounts


class ChangeoverTable(NamedTuple):
    """Changeovers as matrices: `hours[family[a], family[b]]` lies between orders a and b."""

    family: Ints
    hours: Floats
    cost: Floats
    """With the price of those hours."""
    tooled_for: int
    """The row that applies to the first order that has not started."""
    came_from: Mapping[int, int]
    """The rows of `Floor.came_from`."""


class Overtime(NamedTuple):
    """A period of overtime as working time, from one working hour to another."""

    number: int
    """Its place among the scenario's offers, from 0."""
    start: float
    end: float
    cost: float
    is_settled: bool = False
    """Whether the previous plan bought it, and it is too late to call it off."""


def _with_copy_of(family: int, amounts: Floats) -> Floats:
    """A from-to matrix with one more family, which is just like `family`."""
    families = np.r_[np.arange(len(amounts)), family]
    return amounts[np.ix_(families, families)]


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything that a planning method is given: the orders, the line and its present state."""

    orders: Orders
    changeovers: Changeovers = field(default_factory=Changeovers)
    max_wip: int | None = None
    quadratic: bool = True
    """Whether tardiness is squared."""
    changeover_costs: Changeovers = field(default_factory=Changeovers)
    shared_start: int = 2
    """The most orders that may start together."""
    floor: Floor = field(default_factory=Floor)
    previous: Previous | None = None
    changeover_rate: float = 0.0
    """Money for each hour of changeover and setup."""
    wall_clock: WallClock = NO_BREAKS
    elapsed: bool = False
    """Whether hours early and late count on the wall clock, rather than in working hours."""
    overtime: tuple[Overtime, ...] = ()
    """The periods that are bought. `scheduler.model.overtime` makes other choices."""
    declined: tuple[Overtime, ...] = ()
    """The periods on offer that are not, in the hours of `widest`."""
    with_all_overtime: "Problem | None" = None
    """What `widest` gives, unless that is this problem itself."""

    @property
    def widest(self) -> "Problem":
        """The problem with all overtime bought, from which this one was cut.

        A change to this one does not reach it. To change both, change that and cut again.
        """
        return self.with_all_overtime or self

    def from_widest(self, hours: Any) -> Any:
        """Convert working hours of `widest` to this problem's."""
        cut = (np.clip(hours - each.start, 0, each.end - each.start) for each in self.declined)
        return hours - sum(cut)

    def to_widest(self, hours: Any, closing: bool = False) -> Any:
        """Convert back. An hour at a declined period is after it, or before it if `closing`."""
        for period in sorted(self.declined, key=lambda period: period.start):
            is_after = hours > period.start + (
                SHIFT_END_TOLERANCE if closing else -SHIFT_END_TOLERANCE
            )
            hours = hours + is_after * (period.end - period.start)
        return hours

    @property
    def overtime_cost(self) -> float:
        return sum((period.cost for period in self.overtime), 0.0)

    @property
    def penalty_clock(self) -> WallClock:
        """The clock on which hours early and late are counted."""
        return self.wall_clock if self.elapsed else NO_BREAKS

    @property
    def has_jumps(self) -> bool:
        """Whether an order's cost can jump as it is delayed: by a fine, or over a break."""
        return self.elapsed or bool(self.orders.late_fine.any())

    @cached_property
    def due_offsets(self) -> Floats:
        """How far the wall clock is ahead of the working hours when each order is due."""
        return self.wall_clock.offsets(self.orders.due) + self.orders.due_off_shift

    @property
    def due_on_wall(self) -> Floats:
        return self.orders.due + self.due_offsets

    @property
    def penalty_due_offsets(self) -> Floats:
        """`due_offsets` on the penalty's clock."""
        return self.due_offsets * self.elapsed

    @property
    def has_changeovers(self) -> bool:
        return bool(self.changeovers or self.changeover_costs)

    @cached_property
    def changeover_table(self) -> ChangeoverTable:
        """The changeovers between the families that occur, as matrices."""
        families, floor = self.orders.families, self.floor
        occurring = [*families, floor.family, *floor.came_from.values()]
        names = filter(None, occurring) if self.has_changeovers else ()
        row_of: dict[Any, int] = {
            name: row for row, name in enumerate(dict.fromkeys(names), NO_FAMILY + 1)
        }
        family = np.array([row_of.get(name, NO_FAMILY) for name in families], dtype=np.int64)
        last = family[floor.started[-1]] if len(floor.started) else FRESH_LINE
        tooled_for = NO_FAMILY if floor.family == "" else row_of.get(floor.family, int(last))
        hours, cost = self.changeovers.table(row_of), self.changeover_costs.table(row_of)
        if floor.changeover:
            # A line that is part of the way to another family is a family of its own.
            hours, cost = (_with_copy_of(tooled_for, amounts) for amounts in (hours, cost))
            tooled_for, target = len(hours) - 1, family[floor.changeover.order]
            hours[tooled_for, target] = max(
                hours[tooled_for, target] - floor.changeover.hours_done, 0.0
            )
        cost += self.changeover_rate * hours
        came_from = {at: row_of.get(name, NO_FAMILY) for at, name in floor.came_from.items()}
        return ChangeoverTable(family, hours, cost, tooled_for, came_from)

    @property
    def largest_group(self) -> int:
        """The most orders that can start together; 1 if no groups can form."""
        if (self.orders.shared_head > 0).sum() < 2:
            return 1
        return min(self.shared_start, self.max_wip or self.shared_start)

    @cached_property
    def open_orders(self) -> Ints:
        """The orders that have not started, in file order."""
        return self.still_open(np.arange(len(self.orders)))

    def still_open(self, sequence: Ints) -> Ints:
        started = self.floor.started
        return sequence[~np.isin(sequence, started)] if len(started) else sequence

    @cached_property
    def frozen(self) -> Ints:
        """The open orders that must come first.

        These are any whose changeover is under way, and then the previous plan's frozen ones.
        """
        frozen = self.open_orders[:0]
        if self.previous:
            sequence = self.still_open(self.previous.sequence)
            frozen = sequence[self.previous.start[sequence] < self.previous.frozen_until]
        if under_way := self.floor.changeover:
            frozen = np.r_[under_way.order, frozen[frozen != under_way.order]]
        return frozen

    @cached_property
    def rejection_cost(self) -> Floats:
        """What leaving out each order costs; infinite for one that must be run."""
        cost = np.nan_to_num(self.orders.rejection_cost, nan=np.inf)
        cost[self.floor.started] = cost[self.frozen] = np.inf
        cost[np.isfinite(self.orders.confidence)] = np.inf
        return cost

    def with_values(self, order: int, **values: Any) -> "Problem":
        return replace(self, orders=self.orders.with_values(order, **values))

    def with_order(self, order: Order) -> "Problem":
        """A copy of the problem with `order` added at the end."""
        previous = self.previous
        if previous:
            previous = replace(
                previous,
                start=np.r_[previous.start, np.nan],
                not_before=np.r_[previous.not_before, np.nan],
            )
        return replace(self, orders=Orders([*self.orders.records, order]), previous=previous)

    def hours_late_on_wall(self, sequence: Ints, completion: Floats) -> Floats:
        """Each order's completion less its due time on the wall clock; below 0 if it is early."""
        off_shift = self.wall_clock.offsets(completion) - self.due_offsets[sequence]
        return elapsed_lateness(completion - self.orders.due[sequence], off_shift)

    def lateness(self, sequence: Ints, completion: Floats) -> Floats:
        """The same on the penalty's clock."""
        if self.elapsed:
            return self.hours_late_on_wall(sequence, completion)
        return completion - self.orders.due[sequence]

    def penalties(self, sequence: Ints, completion: Floats) -> Floats:
        """What each order pays for being early or late. The last axis follows the sequence."""
        orders, lateness = self.orders, self.lateness(sequence, completion)
        return fine_paid(lateness, orders.late_fine[sequence]) + order_penalty(
            lateness,
            orders.due_window[sequence],
            orders.earliness_cost[sequence],
            orders.tardiness_cost[sequence],
            self.quadratic,
        )
