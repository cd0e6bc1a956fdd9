"""The cheapest path through the network, by a backward labeling algorithm.

A *label* stands for a path from some cell to the end of time: it has the path's reduced cost, and
a memory of orders that may not be put before it (see `ng_sets`). Labels are kept in a *bucket* for
each cell, layer and family of the first order. One dominates another if it costs no more and
remembers no more.
"""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.bounds.blocks import Blocks
from scheduler.bounds.paths.arcs import FREE, IN_RUN, TimeGrid, reduced_cost
from scheduler.bounds.paths.ng_sets import OrderRanks, rebased
from scheduler.bounds.paths.tuning import TUNING
from scheduler.compiler.jit import as_int64, entry, inlined, kernel, record_type, subroutine
from scheduler.slots.records import Line, Record, Records

LABEL = record_type(
    [
        ("value", np.float64),
        ("memory", np.int64),
        ("rank_in_plan", np.int16),  # of the path's first order, which owns the memory
        ("rank_in_family", np.int16),
        ("node", np.int32),  # the path's first, or END_OF_PATH
    ],
)

PATH_NODE = record_type([("block", np.int32), ("next", np.int32)])
END_OF_PATH = -1


class LabelStore(NamedTuple):
    """The working memory of `find_cheapest_path`, and the least values that it leaves behind."""

    labels: Records
    """By cell, in a ring as long as the longest arc; then by bucket, from cheap to dear."""
    counts: Ints
    """How many labels each of those buckets holds."""
    nodes: Records
    """The paths, as linked lists. The last node takes any overflow, and means nothing."""
    active: Ints
    """The arcs whose windows hold the present cell."""
    best_free: Floats
    """By cell and family: the cheapest path of the FREE layer that begins then or later."""
    best_of_layers: Floats
    """The same for paths of either layer."""
    best_of_all: Floats
    """By cell: the least of those, and of 0 for the empty path."""


class _Placement(NamedTuple):
    """A block that begins in a certain cell, with its reduced cost there."""

    block: int
    family: int
    cell: int
    cost: float


