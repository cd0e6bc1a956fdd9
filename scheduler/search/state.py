"""The working memory of one walk."""

from typing import NamedTuple

import numpy as np

from scheduler.compiler.jit import inlined, record_type, subroutine
from scheduler.slots.records import LEADS, REJECTED, Line, Record, Records
from scheduler.timing.sequence import Workspace, workspace

# A walk holds four copies of the schedule. Each is what the one before it falls back to.
TRIAL = 0  # with the move that is being tried
CURRENT = 1  # the descent so far
ACCEPTED = 2  # the last local optimum that was accepted
BEST = 3  # the cheapest seen

NONE = -1
"""In place of an order or a position."""

STATUS = record_type(
    [
        ("cost", np.float64),  # of the CURRENT copy
        ("accepted_cost", np.float64),
        ("best_cost", np.float64),
        ("typical_worsening", np.float64),  # a running quantile of what perturbations lose
        ("typical_reach", np.float64),  # a running mean of how far scans look
        ("effort", np.int64),  # slots visited: the clock of a reproducible search
        ("retimed_at", np.int64),  # the effort at the last exact timing
        ("first_changed", np.int64),  # the span in which CURRENT differs from ACCEPTED
        ("end_changed", np.int64),
        ("pending", np.int64),  # how many orders wait to be scanned
        ("next_pending", np.int64),  # where the first of them stands in the queue
        ("protected", np.int64),  # an order that the last kick took back, or NONE
    ],
)

INDEX = record_type(
    [
        ("position", np.int64),  # by order
        ("is_pending", np.int64),  # by order: the opposite of a don't-look bit
        ("queue", np.int64),  # the pending orders, as a ring
        ("idle", np.float64),  # by position: the idle time before it
        ("cost", np.float64),  # by position: its `cost_at`, which scans would otherwise repeat
        ("slope", np.float64),  # by position: its `slope_at`, likewise
        ("push_price", np.float64),  # by position: the cost of an hour inserted before it
        ("pull_price", np.float64),  # by position: the gain from an hour freed before it
    ],
)

PROPOSAL = record_type(
    [
        # Every move exchanges the positions [first, middle) with [second, end). What lies between
        # stays between, so an insertion has middle == second.
        ("first", np.int64),
        ("middle", np.int64),
        ("second", np.int64),
        ("end", np.int64),
        ("estimate", np.float64),  # of the change in cost, or FORCED
        ("role_at", np.int64),  # a position whose order then takes `role`, or NONE
        ("role", np.int64),
    ],
)

MOST_PROPOSALS = 12
"""Room for the moves of one order, or for the kicks of one perturbation."""

FORCED = -np.inf
"""The estimate of a kick, which is kept whatever it costs."""


class Walk(NamedTuple):
    """Everything that a walk remembers between calls."""

    copies: Records
    index: Records
    """Look-ups into the CURRENT copy."""
    status: Records
    """One record."""
    proposals: Records
    timing: Workspace


def new_walk(slots: Records, line: Line) -> Walk:
    """Start a walk from a feasible schedule, with every order waiting to be scanned."""
    size = len(slots)
    index = np.zeros(int(slots["order"].max()) + 2, INDEX)
    index["position"][slots["order"]] = np.arange(size)
    # Shuffled, so that a first descent that is cut short has gained all along the sequence.
    index["queue"][:size] = np.random.default_rng(0).permutation(np.sort(slots["order"]))
    index["is_pending"] = 1
    status = np.zeros(1, STATUS)
    status["best_cost"] = np.inf  # until it has walked
    status["protected"] = NONE
    status["pending"] = status["end_changed"] = size
    copies = np.tile(slots, (BEST + 1, 1))
    return Walk(copies, index, status, np.zeros(MOST_PROPOSALS, PROPOSAL), workspace(size, line))


def best_cost(walk: Walk) -> float:
    """The cost of a walk's BEST copy."""
    return walk.status["best_cost"][0]


@subroutine
def copy_span(source: Records, target: Records, first: int, end: int) -> None:
    for position in range(first, end):
        target[position] = source[position]


@inlined
def propose(proposal: Record, move: tuple[int, int, int, int], estimate: float) -> None:
    """Write a move, as its `first`, `middle`, `second` and `end`, that changes no role."""
    proposal.first, proposal.middle, proposal.second, proposal.end = move
    proposal.estimate, proposal.role_at = estimate, NONE


@inlined
def change_role(proposal: Record, position: int, role: int) -> None:
    """Let a move also give a role to the order that ends up in a position."""
    proposal.role_at, proposal.role = position, role


@inlined
def propose_rejection(proposal: Record, position: int, kept: int, estimate: float) -> None:
    """Write the move that puts an order behind the `kept` ones, and rejects it."""
    propose(proposal, (position, position + 1, position + 1, kept), estimate)
    change_role(proposal, kept - 1, REJECTED)


@inlined
def propose_return(proposal: Record, position: int, place: int, estimate: float) -> None:
    """Write the move that takes a rejected order back, ahead of the order in `place`."""
    propose(proposal, (place, position, position, position + 1), estimate)
    change_role(proposal, place, LEADS)


@inlined
def mark_pending(index: Records, status: Record, order: int) -> None:
    """Queue an order to be scanned, unless it is queued already."""
    if not index[order].is_pending:
        index[order].is_pending = 1
        index[(status.next_pending + status.pending) % len(index)].queue = order
        status.pending += 1


@inlined
def take_pending(index: Records, status: Record) -> int:
    """Take the order that has waited longest off the queue. Return its position."""
    order = index[status.next_pending].queue
    status.next_pending = (status.next_pending + 1) % len(index)
    status.pending -= 1
    index[order].is_pending = 0
    return index[order].position
