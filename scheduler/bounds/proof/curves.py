"""Cost curves: the least that some orders cost if the section must be free by a given time.

A curve never rises. It is an array of quadratic pieces, each valid until the next begins. The
last is flat and endless, and before the first the orders cannot be done.
"""

from typing import NamedTuple

import numpy as np

from scheduler.bounds.blocks import block_cost, block_piece
from scheduler.compiler.jit import inlined, record_type, subroutine
from scheduler.slots.jumps import past_jump
from scheduler.slots.records import Line, Record, Records

PIECE = record_type(
    [
        ("begin", np.float64),
        ("value", np.float64),  # with the next two, a Quadratic in the hours after `begin`
        ("slope", np.float64),
        ("square", np.float64),
        ("last_class", np.int32),  # the changeover class of the last order, or NO_ORDER
        ("is_run_end", np.int32),  # if so, it is a point by itself: see `runs`
    ],
)

NO_ORDER = -1
"""The `last_class` of the empty set."""

_TIE = 1e-12
"""Values or times that differ by less than this share are equal."""


class Quadratic(NamedTuple):
    """The function value + slope·x + square·x²."""

    value: float
    slope: float
    square: float


@inlined
def flat(value: float) -> Quadratic:
    return Quadratic(value, 0.0, 0.0)


@inlined
def value_at(quadratic: Quadratic, x: float) -> float:
    return quadratic.value + x * (quadratic.slope + x * quadratic.square)


@inlined
def end_of(curve: Records, at: int) -> float:
    """When a piece gives way to the next."""
    return curve[at + 1].begin if at + 1 < len(curve) else np.inf


@inlined
def piece_from(piece: Record, time: float) -> Quadratic:
    """A piece as a quadratic in the hours after `time`."""
    x = time - piece.begin
    value = piece.value + x * (piece.slope + x * piece.square)
    return Quadratic(value, piece.slope + 2 * x * piece.square, piece.square)


@inlined
def time_to_fall(height: float, slope: float, square: float) -> float:
    """How soon a falling quadratic has dropped by `height`."""
    if height <= 0:
        return 0.0
    return 2 * height / (np.sqrt(max(slope * slope - 4 * square * height, 0.0)) - slope)


@subroutine
def append_piece(curve: Records, size: int, begin: float, quadratic: Quadratic) -> int:
    """Add a piece, in place of the last if that would be left with no width. Return the size."""
    if size > 0 and curve[size - 1].begin >= begin:
        size -= 1
    piece = curve[size]
    piece.begin = begin
    piece.value, piece.slope, piece.square = quadratic
    return size + 1


@subroutine
def extend_curve(
    curve: Records,
    changeover: tuple[float, float],
    block: Record,
    members: Records,
    line: Line,
    extended: Records,
) -> int:
    """Write the curve of the same orders followed by a block. Return its size.

    That is the running minimum, over the block's starts, of its cost plus the curve's.
    `changeover` is the wait and the fee before the block. `extended` needs room for two pieces for
    each of the curve's, six for each member, and two for each jump of its cost.
    """
    (wait, fee), surcharges = changeover, line.surcharges
    size, best = 0, np.inf
    start = max(curve[0].begin + wait, block.release)
    for at in range(len(curve)):
        piece_end = min(end_of(curve, at) + wait, block.latest_after_idle)
        while start < piece_end:
            value, slope, square = piece_from(curve[at], start - wait)
            own_slope, own_curvature, kink = block_piece(block, members, line, start, surcharges)
            value += fee + block_cost(block, members, line, start + past_jump(start, surcharges))
            slope += own_slope
            square += 0.5 * own_curvature
            end = min(piece_end, kink)
            to_lowest = min(-slope / (2 * square), end - start) if slope < 0 else 0.0
            lowest = value_at(Quadratic(value, slope, square), to_lowest)
            if lowest < best:
                above = max(value - best, 0.0)  # it may fall below the minimum only further on
                to_best = time_to_fall(above, slope, square)
                if to_best < to_lowest:
                    falling = Quadratic(value - above, slope + 2 * square * to_best, square)
                    size = append_piece(extended, size, start + to_best + block.hold, falling)
                stop = end if to_lowest == end - start else start + to_lowest
                size = append_piece(extended, size, stop + block.hold, flat(lowest))
                best = lowest
            start = end
    return size


@subroutine
def lower_envelope(first: Records, second: Records, envelope: Records) -> int:
    """Write the pointwise minimum of two curves, in one sweep. Return its size.

    `first` may be empty. `envelope` needs room for three times the pieces of both.
    """
    size, time = 0, -np.inf
    in_first = in_second = -1  # the pieces that hold `time`; -1 before a curve begins
    written = (False, -1)  # the curve and the piece that the envelope follows
    while True:
        while in_first + 1 < len(first) and first[in_first + 1].begin <= time:
            in_first += 1
        while in_second + 1 < len(second) and second[in_second + 1].begin <= time:
            in_second += 1
        end = min(end_of(first, in_first), end_of(second, in_second))
        second_is_lower = in_first < 0 <= in_second
        if in_first >= 0 and in_second >= 0:
            one, other = piece_from(first[in_first], time), piece_from(second[in_second], time)
            difference = Quadratic(
                one.value - other.value, one.slope - other.slope, one.square - other.square
            )
            end = min(end, _next_zero(difference, time))
            middle = 0.5 * (end - time) if end < np.inf else 0.0
            second_is_lower = value_at(difference, middle) > _TIE * one.value
        lower = (second_is_lower, in_second if second_is_lower else in_first)
        if lower != written:
            piece = second[in_second] if second_is_lower else first[in_first]
            size = append_piece(envelope, size, time, piece_from(piece, time))
            written = lower
        if end == np.inf:
            return size
        time = end


@inlined
def _next_zero(quadratic: Quadratic, time: float) -> float:
    """The first zero after `time` of a quadratic in the hours after it; infinite if it has none."""
    value, slope, square = quadratic
    discriminant = slope * slope - 4 * square * value
    zero = np.inf
    if discriminant > 0:
        # This form of the roots avoids cancellation, and holds for a straight line too.
        half = -0.5 * (slope + np.copysign(np.sqrt(discriminant), slope))
        for root in (value / half, half / square):
            if root > _TIE * time:
                zero = min(zero, time + root)
    return zero
