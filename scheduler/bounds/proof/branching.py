"""Proving that no lineup beats the incumbent, or finding the one that does.

The table of sets gives the exact cost of the best opening for any ending. Endings are then built
backwards from the last order by branch and bound. That leads straight to the optimum, except under
a limit on WIP, which the table leaves out: there, every ending that could win is timed.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.bounds.paths.relaxation import PathRelaxation
from scheduler.bounds.proof.completion import completion_bounds
from scheduler.bounds.proof.subsets import GROWING, OUT_OF_ROOM, grow_table
from scheduler.bounds.proof.table import EMPTY_SET, new_table
from scheduler.bounds.proof.transitions import cost_with_ending, subset_model
from scheduler.bounds.proof.tuning import TUNING
from scheduler.model.problem import NO_FAMILY
from scheduler.slots.records import Records
from scheduler.timing.sequence import is_exact, time_slots


class _FinalSet(NamedTuple):
    """A set that is a whole plan, because every order outside it may be rejected."""

    least_cost: float
    """With the rejections."""
    number: int
    rejection_cost: float


class Proof:
    """An exhaustive search in small steps. Between them, `upper_bound` may be lowered.

    `slots` are those that `paths` was made from. Any frozen orders come first.
    """

    def __init__(self, slots: Records, paths: PathRelaxation, upper_bound: float) -> None:
        self.upper_bound, self.lower_bound, self.is_complete = upper_bound, 0.0, False
        self.best_found: Records | None = None
        """The cheapest schedule that the proof itself has found, without its rejected orders."""
        self._orders, self._paths, self._line = len(slots), paths, paths.network.line
        self._model = subset_model(slots, paths.network.blocks, paths.network.kernel_line)
        self._line_with_free_idling = self._line
        if self._line.extras:
            terms = self._line.extras.terms.copy()
            terms["latest"] = terms["last_start"]
            extras = self._line.extras._replace(terms=terms, harmless=False)
            self._line_with_free_idling = self._line._replace(extras=extras)

    def attempt(self, multipliers: Floats, capacity: int) -> Iterator[int]:
        """Try to complete the proof, yielding the effort of each step.

        It prunes with the paths at these multipliers, and gives up if more than `capacity` sets
        survive.
        """
        paths = self._paths
        bounds = completion_bounds(paths, multipliers)
        self._model.transitions["multiplier"] = paths.network.arcs["multiplier"]
        self._table = new_table(self._orders, capacity, multipliers.sum() + paths.correction)
        state, effort = GROWING, TUNING.growth_effort
        while state == GROWING:
            state = grow_table(self._table, self._model, bounds, self._to_beat, effort)
            yield effort
        if state == OUT_OF_ROOM:
            return

        final_sets = self._final_sets()
        self.lower_bound = min([self._to_beat, *(final.least_cost for final in final_sets)])
        for final in final_sets:
            if final.least_cost < self._to_beat:
                yield from self._branch(final.number, [], final.rejection_cost)
        self.is_complete = True
        if is_exact(self._line):
            self.lower_bound = self.upper_bound

    @property
    def _to_beat(self) -> float:
        return self.upper_bound * (1 - TUNING.tolerance)

    def _final_sets(self) -> list[_FinalSet]:
        """Find the table's sets that are whole plans, the cheapest first."""
        costs = self._paths.rejection_costs
        required = sum(1 << int(order) for order in np.flatnonzero(np.isinf(costs)))
        subsets = self._table.subsets[: self._table.counts["subsets"][0]]
        has_required = (subsets["orders"] & required) == required
        numbers = np.flatnonzero(has_required & (subsets["end"] > subsets["first"]))
        is_rejected = (~subsets["orders"][numbers, None] >> np.arange(len(costs))) & 1
        rejection_costs = is_rejected @ np.nan_to_num(costs, posinf=0.0)
        return sorted(
            _FinalSet(self._least_cost(number) + cost, number, cost)
            for number, cost in zip(numbers.tolist(), rejection_costs.tolist(), strict=True)
        )

    def _branch(self, opening: int, ending: list[int], rejection_cost: float) -> Iterator[int]:
        """Try each block that can close the set `opening`, ahead of the blocks in `ending`."""
        if opening == EMPTY_SET:
            slots = self._slots_of(ending)
            cost = time_slots(slots, self._line) + rejection_cost
            if cost < self._to_beat:
                self.upper_bound, self.best_found = cost, slots
            return

        branches, edge = [], int(self._table.subsets["edge"][opening])
        while edge:
            parent, block, edge = self._table.edges[edge].item()
            bound = cost_with_ending(self._table, self._model, parent, np.array([block, *ending]))
            branches.append((bound, parent, block))
        yield TUNING.branch_effort * len(branches)

        for bound, parent, block in sorted(branches):
            if bound + rejection_cost >= self._to_beat:
                break
            longer = [block, *ending]
            # With free idle time, only convex costs can be timed exactly.
            if parent != EMPTY_SET and self._line.leaving is not None and not self._line.surcharges:
                yield TUNING.branch_effort
                if self._bound_under_wip_limit(parent, longer) + rejection_cost >= self._to_beat:
                    continue
            yield from self._branch(parent, longer, rejection_cost)

    def _bound_under_wip_limit(self, opening: int, ending: list[int]) -> float:
        """Add an opening's least cost to that of an ending timed from the opening's soonest end."""
        slots = self._slots_of([0, *ending])  # block 0 only fills the place before the ending
        slots["family"][0] = NO_FAMILY
        slots["release"][1] = max(slots["release"][1], self._pieces_of(opening)["begin"].min())
        return self._least_cost(opening) + time_slots(slots, self._line_with_free_idling, 1)

    def _least_cost(self, number: int) -> float:
        return float(self._pieces_of(number)["value"].min())

    def _pieces_of(self, number: int) -> Records:
        subset = self._table.subsets[number]
        return self._table.pieces[subset["first"] : subset["end"]]

    def _slots_of(self, ending: list[int]) -> Records:
        blocks = self._model.blocks
        spans = blocks.records[["first", "end"]][ending].tolist()
        return blocks.members[[at for first, end in spans for at in range(first, end)]]
