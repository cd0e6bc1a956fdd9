"""The path network as kernels see it: a grid of time cells, and an arc for each block.

Durations are rounded down to whole cells, and a block costs the least that it can within its cell.
So every real plan is a path that costs no more.
"""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.bounds.blocks import Blocks, least_block_cost
from scheduler.compiler.jit import inlined, kernel, record_type
from scheduler.slots.records import Line, Record, Records

ARC = record_type(
    [
        ("multiplier", np.float64),  # the sum of its members'
        ("setup", np.float64),  # a block's cell is the one in which its setup begins
        ("cells", np.int64),  # from there until the section is free
        ("remainder", np.float64),  # the hours that rounding to those cells leaves out
        ("first_cell", np.int64),  # its window: outside, it costs more than it can gain
        ("last_cell", np.int64),
        ("last_on_time", np.int64),  # the last cell in which it is not late
        ("last_at_release", np.int64),  # the last in which it starts as early as it ever can
        ("slack", np.int64),  # cells that may pass after it in a run, besides `cells`
        ("rank_in_plan", np.int16),  # its leader's; see `ng_sets`
        ("rank_in_family", np.int16),
        ("members", np.int64),  # as bits, like the next
        ("ng_set", np.int64),  # the orders that a label may still remember after it
    ],
)

FREE = 0
"""The layer of paths that idle time may precede. Unless that must be harmless, it is the only one.

Where it must be, an order is late only at the end of a *run*: a stretch without idle time that
began as early as it could.
"""

IN_RUN = 1
"""The layer of paths that open within a run, so that only the run's earlier part can precede."""

CELL_ROUNDING = 1e-6
"""The share of a cell by which times may be off, where durations were taken to fit the grid."""


class TimeGrid(NamedTuple):
    """Cells of equal width, and the changeovers in terms of them.

    Tables of changeovers are from family to family. A row past the last family is the fresh line's.
    """

    origin: float
    width: float
    changeover_cells: Ints
    changeover_remainders: Floats
    """The hours that rounding to those cells leaves out."""
    changeover_slack: Ints
    """Further cells that a changeover may truly take. It has no row for the fresh line."""
    layers: int
    fees: Floats
    """What changeovers cost in money."""
    largest_fee: float
    """The most that running an order can save in fees."""
    remainder_price: Floats
    """By the cell in which a block ends: what an hour of remainders costs. See `rounding`."""
    idle_credit: Floats
    """By cell: what a path earns for leaving it idle."""


@inlined
def reduced_cost(
    block: Record, arc: Record, blocks: Blocks, line: Line, grid: TimeGrid, cells: tuple[int, int]
) -> float:
    """The least that a block costs if it begins from one cell to another, less its multiplier."""
    first, last = cells
    begin = grid.origin + arc.setup + (first - CELL_ROUNDING) * grid.width
    end = begin + (last - first + 1 + CELL_ROUNDING) * grid.width
    return least_block_cost(block, blocks.members, line, begin, end) - arc.multiplier


@kernel
def set_windows(blocks: Blocks, arcs: Records, line: Line, grid: TimeGrid, cells: int) -> None:
    """Limit each arc to the range of cells in which it can gain. O(arcs · log cells)."""
    for number in range(len(arcs)):
        block, arc = blocks.records[number], arcs[number]
        zero = grid.origin + arc.setup
        if block.latest < max(block.release, zero) or arc.cells == 0:
            arc.first_cell, arc.last_cell = 0, -1
            continue
        earliest = _cell_of(block.release - zero, grid, cells)
        latest = _cell_of(block.latest + CELL_ROUNDING * grid.width - zero, grid, cells)
        arc.first_cell = _window_edge(block, arc, blocks, line, grid, latest + 1, earliest - 1)
        arc.last_cell = _window_edge(block, arc, blocks, line, grid, earliest - 1, latest + 1)


@inlined
def _cell_of(hours: float, grid: TimeGrid, cells: int) -> int:
    return int(min(max(hours / grid.width, 0.0), cells - 1))


@inlined
def _window_edge(
    block: Record, arc: Record, blocks: Blocks, line: Line, grid: TimeGrid, near: int, far: int
) -> int:
    """Bisect for the cell nearest to `far` in which a block can gain; `near` if there is none."""
    outermost = far + 1 if far < near else far - 1
    while abs(far - near) > 1:
        cell = (near + far) // 2
        beyond = min(cell, outermost), max(cell, outermost)
        if reduced_cost(block, arc, blocks, line, grid, beyond) < grid.largest_fee:
            near = cell
        else:
            far = cell
    return near
