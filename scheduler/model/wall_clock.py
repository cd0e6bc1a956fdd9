"""The clock on the wall, as a function of the model's working hours.

Working time is a row of *stretches*, with a break between each two. Within a stretch the wall clock
is ahead of the working hours by a fixed *offset*, which grows by the length of each break.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.compiler.jit import entry, inlined, record_type

SHIFT_END_TOLERANCE = 3e-7
"""Work that ends within this many hours after a stretch has ended with it, before the break."""

Stretches = tuple[Floats, Floats]
"""The working hour at which each stretch ends, in ascending order, and each one's offset."""

_BUCKETS_PER_STRETCH = 3

STRETCH = record_type(
    [
        ("end", np.float64),  # the last working hour that counts as within it
        ("offset", np.float64),
    ],
)


class StretchTable(NamedTuple):
    """Stretches for kernels, with an index by equal buckets of time. Both ends are endless."""

    records: Any
    first: Ints
    """By bucket: the first stretch that reaches into it."""
    origin: float
    buckets_per_hour: float


class WallClock:
    """Converts between working hours and hours on the wall clock.

    `stretches(since, until)` gives at least the stretches between two working hours.
    """

    def __init__(self, stretches: Callable[[float, float], Stretches]) -> None:
        self.stretches = stretches

    def hours(self, working: Any) -> Any:
        """When work that ends at these working hours ends on the wall clock."""
        return working + self.offsets(working)

    def offsets(self, working: Any) -> Any:
        """How far the wall clock is ahead when work ends at these working hours."""
        ends, offsets = self._around(working)
        return offsets[(ends[:-1] + SHIFT_END_TOLERANCE).searchsorted(working)]

    def working_hours(self, wall: Floats, near: Floats) -> Floats:
        """Convert hours on the wall clock to working hours, none later than the last of `near`."""
        ends, offsets = self._around(near)
        at = (ends + offsets)[:-1].searchsorted(wall)
        return np.maximum(wall - offsets[at], np.r_[-np.inf, ends[:-1]][at])

    def table(self, since: float, until: float) -> StretchTable:
        """The stretches between two working hours, for a kernel to look up."""
        ends, offsets = self.stretches(since, until)
        first, last = ends[:-1].searchsorted([since - 1, until + 1])
        records = np.zeros(last + 1 - first, STRETCH)
        records["end"] = np.r_[ends[first:last] + SHIFT_END_TOLERANCE, np.inf]
        records["offset"] = offsets[first : last + 1]
        buckets = _BUCKETS_PER_STRETCH * len(records)
        width = max(until - since, 1.0) / buckets
        edges = np.r_[-np.inf, since + width * np.arange(1, buckets) - SHIFT_END_TOLERANCE]
        firsts: Any = records["end"].searchsorted(edges)
        return StretchTable(records, firsts, float(since), 1 / width)

    def _around(self, working: Any) -> Stretches:
        known = np.nan_to_num(working)
        return self.stretches(np.min(known, initial=0.0), np.max(known, initial=0.0))


def _one_endless_stretch(since: float, until: float) -> Stretches:
    return np.array([np.inf]), np.zeros(1)


NO_BREAKS = WallClock(_one_endless_stretch)
"""The wall clock of a line that has no calendar."""


@inlined
def stretch_at(table: StretchTable, hour: float) -> int:
    """The stretch in which work that ends at a working hour ends. O(1) for regular shifts."""
    bucket = min(max((hour - table.origin) * table.buckets_per_hour, 0.0), len(table.first) - 1.0)
    stretch = entry(table.first, int(bucket))
    stretch += entry(table.records, stretch).end < hour  # as a branch, this would be mispredicted
    while entry(table.records, stretch).end < hour:
        stretch += 1
    return stretch


@inlined
def offset_at(table: StretchTable, hour: float) -> float:
    """`WallClock.offsets` for one working hour, in a kernel."""
    return entry(table.records, stretch_at(table, hour)).offset
