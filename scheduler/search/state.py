"""The working memory of one search walk."""

from typing import NamedTuple

import numpy as np

from scheduler.jit import inlined, record_type, subroutine
from scheduler.slots import Record, Records
from scheduler.timing.chain import KINK
from scheduler.timing.network import NODE

STATUS = record_type(
    [
        ("cost", np.float64),  # of the settled schedule
        ("kept_cost", np.float64),
        ("best_cost", np.float64),
        ("typical_setback", np.float64),  # a running quantile of what failed kicks cost
        ("typical_reach", np.float64),  # a running mean of how far scans look
        ("effort", np.int64),  # slots visited: the clock of a reproducible search
        ("retimed_at", np.int64),  # effort at the last exact timing
        ("first_changed", np.int64),  # the span in which settled differs from kept
        ("end_changed", np.int64),
        ("pending", np.int64),  # orders waiting to be scanned
        ("next_pending", np.int64),
    ],
)

INDEX = record_type(
    [
        ("position", np.int64),  # by order
        ("is_pending", np.int64),  # by order
        ("queue", np.int64),  # the pending orders, as a ring
        ("idle", np.float64),  # by position: the idle time before it
        ("push_price", np.float64),  # by position: the cost of an hour inserted before it
        ("pull_price", np.float64),  # by position: the gain from an hour freed before it
    ],
)

PROPOSAL = record_type(
    [
        # Exchange positions [first, middle) with [second, end). What lies between stays between.
        ("first", np.int64),
        ("middle", np.int64),
        ("second", np.int64),
        ("end", np.int64),
        ("estimate", np.float64),  # of the change in cost; FORCED for a kick
    ],
)
MOST_PROPOSALS = 8
FORCED = -np.inf

TRIAL, SETTLED, KEPT, BEST = range(4)
"""Four copies of the schedule, each the undo point of the one before: a move on trial, the
descent so far, the last accepted local optimum, and the cheapest one."""


class Walk(NamedTuple):
    """Everything that a walk remembers between calls."""

    copies: Records
    index: Records
    status: Records
    proposals: Records
    kinks: Records
    nodes: Records


def new_walk(slots: Records, cost: float) -> Walk:
    """Start from a feasible schedule, with every order waiting to be scanned."""
    size = len(slots)
    index = np.zeros(size + 1, INDEX)
    index["position"][slots["order"]] = np.arange(size)
    index["queue"][:size] = np.random.default_rng(0).permutation(size)  # for gains all along
    index["is_pending"] = 1
    status = np.zeros(1, STATUS)
    status["cost"] = status["kept_cost"] = status["best_cost"] = cost
    status["pending"] = status["end_changed"] = size
    copies = np.tile(slots, (BEST + 1, 1))
    return Walk(
        copies,
        index,
        status,
        np.zeros(MOST_PROPOSALS, PROPOSAL),
        np.empty(2 * size, KINK),
        np.empty(size, NODE),
    )


@subroutine
def copy_span(source: Records, target: Records, first: int, end: int) -> None:
    for position in range(first, end):
        target[position] = source[position]


@inlined
def propose(proposal: Record, move: tuple[int, int, int, int], estimate: float) -> None:
    proposal.first, proposal.middle, proposal.second, proposal.end = move
    proposal.estimate = estimate


@inlined
def mark_pending(index: Records, status: Records, order: int) -> None:
    if not index[order].is_pending:
        index[order].is_pending = 1
        index[(status[0].next_pending + status[0].pending) % len(index)].queue = order
        status[0].pending += 1


@inlined
def take_pending(index: Records, status: Records) -> int:
    """The position of the order that has waited longest."""
    order = index[status[0].next_pending].queue
    status[0].next_pending = (status[0].next_pending + 1) % len(index)
    status[0].pending -= 1
    index[order].is_pending = 0
    return index[order].position
