"""Completion bounds: the least that the orders outside a set must still cost.

They are the path relaxation's costs to go, so all costs here are reduced by the multipliers.
"""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.bounds.blocks import Blocks, least_block_cost
from scheduler.bounds.paths.relaxation import PathRelaxation
from scheduler.bounds.proof.curves import end_of, piece_from, time_to_fall
from scheduler.bounds.proof.tuning import TUNING
from scheduler.compiler.jit import inlined, kernel, subroutine
from scheduler.slots.records import Line, Records, is_harmless

_FIT = 1e-9
"""The share of a cell or column that is allowed for floating-point error."""


class CompletionBounds(NamedTuple):
    """Tables of bounds over time: by the paths' cells, or by columns, which are usually wider."""

    origin: float
    cell_width: float
    column_width: float
    after_family: Floats
    """By layer, family and cell: the cheapest path after an order that frees the section then."""
    from_block: Floats
    """By block and column: the cheapest path that opens with the block, then or later."""
    overdue: Floats
    """By column and order: what an order adds to any path, once it is too late for it to gain."""


class Opening(NamedTuple):
    """A set of orders that opens a plan, as the completion bounds see it."""

    orders: int
    """A bit for each."""
    family: int
    """That of its last order."""
    changeover_lead: float
    """That of its last order too."""
    cost_limit: float
    """To beat the incumbent, its cost plus the other orders' reduced cost must stay below this."""


def completion_bounds(paths: PathRelaxation, multipliers: Floats) -> CompletionBounds:
    """Solve the path relaxation at these multipliers, and tabulate the bounds that it gives."""
    paths.solve(multipliers)
    network = paths.network
    blocks, arcs, grid = network.blocks, network.arcs, network.grid
    after_run = paths.costs_to_go(in_run=True)
    tracks_runs = is_harmless(network.kernel_line.extras)
    after_idle = paths.costs_to_go(in_run=False) if tracks_runs else after_run
    cells = after_run.shape[1]

    columns = min(
        TUNING.most_columns,
        TUNING.most_entries // len(arcs),
        TUNING.columns_per_pair * len(multipliers) ** 2,
    )
    width = cells * grid.width / columns
    costs = np.empty((len(arcs), columns + 1))
    _tabulate_block_costs(blocks, network.kernel_line, grid.origin, width, costs)
    costs -= arcs["multiplier"][:, None]

    begins = (width * np.arange(columns + 1) - arcs["setup"][:, None]) / grid.width
    ends = (begins.clip(0).astype(np.int64) + arcs["cells"][:, None]).clip(0, cells - 1)
    from_block = _least_from_here_on(costs + after_run[blocks.records["family"][:, None], ends])
    overdue = _overdue_costs(paths, multipliers, costs)
    after_family = np.stack([after_idle, after_run])
    return CompletionBounds(grid.origin, grid.width, width, after_family, from_block, overdue)


def _overdue_costs(paths: PathRelaxation, multipliers: Floats, block_costs: Floats) -> Floats:
    """An order is rejected, or else bears at least an equal share of some block that holds it."""
    blocks, grid = paths.network.blocks, paths.network.grid
    sizes = blocks.records["end"] - blocks.records["first"]
    losses = (_least_from_here_on(block_costs) - grid.largest_fee).clip(0)
    shares = (losses / sizes[:, None]).repeat(sizes, axis=0)
    if grid.layers > 1:  # an order that gains nothing may be in the path already, to fill a run
        shares[:] = 0.0
    overdue = np.tile((paths.rejection_costs - multipliers)[:, None], block_costs.shape[1])
    np.minimum.at(overdue, blocks.slot_indices, shares)
    return overdue.T.copy()


def _least_from_here_on(costs: Floats) -> Floats:
    return np.minimum.accumulate(costs[:, ::-1], axis=1)[:, ::-1].copy()


@kernel
def _tabulate_block_costs(
    blocks: Blocks, line: Line, origin: float, width: float, costs: Floats
) -> None:
    """Write the least that each block costs if it starts in each column. O(members · columns).

    The last column is endless, and a column in which a block cannot start costs infinity.
    """
    for number in range(len(costs)):
        block = blocks.records[number]
        for column in range(costs.shape[1]):
            begin = origin + (column - _FIT) * width
            end = begin + (1 + 2 * _FIT) * width if column + 1 < costs.shape[1] else np.inf
            if max(begin, block.release) <= min(end, block.latest):
                costs[number, column] = least_block_cost(block, blocks.members, line, begin, end)
            else:
                costs[number, column] = np.inf


@inlined
def column_at(bounds: CompletionBounds, time: float) -> int:
    column = (time - bounds.origin) / bounds.column_width
    return int(min(max(column, 0.0), len(bounds.overdue) - 1))


@subroutine
def can_beat_incumbent(
    curve: Records, at: int, bounds: CompletionBounds, opening: Opening, layer: int
) -> bool:
    """Whether a plan whose opening ends within one piece of its curve may beat the incumbent.

    The piece falls with time and the cost to go rises. So it jumps to the first time at which the
    piece is low enough for the present cost to go, until that holds or the piece has no such time.
    """
    piece, to_go = curve[at], bounds.after_family[layer, opening.family]
    zero, limit = bounds.origin + opening.changeover_lead, opening.cost_limit
    lowest = piece_from(piece, end_of(curve, at) if piece.slope < 0 else piece.begin).value
    time = piece.begin
    cell = _cell_at(bounds, time - zero, len(to_go))
    if lowest + to_go[cell] >= limit:  # most pieces fail here, before the sum over all orders
        return False
    overdue = bounds.overdue[column_at(bounds, time)]
    for order in range(len(overdue)):
        limit -= 0.0 if (opening.orders >> order) & 1 else overdue[order]

    while lowest + to_go[cell] < limit:
        height = piece.value + to_go[cell] - limit
        low_enough = piece.begin + time_to_fall(height, piece.slope, piece.square)
        is_in_later_cell = low_enough >= zero + (cell + 1) * bounds.cell_width
        if not is_in_later_cell or low_enough <= time:
            return True
        time = low_enough
        cell = _cell_at(bounds, time - zero, len(to_go))
    return False


@inlined
def _cell_at(bounds: CompletionBounds, hours: float, cells: int) -> int:
    return int(min(max(hours / bounds.cell_width + _FIT, 0.0), cells - 1))
