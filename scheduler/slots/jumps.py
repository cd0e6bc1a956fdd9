"""What a slot costs where fines and the wall clock make that cost jump.

The cost still falls until the order is just on time, and rises from there. Idle time is then
harmless, so timing needs none of this: a late order cannot move, and any other gains by going later
on either clock. Only the search and the bounds, which compare costs, come here.
"""

import numpy as np

from scheduler.compiler.jit import entry, inlined
from scheduler.model.penalty import elapsed_lateness, fine_paid, marginal_penalty, order_penalty
from scheduler.model.wall_clock import offset_at, stretch_at
from scheduler.slots.records import JOINED, Record, Surcharges


@inlined
def lateness_at(slot: Record, start: float, surcharges: Surcharges) -> float:
    """A slot's completion less its due time, on the penalty's clock."""
    when_due = entry(surcharges.terms, slot.order).due_offset
    off_shift = offset_at(surcharges.clock, start + slot.processing) - when_due
    return elapsed_lateness(start - slot.target, off_shift)


@inlined
def cost_with_jumps(slot: Record, start: float, quadratic: bool, surcharges: Surcharges) -> float:
    """What a slot pays at `start` for earliness, tardiness, its fine and its setup."""
    terms, lateness = entry(surcharges.terms, slot.order), lateness_at(slot, start, surcharges)
    setup = 0.0 if slot.role == JOINED else slot.setup - slot.wait
    return (
        order_penalty(lateness, terms.window, slot.earliness_cost, slot.tardiness_cost, quadratic)
        + fine_paid(lateness, terms.late_fine)
        + surcharges.setup_rate * setup
    )


@inlined
def slope_between_jumps(
    slot: Record, start: float, quadratic: bool, surcharges: Surcharges
) -> float:
    """The growth of `cost_with_jumps` between two jumps."""
    lateness = lateness_at(slot, start, surcharges)
    window = entry(surcharges.terms, slot.order).window
    return marginal_penalty(lateness, window, slot.earliness_cost, slot.tardiness_cost, quadratic)


@inlined
def next_break(slot: Record, start: float, surcharges: Surcharges) -> float:
    """The last start, from `start` on, at which a slot completes before the same break."""
    stretch = stretch_at(surcharges.clock, start + slot.processing)
    return surcharges.clock.records[stretch].end - slot.processing


@inlined
def past_jump(time: float, surcharges: Surcharges | None) -> float:
    """Hours that take a time clear of a jump, despite rounding. They are far under an instant."""
    if surcharges is None:
        return 0.0
    return 5e-11 + 2e-15 * np.abs(time)


@inlined
def most_jumps(surcharges: Surcharges | None) -> int:
    """How often one slot's cost can jump."""
    if surcharges is None:
        return 0
    return len(surcharges.clock.records)
