"""The network in which paths are sought: a problem's blocks and changeovers, on a grid of time."""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.bounds.blocks import Blocks, without_wip_limit
from scheduler.bounds.paths.arcs import ARC, CELL_ROUNDING, TimeGrid, set_windows
from scheduler.bounds.paths.tuning import TUNING
from scheduler.model.problem import FRESH_LINE
from scheduler.slots.records import Line, Records, is_harmless

_FIT = 1e-9
"""A duration that is only this share of a cell short of the grid lies on it."""

_ROUND_FACTORS = np.array([1, 1.25, 2, 2.5, 4, 5, 10, 20])
_ROUND_MINUTES = np.array([0.1, 0.25, 0.5, 1, 2.5, 5, 15])


class PathNetwork:
    """The blocks and changeovers in hours and, after `regrid`, in cells.

    `slots` has each open order alone, and `rank` their positions in a good plan. Families are
    numbered afresh from 0. In tables of changeovers, the last row is the fresh line's.
    """

    def __init__(self, slots: Records, blocks: Blocks, line: Line, rank: Ints) -> None:
        self.line, self.kernel_line, self.rank = line, without_wip_limit(line), rank
        families, self.family_of_order = np.unique(slots["family"], return_inverse=True)
        self.families = len(families)
        records = blocks.records.copy()
        records["family"] = self.family_of_order[blocks.slot_indices[records["first"]]]
        self.blocks = blocks._replace(records=records)

        leaders = blocks.members[records["first"]]
        lead = leaders["changeover_lead"] if line.has_changeovers else np.zeros(len(leaders))
        self._block_hours = leaders["setup"] + records["hold"] - lead
        self.order_hours = self._block_hours[: len(slots)]
        """How long each order takes the section when it runs alone."""
        self.arcs = np.zeros(len(records), ARC)
        self.arcs["setup"] = leaders["setup"]

        pairs = np.ix_(np.r_[families, FRESH_LINE], families)
        changeovers = line.changeover[pairs]
        self._true_changeovers = changeovers[:-1]
        self._fees = (
            line.extras.changeover_cost[pairs] if line.extras else np.zeros_like(changeovers)
        )
        self._changeovers = self._with_shortcuts(changeovers, self._block_hours)
        first_release = (leaders["release"] - leaders["setup"]).min()
        self.origin = float(max(self._changeovers[-1].min(), first_release))
        self._changeovers[-1] = (self._changeovers[-1] - self.origin).clip(0)

        longest_before = self._true_changeovers.max(axis=0)[self.family_of_order]
        all_work = (slots["hold"] + slots["setup"] + longest_before).sum()
        last_wait = np.r_[records["best_start"], slots["release"], changeovers[-1]].max()
        self.horizon = float(last_wait + all_work - self.origin)
        """The hours after `origin` by which some optimal plan is over."""
        self._measure_runs(slots, leaders, lead)

    def _measure_runs(self, slots: Records, leaders: Records, lead: Floats) -> None:
        """Work out, in hours, when each block is late, can begin a run, and may pause in one.

        Under harmless idle time, a late block cannot follow idle time. If C is late in A, B, C,
        then B and C each start as soon as the one before allows, back to an A that starts as
        early as it can. Those three are a run. A wait that the line forces does not break it.
        """
        line, has_groups = self.line, len(leaders) > len(slots)
        is_small = len(slots) <= TUNING.most_orders_with_runs
        self._has_runs = is_harmless(line.extras) and is_small and not has_groups
        last = line.extras.terms["latest"][leaders["order"]] if line.extras else leaders["target"]
        self._last_on_time = last.clip(-1.0) - leaders["setup"] - self.origin
        opening = line.changeover[FRESH_LINE, leaders["family"]] + leaders["setup"]
        earliest, self._pauses = np.maximum(leaders["release"], opening), lead
        if line.leaving is not None:  # a run goes on through a wait for room on the line
            earliest = earliest.clip(line.leaving.max())
            longest_tail = (slots["processing"] - slots["hold"]).max()
            self._pauses = lead + max(longest_tail - slots["hold"].min(), 0)
        self._earliest = earliest - leaders["setup"] - self.origin

    def _with_shortcuts(self, changeovers: np.ndarray, durations: np.ndarray) -> np.ndarray:
        """Shorten each changeover to its quickest way through other blocks (Floyd and Warshall).

        Paths skip orders that gain nothing, and that must never make them longer.
        """
        for via in range(self.families):
            shortest = durations[self.blocks.records["family"] == via].min()
            detour = changeovers[:, [via]] + shortest + changeovers[via]
            changeovers = np.minimum(changeovers, detour)
        return changeovers

    def best_width(self, least: float) -> float:
        """Choose the cell width, from `least` up, that loses least by rounding durations down."""
        decade = 10.0 ** np.floor(np.log10(least))
        widths = np.r_[decade * _ROUND_FACTORS, _ROUND_MINUTES / 60, least]

        def loss(width: float) -> float:
            of_orders = ((self.order_hours / width + _FIT) % 1).mean()
            of_changeovers = ((self._changeovers[:-1] / width + _FIT) % 1).mean()
            return width * (of_orders + of_changeovers + TUNING.loss_within_cell)

        return float(min(widths[widths >= least * (1 - _FIT)], key=loss))

    def regrid(self, width: float, valid: bool) -> None:
        """Put the arcs and changeovers on cells of a new width.

        A `valid` grid rounds down, and so gives a bound. Otherwise it rounds without bias, which
        gives only an estimate, but multipliers that suit a far finer grid.
        """

        def in_cells(hours: Floats) -> Ints:
            return np.floor(hours / width + (_FIT if valid else 0.5)).astype(np.int64)

        arcs = self.arcs
        arcs["cells"] = in_cells(self._block_hours)
        if not valid:  # rounding the ends, not the durations, keeps errors from adding up
            planned = np.argsort(self.rank)
            ends = in_cells(self._block_hours[planned].cumsum())
            arcs["cells"][planned] = np.diff(ends, prepend=0)
        arcs["remainder"] = self._block_hours - width * arcs["cells"]
        changeovers = self._with_shortcuts(in_cells(self._changeovers), arcs["cells"])
        slack, layers = self._regrid_runs(width, changeovers[:-1], valid)
        self.cells = int(self.horizon / width) + 2
        self.grid = TimeGrid(
            origin=self.origin,
            width=width,
            changeover_cells=changeovers,
            changeover_remainders=np.minimum(self._changeovers - width * changeovers, width),
            changeover_slack=slack,
            layers=layers,
            fees=self._fees,
            largest_fee=float(self._fees.max()),
            remainder_price=np.zeros(self.cells),
            idle_credit=np.zeros(self.cells),
        )

    def _regrid_runs(self, width: float, changeovers: Ints, valid: bool) -> tuple[Ints, int]:
        """Fill in what arcs know of runs. Return the changeovers' slack, and how many layers."""
        arcs = self.arcs
        if not (self._has_runs and arcs["cells"].all()):  # a block of no cells would break a run
            arcs["slack"] = 0
            arcs["last_on_time"] = arcs["last_at_release"] = np.iinfo(np.int64).max
            return np.zeros_like(changeovers), 1

        def most_cells(hours: Floats) -> Ints:
            return np.ceil(hours / width - (_FIT if valid else 0.5)).astype(np.int64)

        if valid:
            arcs["slack"] = most_cells(self._block_hours + self._pauses) - arcs["cells"]
        else:
            arcs["slack"] = most_cells(self._pauses)
        arcs["last_on_time"] = np.floor(self._last_on_time / width + CELL_ROUNDING)
        arcs["last_at_release"] = np.floor(self._earliest / width + CELL_ROUNDING)
        return (most_cells(self._true_changeovers) - changeovers).clip(0), 2

    def set_multipliers(self, multipliers: Floats) -> Ints:
        """Give the arcs multipliers and windows. Return those with a window, the latest first."""
        arcs, records = self.arcs, self.blocks.records
        by_member = multipliers[self.blocks.slot_indices]
        arcs["multiplier"] = np.add.reduceat(by_member, records["first"])
        set_windows(self.blocks, arcs, self.kernel_line, self.grid, self.cells)
        top = arcs["last_cell"].max()
        if self.grid.layers > 1 and top >= 0:  # any block may be needed anywhere, to fill a run
            zero, width = self.origin + arcs["setup"], self.grid.width
            arcs["first_cell"] = ((records["release"] - zero) / width).clip(0, top + 1)
            last = (records["latest"] - zero) / width + CELL_ROUNDING
            arcs["last_cell"] = np.floor(last.clip(-1, top))
        useful = np.flatnonzero(arcs["first_cell"] <= arcs["last_cell"])
        return useful[np.argsort(-arcs["last_cell"][useful], kind="stable")]

    def off_grid_costs(self) -> Floats:
        """By block: the reduced cost of one that is too short for any path to hold, if negative."""
        least = self.blocks.records["best_cost"] - self.arcs["multiplier"] - self.grid.largest_fee
        return np.where(self.arcs["cells"] == 0, np.minimum(least, 0.0), 0.0)
