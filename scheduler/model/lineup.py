"""A sequence with its groups: everything about a schedule that does not depend on its times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.model.problem import FRESH_LINE, Problem


@dataclass(frozen=True, eq=False)
class Lineup:
    """Which orders run, in what sequence, and which of them start together.

    Arrays are by position. Started orders come first, and a rejected order is absent.
    """

    problem: Problem
    sequence: Ints
    """Indices into the problem's orders."""
    joined: Bools
    """Whether an order starts together with the one before it."""

    def __len__(self) -> int:
        return len(self.sequence)

    @property
    def started(self) -> int:
        """How many orders have started. They fill the first positions."""
        return len(self.problem.floor.started)

    @cached_property
    def finished(self) -> Bools:
        return np.r_[~self.problem.floor.running, np.zeros(len(self) - self.started, np.bool_)]

    @property
    def statuses(self) -> list[str]:
        started = ["running" if runs else "finished" for runs in self.problem.floor.running]
        return started + ["planned"] * (len(self) - self.started)

    @cached_property
    def starts_with(self) -> list[str | None]:
        """The id of each order's group leader; None for a leader or an order that starts alone."""
        return [
            self.ids[first] if joins else None
            for first, joins in zip(self.leader, self.joined, strict=True)
        ]

    @cached_property
    def ids(self) -> list[str]:
        return [self.problem.orders.ids[order] for order in self.sequence]

    @cached_property
    def processing(self) -> Floats:
        return self.problem.orders.processing[self.sequence]

    @cached_property
    def due(self) -> Floats:
        return self.problem.orders.due[self.sequence]

    @cached_property
    def hold(self) -> Floats:
        """The hours for which each order holds the exclusive section."""
        return self.problem.orders.exclusive[self.sequence] * self.processing

    @cached_property
    def rejected(self) -> Ints:
        """The problem's orders that are left out, in file order."""
        return np.flatnonzero(np.bincount(self.sequence, minlength=len(self.problem.orders)) == 0)

    @cached_property
    def positions(self) -> Ints:
        """Each order's position, in file order; -1 for one that is left out."""
        positions = np.full(len(self.problem.orders), -1)
        positions[self.sequence] = np.arange(len(self))
        return positions

    @cached_property
    def leader(self) -> Ints:
        """The position of the first order of each one's group; its own if it starts alone."""
        return np.maximum.accumulate(np.where(self.joined, 0, np.arange(len(self))))

    def group_max(self, values: Floats) -> Floats:
        """Replace each position's value by the greatest in its group."""
        if not self.joined.any():
            return values
        leads = ~self.joined
        return np.maximum.reduceat(values, np.flatnonzero(leads))[leads.cumsum() - 1]

    @cached_property
    def waiting(self) -> Floats:
        """The hours that each member of a group waits between its head and its turn."""
        if not self.joined.any():
            return np.zeros(len(self))
        head = self.problem.orders.shared_head[self.sequence] * self.processing
        turns_before = np.r_[0.0, (self.hold - head).cumsum()[:-1]]
        return self.group_max(head) - head + (turns_before - turns_before[self.leader])

    @cached_property
    def changeovers(self) -> Floats:
        """The hours of changeover and setup before each position. A group has one, up front."""
        return self._between_families(self.problem.changeover_table.hours) + self._setups

    @cached_property
    def _setups(self) -> Floats:
        return np.where(self.joined, 0.0, self.group_max(self.problem.orders.setup[self.sequence]))

    @cached_property
    def changeover_from(self) -> list[str | None]:
        """The family that the line is set up for before each position."""
        families = [None, *(self.problem.orders.families[order] for order in self.sequence)]
        if self.problem.floor.family is not None:
            families[self.started] = self.problem.floor.family or None
        for position, family in self.problem.floor.came_from.items():
            families[position] = family or None
        return families[:-1]

    @cached_property
    def changeover_costs(self) -> Floats:
        between = self._between_families(self.problem.changeover_table.cost)
        return between + self.problem.changeover_rate * self._setups

    @property
    def rejection_cost(self) -> float:
        return float(np.nansum(self.problem.orders.rejection_cost[self.rejected]))

    @property
    def skipped_order(self) -> int | None:
        """The order whose changeover is under way, if this lineup does not run it next."""
        under_way = self.problem.floor.changeover
        if under_way and under_way.order not in self.sequence[self.started : self.started + 1]:
            return under_way.order
        return None

    def without(self, order: int) -> "Lineup":
        """A copy without `order`. The rest of its group stays together."""
        kept, joined = self.sequence != order, self.joined.copy()
        # If the order led a group, the next member takes the lead.
        joined[1:] &= kept[:-1] | self.joined[:-1]
        return Lineup(self.problem, self.sequence[kept], joined[kept])

    def with_order(self, order: int, position: int) -> "Lineup":
        """A copy with `order` at `position`. It starts alone, and splits any group there."""
        joined = np.insert(self.joined, position, False)
        joined[position + 1 : position + 2] = False
        return Lineup(self.problem, np.insert(self.sequence, position, order), joined)

    def _between_families(self, amounts: Floats) -> Floats:
        """Look up the changeover into each position, in a table of hours or of money."""
        table = self.problem.changeover_table
        family = table.family[self.sequence]
        before = np.r_[FRESH_LINE, family]
        before[self.started] = table.tooled_for
        for position, row in table.came_from.items():
            before[position] = row
        return np.where(self.joined, 0.0, amounts[before[:-1], family])


def lineup_of(problem: Problem, open_orders: Ints, joined: Bools | None = None) -> Lineup:
    """Make the lineup of the problem's started orders followed by `open_orders`."""
    joined = np.zeros(len(open_orders), np.bool_) if joined is None else joined
    floor = problem.floor
    return Lineup(problem, np.append(floor.started, open_orders), np.append(floor.joined, joined))
