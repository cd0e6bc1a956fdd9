"""The penalty formula. It takes numbers or arrays, in Python or in a kernel."""

from typing import Any

from scheduler.jit import inlined

INSTANT = 1e-9
"""Times closer than this many hours are the same time."""


@inlined
def penalty(lateness: Any, earliness_cost: Any, tardiness_cost: Any, quadratic: bool) -> Any:
    """What an order pays for completing `lateness` hours after its due time."""
    tardiness = 0.5 * (lateness + abs(lateness))
    earliness = tardiness - lateness
    return earliness_cost * earliness + tardiness_cost * tardiness * (
        tardiness if quadratic else 1.0
    )


@inlined
def lateness_of(completion: Any, due: Any) -> Any:
    """Within an instant of the due time it is 0, or steep costs would charge for rounding."""
    lateness = completion - due
    return lateness * (abs(lateness) > INSTANT)


@inlined
def marginal_penalty(
    lateness: float, earliness_cost: float, tardiness_cost: float, quadratic: bool
) -> float:
    """The penalty's growth per hour of delay; 0 for an order that is just on time."""
    if lateness > INSTANT:
        return 2.0 * tardiness_cost * lateness if quadratic else tardiness_cost
    return -earliness_cost if lateness < -INSTANT else 0.0
