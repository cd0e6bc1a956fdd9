"""The penalty formula and its derivatives, for the planner and the simulator alike.

An order that completes at C pays, with due time d and due window w,

    earliness_cost * max(0, d - w - C) + tardiness_cost * max(0, C - d) ** 2

without the square if tardiness is linear, and its `late_fine` on top if it is late. C - d is its
*lateness*, in working hours or on the wall clock. The penalties take numbers or arrays and the
slopes take numbers, in Python or in a kernel.
"""

from typing import Any

from scheduler.compiler.jit import inlined

INSTANT = 1e-9
"""Times closer than this many hours are the same time."""


@inlined
def excess(hours: Any) -> Any:
    """The hours if they exceed an instant, else 0, so that no steep cost charges for rounding."""
    return abs(hours) * (hours > INSTANT)  # a product works on arrays too; abs avoids -0.0


@inlined
def earliness_penalty(earliness: Any, earliness_cost: Any) -> Any:
    """What an order pays for completing `earliness` ≥ 0 hours before its due window."""
    return earliness_cost * earliness


@inlined
def tardiness_penalty(tardiness: Any, tardiness_cost: Any, quadratic: bool) -> Any:
    """What an order pays for completing `tardiness` ≥ 0 hours after its due time."""
    return tardiness_cost * tardiness * (tardiness if quadratic else 1.0)


@inlined
def order_penalty(
    lateness: Any, window: Any, earliness_cost: Any, tardiness_cost: Any, quadratic: bool
) -> Any:
    """What an order pays for the hours of its `lateness`. It is convex, and has no fine in it."""
    early = earliness_penalty(excess(-lateness - window), earliness_cost)
    return early + tardiness_penalty(excess(lateness), tardiness_cost, quadratic)


@inlined
def fine_paid(lateness: Any, late_fine: Any) -> Any:
    """What an order pays once, however late it is."""
    return late_fine * (lateness > INSTANT)


@inlined
def elapsed_lateness(working: Any, off_shift: Any) -> Any:
    """An order's lateness on the wall clock, from that in working hours and the hours off shift.

    `off_shift` is the time not worked between its due time and its completion, below 0 if it is
    early. Working hours decide whether it is late, so that rounding cannot part the two clocks.
    """
    return working + off_shift * ((working <= INSTANT) | (off_shift > 0))


@inlined
def tardiness_slope(tardiness: float, tardiness_cost: float, quadratic: bool) -> float:
    """The first derivative of `tardiness_penalty`; at 0, the one from the right."""
    return 2.0 * tardiness_cost * tardiness if quadratic else tardiness_cost


@inlined
def tardiness_curvature(tardiness_cost: float, quadratic: bool) -> float:
    """The second derivative of `tardiness_penalty`, which is constant."""
    return 2.0 * tardiness_cost if quadratic else 0.0


@inlined
def marginal_penalty(
    lateness: float, window: float, earliness_cost: float, tardiness_cost: float, quadratic: bool
) -> float:
    """The growth of `order_penalty` per hour of delay; 0 for an order that is just on time."""
    if lateness > INSTANT:
        return tardiness_slope(lateness, tardiness_cost, quadratic)
    return -earliness_cost if lateness < -window - INSTANT else 0.0


@inlined
def marginal_change_penalty(shift: float, change_cost: float) -> float:
    """The growth, per hour of delay, of the cost of starting `shift` hours off the last plan."""
    if shift > INSTANT:
        return change_cost
    return -change_cost if shift < -INSTANT else 0.0