def new_label_store(arcs: Records, grid: TimeGrid, cells: int, orders: int) -> LabelStore:
    """Allocate the memory for labeling on a grid."""
    families = len(grid.changeover_slack)
    longest_block = (arcs["cells"] + arcs["slack"]).max()
    longest_changeover = (grid.changeover_cells[:-1] + grid.changeover_slack).max()
    ring = 1 << int(longest_block + longest_changeover + 1).bit_length()
    room = np.clip(orders // TUNING.orders_per_label, TUNING.fewest_labels, TUNING.most_labels)
    return LabelStore(
        labels=np.empty((ring, grid.layers * families, room), LABEL),
        counts=np.empty((ring, grid.layers * families), np.int64),
        nodes=np.empty(TUNING.most_path_nodes, PATH_NODE),
        active=np.empty(len(arcs), np.int64),
        best_free=np.empty((cells, families)),
        best_of_layers=np.empty((cells, families)),
        best_of_all=np.empty(cells),
    )


@kernel
def find_cheapest_path(
    blocks: Blocks, arcs: Records, useful: Ints, line: Line, grid: TimeGrid, store: LabelStore
) -> tuple[float, int, int]:
    """Return the cheapest path's reduced cost, its first node, and the effort spent.

    `useful` lists the arcs that have a window, by falling last cell. Once a cell is done, every
    path from it is dominated by one of its labels. O(cells · arcs · families · labels²) at worst,
    but most extensions stop at their first label.
    """
    active, families = store.active, len(grid.changeover_slack)
    top = arcs[useful[0]].last_cell if len(useful) else -1
    beyond = _in_ring(store, top + 1)
    for bucket in range(grid.layers * families):
        store.counts[beyond, bucket] = 1
        _write(store.labels[beyond, bucket, 0], 0.0, 0, OrderRanks(0, 0), END_OF_PATH)

    value, first_node = 0.0, END_OF_PATH
    opened = active_count = nodes_used = effort = 0
    for cell in range(top, -1, -1):
        _idle_through(store, grid, cell)
        while opened < len(useful) and arcs[useful[opened]].last_cell >= cell:
            active[active_count] = useful[opened]
            opened += 1
            active_count += 1

        effort += families + active_count
        for at in range(active_count - 1, -1, -1):
            number = active[at]
            block, arc = entry(blocks.records, number), entry(arcs, number)
            if arc.first_cell == cell:
                active_count -= 1
                active[at] = active[active_count]
            cost = reduced_cost(block, arc, blocks, line, grid, (cell, cell))
            placed = _Placement(number, block.family, cell, cost)
            nodes_used, spent = _extend_labels(store, grid, arc, placed, top, nodes_used)
            effort += spent

        _record_best(store, grid, cell, top)
        for family in range(families):  # may a path of this family open the fresh line here?
            label = store.labels[_in_ring(store, cell), family, 0]
            opening = label.value + grid.fees[families, family]
            if cell >= grid.changeover_cells[families, family] and opening < value:
                value, first_node = opening, label.node
    return value, first_node, effort


@inlined
def _idle_through(store: LabelStore, grid: TimeGrid, cell: int) -> None:
    """Start a cell's buckets with the next cell's paths, after one cell of idle time."""
    labels, counts = store.labels, store.counts
    here, later = _in_ring(store, cell), _in_ring(store, cell + 1)
    for family in range(len(grid.changeover_slack)):
        size = counts[here, family] = counts[later, family]
        for place in range(size):
            labels[here, family, place] = labels[later, family, place]
            labels[here, family, place].value -= grid.idle_credit[cell]
        if grid.layers > 1:  # a placeholder, which a path within a run must beat to be kept
            in_run = _bucket(grid, IN_RUN, family)
            counts[here, in_run] = 1
            labels[here, in_run, 0] = labels[here, family, size - 1]


@inlined
def _extend_labels(
    store: LabelStore, grid: TimeGrid, arc: Record, placed: _Placement, top: int, nodes_used: int
) -> tuple[int, int]:
    """Put a block before each label that can follow it. Return the nodes in use, and the effort."""
    labels, counts, nodes = store.labels, store.counts, store.nodes
    cell, family, families = placed.cell, placed.family, len(grid.changeover_slack)
    here, freed, effort = _in_ring(store, cell), cell + arc.cells, 0
    price = grid.remainder_price[min(freed, len(grid.remainder_price) - 1)]
    cost = placed.cost + price * arc.remainder
    least_total = cost + (store.best_of_all[freed] if freed <= top else 0.0)

    # A block that gains nothing is of use only to fill a run.
    for layer in range(IN_RUN if placed.cost >= grid.largest_fee else FREE, grid.layers):
        needs_run = (layer == IN_RUN or cell > arc.last_on_time) and cell > arc.last_at_release
        target = _bucket(grid, IN_RUN if needs_run else FREE, family)
        bucket, size = labels[here, target], counts[here, target]
        to_beat = bucket[size - 1].value
        if least_total >= to_beat:
            continue
        for successor in range(families):
            source = _bucket(grid, layer, successor)
            fee = grid.fees[family, successor]
            fee += price * grid.changeover_remainders[family, successor]
            soonest = latest = freed + grid.changeover_cells[family, successor]
            if layer == IN_RUN:
                latest += arc.slack + grid.changeover_slack[family, successor]
            for next_cell in range(soonest, latest + 1):
                there = _in_ring(store, min(next_cell, top + 1))
                if layer == IN_RUN and counts[there, source] == 1:  # only the placeholder
                    continue
                for place in range(counts[there, source]):
                    label = labels[there, source, place]
                    total = cost + label.value + (fee if label.node != END_OF_PATH else 0.0)
                    if total >= to_beat:
                        break
                    memory = rebased(label.memory, _ranks(label), _ranks(arc))
                    if memory & arc.members:
                        continue
                    effort += 2
                    memory &= arc.ng_set
                    new_size = _insert(
                        bucket, size, total, memory | arc.members, _ranks(arc), nodes_used
                    )
                    if new_size:
                        nodes[nodes_used].block, nodes[nodes_used].next = placed.block, label.node
                        nodes_used = min(nodes_used + 1, len(nodes) - 1)
                        size, to_beat = new_size, bucket[new_size - 1].value
                    if not memory:  # this extension dominates every dearer one
                        to_beat = min(to_beat, total)
        counts[here, target] = size
        effort += families // 2
    return nodes_used, effort


@inlined
def _record_best(store: LabelStore, grid: TimeGrid, cell: int, top: int) -> None:
    """Keep a cell's least values, which outlast its place in the ring."""
    here, least = _in_ring(store, cell), 0.0
    for family in range(len(grid.changeover_slack)):
        free = store.labels[here, family, 0].value
        either = min(store.labels[here, _bucket(grid, grid.layers - 1, family), 0].value, free)
        if cell < top:
            either = min(either, store.best_of_layers[cell + 1, family])
        store.best_free[cell, family], store.best_of_layers[cell, family] = free, either
        least = min(least, either)
    store.best_of_all[cell] = least


@subroutine
def _insert(
    bucket: Records, size: int, value: float, memory: int, ranks: OrderRanks, node: int
) -> int:
    """Add a label and drop those that it dominates. Return the new size, or 0 if it is dominated.

    The label must be cheaper than the bucket's last. That one always remembers nothing, so it
    dominates whatever a full bucket has had to drop, and the bound stays valid.
    """
    place = 0
    while bucket[place].value <= value:
        if not bucket[place].memory & ~rebased(memory, ranks, _ranks(bucket[place])):
            return 0
        place += 1
    last = place
    for at in range(place, size):
        if memory & ~rebased(bucket[at].memory, _ranks(bucket[at]), ranks):
            bucket[last] = bucket[at]
            last += 1
    last = min(last, len(bucket) - 1)
    for at in range(last, place, -1):
        bucket[at] = bucket[at - 1]
    _write(bucket[place], value, memory, ranks, node)
    bucket[last].memory = 0
    return last + 1


@inlined
def _in_ring(store: LabelStore, cell: int) -> int:
    return cell & (len(store.labels) - 1)  # the ring's length is a power of 2


@inlined
def _bucket(grid: TimeGrid, layer: int, family: int) -> int:
    """The number of a bucket within its cell. In the FREE layer it is the family's."""
    return layer * len(grid.changeover_slack) + family


@inlined
def _write(label: Record, value: float, memory: int, ranks: OrderRanks, node: int) -> None:
    label.value, label.memory, label.node = value, memory, node
    label.rank_in_plan, label.rank_in_family = ranks


@inlined
def _ranks(label_or_arc: Record) -> OrderRanks:
    return OrderRanks(as_int64(label_or_arc.rank_in_plan), as_int64(label_or_arc.rank_in_family))
