"""The records that the planner's kernels work on.

A slot is one position of a sequence: the order in it, that order's numbers and its start.

The start of a slot is always its completion less its processing time. For an order that starts
in a group, that is `wait` hours after the group's start.

Parts of the model that a problem does not use are None in its `Line`. Numba then leaves out the
branches that test for them, so they cost no time, compiling or running. It does so only for an
argument that is None, which is why small helpers take `extras` or `leaving` rather than the line.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from scheduler.arrays import Floats
from scheduler.compiler.jit import inlined, record_type
from scheduler.model.wall_clock import StretchTable

Record: TypeAlias = Any
Records: TypeAlias = Any
"""A structured array. Kernels read its fields as attributes."""

LEADS, JOINED, REJECTED = range(3)
"""A slot's role. An order that starts alone leads too. Rejected orders stand after all others."""

SLOT = record_type(
    [
        ("order", np.uint32),
        ("family", np.uint16),
        ("role", np.uint16),
        ("processing", np.float64),
        ("hold", np.float64),  # hours until another order may start, changeovers aside
        ("changeover_lead", np.float64),  # hours of the hold in which a changeover can run
        ("setup", np.float64),  # for a group's leader: the longest setup, plus its own wait
        ("target", np.float64),  # the start that completes the order just on time
        ("release", np.float64),  # in a group: the last release, plus its own wait
        ("earliness_cost", np.float64),
        ("tardiness_cost", np.float64),
        ("start", np.float64),
        ("wait", np.float64),  # in a group: hours between its head and its turn
    ],
)

TERMS = record_type(
    [
        ("window", np.float64),  # in working hours
        ("latest", np.float64),  # the last start to which idle time may delay it
        ("last_start", np.float64),  # the last start that keeps finish_by; infinite if none
        ("pin", np.float64),  # infinite if none
        ("rejection_cost", np.float64),  # infinite if the order must be run
        ("previous_start", np.float64),
        ("change_cost", np.float64),
        ("waiting_cost", np.float64),
        ("head", np.float64),  # in hours; 0 if the order cannot start with others
        ("setup", np.float64),  # when it starts alone
        ("release", np.float64),  # when it starts alone
        ("family_number", np.int64),
    ],
)
"""An order's rarer numbers. They stand apart so that slots stay small and quick to move."""


class Extras(NamedTuple):
    """The optional parts of the model: all beyond due times, releases and changeover times."""

    terms: Records
    """TERMS records, by order."""
    changeover_cost: Floats
    largest_group: int
    harmless: bool
    """Whether idle time may make no order late."""
    has_change_cost: bool
    overrun_price: float
    """What a search pays for each hour past a hard limit: far more than it could gain."""


JUMP_TERMS = record_type(
    [
        ("late_fine", np.float64),
        ("due_offset", np.float64),  # on the penalty's clock, like the next
        ("window", np.float64),
    ],
)


class Surcharges(NamedTuple):
    """What comes on top of the convex costs: fines, breaks on the wall clock, and paid setups."""

    terms: Records
    """JUMP_TERMS records, by order."""
    clock: StretchTable
    """The penalty's."""
    pace: float
    """Its hours for each working hour, on average."""
    setup_rate: float
    jump_while_early: bool
    """Whether a cost can jump down as an early order is delayed."""


class Line(NamedTuple):
    """What kernels know of a problem besides its slots."""

    changeover: Floats
    """Hours between families. Row FRESH_LINE is the time at which a first order can start."""
    has_changeovers: bool
    """Whether the time or money between two orders depends on which they are."""
    variety: float
    """The number of families that have changeovers, over the number of orders; at most 1."""
    idle_can_pay: bool
    """Whether starting an order later can ever cost less."""
    quadratic: bool
    pin_first: bool
    """Whether the first order must start as early as it can."""
    frozen: int
    """How many first orders keep their positions."""
    leaving: Floats | None
    """For each of the `max_wip` places on the line, when the started orders leave it free.

    None where no limit can bind. A limit of 1 is built into the slots' holds.
    """
    extras: Extras | None
    surcharges: Surcharges | None
    """Only ever together with `extras`."""


@inlined
def wip_limit(leaving: Floats | None) -> int:
    """The line's `max_wip`, or 0 where it cannot bind."""
    if leaving is None:
        return 0
    return len(leaving)


@inlined
def is_harmless(extras: Extras | None) -> bool:
    if extras is None:
        return False
    return extras.harmless


@inlined
def kept_count(slots: Records) -> int:
    """Count the orders that are not rejected. Rejected ones stand last, so this bisects."""
    low = high = len(slots)
    if high and slots[high - 1].role == REJECTED:
        low = 0
    while low < high:
        middle = (low + high) >> 1
        if slots[middle].role == REJECTED:
            high = middle
        else:
            low = middle + 1
    return low
