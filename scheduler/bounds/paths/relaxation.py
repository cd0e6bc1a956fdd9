"""The relaxed problem: at given multipliers, the cheapest path, which may repeat or skip orders."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.bounds.blocks import Blocks
from scheduler.bounds.paths.labeling import END_OF_PATH, find_cheapest_path, new_label_store
from scheduler.bounds.paths.network import PathNetwork
from scheduler.bounds.paths.ng_sets import NgSets
from scheduler.bounds.paths.rounding import ShadowPrices, set_remainder_prices
from scheduler.bounds.paths.tuning import TUNING
from scheduler.slots.records import Line, Records

_ROUNDING = 1e-13
"""The share of the multipliers that is taken off the bound, to cover floating-point error."""


class CheapestPath(NamedTuple):
    """A solution of the relaxation, with the effort of finding it."""

    bound: float
    orders: Ints
    """As they run, by their index in the slots. Some repeat and some are missing."""
    effort: int


class PathRelaxation:
    """Solves the relaxation again and again, as multipliers, ng-sets and the grid change.

    `slots` has each open order alone, and `rank` their positions in a good plan. Call `regrid`
    before `solve`.
    """

    def __init__(self, slots: Records, blocks: Blocks, line: Line, rank: Ints) -> None:
        self.network = network = PathNetwork(slots, blocks, line, rank)
        self.rejection_costs = np.full(len(slots), np.inf)
        """By order. No multiplier may exceed its order's, since a plan may pay that instead."""
        if line.extras:
            self.rejection_costs = line.extras.terms["rejection_cost"][slots["order"]]

        rank_in_family = np.argsort(np.lexsort((rank, slots["target"], network.family_of_order)))
        leaders = blocks.slot_indices[blocks.records["first"]]
        network.arcs["rank_in_plan"] = rank[leaders]
        network.arcs["rank_in_family"] = rank_in_family[leaders]
        self._ng_sets = NgSets(rank, rank_in_family)
        self._copy_ng_sets_to_arcs()

    def regrid(self, width: float, valid: bool = True) -> Floats:
        """Move to cells of a new width. Return the hours that rounding takes off each order.

        Only a `valid` grid gives a bound: see `PathNetwork.regrid`.
        """
        network, orders = self.network, len(self.network.rank)
        network.regrid(width, valid)
        self._valid, self._remainder_price = valid, np.zeros(0)
        self._store = new_label_store(network.arcs, network.grid, network.cells, orders)
        return network.arcs["remainder"][:orders].copy()

    def solve(self, multipliers: Floats) -> CheapestPath:
        """Find the cheapest path and its bound. No multiplier may exceed `rejection_costs`."""
        network = self.network
        arcs, grid, useful = network.arcs, network.grid, network.set_multipliers(multipliers)
        self._cells_used = int(arcs["last_cell"][useful[0]]) + 1 if len(useful) else 0
        overcharge = 0.0
        if self._remainder_price.any():
            overcharge = set_remainder_prices(grid, self._remainder_price[: self._cells_used])
        value, first_node, effort = find_cheapest_path(
            network.blocks, arcs, useful, network.kernel_line, grid, self._store
        )
        bound = multipliers.sum() + self.correction + value - overcharge
        effort += TUNING.effort_per_arc * len(arcs)
        return CheapestPath(float(bound), self._orders_from(first_node), effort)

    def _orders_from(self, node: int) -> Ints:
        """Trace a path's orders, and add those that gain off the grid."""
        blocks, nodes, orders = self.network.blocks, self._store.nodes, []
        while node != END_OF_PATH and node < len(nodes) - 1:
            block, node = nodes[node].item()
            orders += blocks.orders_in(block)
        for block in np.flatnonzero(self.network.off_grid_costs() < 0).tolist():
            orders += blocks.orders_in(block)
        return np.array(orders, np.int64)

    @property
    def correction(self) -> float:
        """What any path's value needs added, for blocks off the grid and floating-point error."""
        multipliers = self.network.arcs["multiplier"][: len(self.network.rank)]
        return float(self.network.off_grid_costs().sum() - _ROUNDING * abs(multipliers).sum())

    def least_effort(self, multipliers: Floats) -> int:
        """Estimate the effort of `solve` from below. The true effort is a few times this."""
        network = self.network
        useful = network.arcs[network.set_multipliers(multipliers)]
        in_windows = int((useful["last_cell"] - useful["first_cell"]).sum())
        return in_windows + network.cells * network.families

    def forbid_cycles(self, path: Ints) -> None:
        """Grow the ng-sets, so that later paths cannot have this one's short cycles."""
        self._ng_sets.forbid_cycles(path.tolist())
        self._copy_ng_sets_to_arcs()

    def _copy_ng_sets_to_arcs(self) -> None:
        arcs, blocks = self.network.arcs, self.network.blocks
        arcs["members"], arcs["ng_set"] = self._ng_sets.of_blocks(
            blocks.slot_indices, blocks.records["first"]
        )

    def shadow_prices(self) -> ShadowPrices:
        """Measure what one more hour would have saved the paths of the last `solve`."""
        network, width = self.network, self.network.grid.width
        span = TUNING.shadow_price_span * max(network.order_hours.mean(), width)
        edges = span * np.arange(network.horizon / span + 1)
        by_cell = np.r_[self._store.best_of_all[: self._cells_used], 0.0]
        at_edges = np.interp(edges / width, np.arange(len(by_cell)), by_cell)
        return ShadowPrices(network.origin + edges[1:] - span / 2, np.diff(at_edges).clip(0) / span)

    def charge_for_rounding(self, prices: ShadowPrices) -> None:
        """Make paths pay for their remainders, until the next `regrid`.

        A proof cannot use a valid grid that has been charged.
        """
        grid = self.network.grid
        by_cell = prices.at(grid.origin + grid.width * np.arange(self.network.cells))
        if not self._valid:
            grid.remainder_price[:] = by_cell
        elif grid.layers == 1:  # a run passes over its idle cells, and would miss their credit
            self._remainder_price = by_cell

    def costs_to_go(self, in_run: bool) -> Floats:
        """By family and cell: the last `solve`'s cheapest path after a block that ends there.

        `in_run` says that the block is part of a run, which the path may carry on.
        """
        grid, families = self.network.grid, self.network.families
        best = self._store.best_of_layers if in_run else self._store.best_free
        costs = np.zeros((families, self._cells_used + 1))
        for before, after in np.ndindex(families, families):
            changeover = grid.changeover_cells[before, after]
            via = best[changeover : self._cells_used, after] + grid.fees[before, after]
            np.minimum(costs[before, : len(via)], via, out=costs[before, : len(via)])
        return costs
