"""From problems and schedules to what kernels take, and back."""

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.model.feasibility import TOLERANCE
from scheduler.model.lineup import Lineup, lineup_of
from scheduler.model.penalty import excess
from scheduler.model.problem import FRESH_LINE, Problem
from scheduler.model.schedule import Schedule, started_schedule, timed
from scheduler.model.settings import PlanSettings
from scheduler.slots.records import (
    JOINED,
    JUMP_TERMS,
    LEADS,
    REJECTED,
    SLOT,
    TERMS,
    Extras,
    Line,
    Records,
    Surcharges,
)

OVERRUN_WEIGHT = 1e4
"""Overrunning a hard limit by a typical order's time is priced at this many whole plans."""

_INTO_SHIFT = 1 / 60
"""An order whose due window opens during a break completes this many hours after it."""


def line_of(problem: Problem, settings: PlanSettings | None = None, cost: float = 0.0) -> Line:
    """Describe a problem's line to the kernels.

    `cost` is that of any plan for the problem. It sets the scale of the price of an overrun.
    """
    table, extras = problem.changeover_table, _extras(problem, settings, cost)
    hours = table.hours.copy()
    hours[FRESH_LINE] = hours[table.tooled_for] + _section_free(problem)
    has_changeovers = table.hours.any() or table.cost.any() or problem.orders.setup.any()
    change_cost = problem.previous.change_cost if problem.previous else 0.0
    may_idle = not (settings and settings.idle == "none")
    families = len(hours) - 2  # all rows but FRESH_LINE and NO_FAMILY
    return Line(
        changeover=hours,
        has_changeovers=bool(has_changeovers or problem.largest_group > 1),
        variety=min(families / len(problem.orders), 1.0),
        idle_can_pay=bool(may_idle and (problem.orders.earliness_cost.any() or change_cost)),
        quadratic=problem.quadratic,
        pin_first=bool(settings and settings.pin_first),
        frozen=len(problem.frozen),
        leaving=_leaving(problem) if _wip_can_bind(problem) else None,
        extras=extras,
        surcharges=_surcharges(problem) if _has_surcharges(problem) else None,
    )


def horizon_of(problem: Problem) -> float:
    """An hour by which every plan is over, unless it idles for no gain."""
    orders, previous = problem.orders, problem.previous
    waits = [orders.due, orders.ready, *([np.nan_to_num(previous.start)] if previous else [])]
    longest_changeovers = problem.changeover_table.hours.max() * len(orders)
    work = orders.processing.sum() + orders.setup.sum() + longest_changeovers
    return float(max(np.max(waits), _section_free(problem)) + work)


def _has_surcharges(problem: Problem) -> bool:
    return problem.has_jumps or bool(problem.changeover_rate and problem.orders.setup.any())


def _surcharges(problem: Problem) -> Surcharges:
    orders, clock, horizon = problem.orders, problem.penalty_clock, horizon_of(problem)
    terms = np.zeros(len(orders), JUMP_TERMS)
    terms["late_fine"] = orders.late_fine
    terms["due_offset"] = problem.penalty_due_offsets
    terms["window"] = orders.due_window
    table = clock.table(0.0, horizon)
    pace = 1 + np.ptp(table.records["offset"][1:] if len(table.records) > 1 else 0.0) / horizon
    jump_while_early = problem.elapsed and bool(orders.earliness_cost.any())
    return Surcharges(terms, table, float(pace), float(problem.changeover_rate), jump_while_early)


def _windows(problem: Problem) -> Floats:
    """The working hours before its due time from which each order's earliness is free."""
    orders, clock = problem.orders, problem.wall_clock
    if not (problem.elapsed and orders.due_window.any()):
        return orders.due_window
    opens_on_wall = problem.due_on_wall - orders.due_window
    opens = clock.working_hours(opens_on_wall, near=orders.due)
    opens += _INTO_SHIFT * (clock.hours(opens) < opens_on_wall - TOLERANCE)
    return excess((orders.due - opens).clip(0))


def _section_free(problem: Problem) -> float:
    """When the first open order can have the section."""
    floor = problem.floor
    return started_schedule(problem).section_free[-1] if len(floor.started) else floor.resumes


def _leaving(problem: Problem) -> Floats:
    """When the started orders leave each of the `max_wip` places free."""
    limit = problem.max_wip or 1
    completions = np.maximum.accumulate(
        np.r_[np.zeros(limit), started_schedule(problem).completion]
    )
    return completions[-limit:].copy()


def _wip_can_bind(problem: Problem) -> bool:
    """Whether the longest tail can outlast enough of the shortest exclusive parts."""
    orders, limit = problem.orders, problem.max_wip or 0
    if not 2 <= limit < len(orders):
        return False
    if problem.largest_group > 1:
        return True
    holds = orders.exclusive * orders.processing
    soonest = np.r_[0.0, np.sort(holds)[: limit - 1].cumsum()]
    if len(problem.floor.started) and (_leaving(problem) > _section_free(problem) + soonest).any():
        return True
    return bool((orders.processing - holds).max() > soonest[-1])


def _extras(problem: Problem, settings: PlanSettings | None, cost: float) -> Extras | None:
    """The optional parts of the model, or None if the problem uses none of them."""
    orders, table = problem.orders, problem.changeover_table
    harmless = bool(settings and settings.harmless)
    optional = orders.finish_by, orders.pinned_start, orders.rejection_cost
    if not (
        harmless
        or _has_surcharges(problem)
        or (problem.previous and problem.previous.change_cost)
        or problem.largest_group > 1
        or table.cost.any()
        or orders.due_window.any()
        or np.isfinite(optional).any()
    ):
        return None

    fees = table.cost.copy()
    fees[FRESH_LINE] = fees[table.tooled_for]
    typical = orders.processing.mean()
    fixed = np.nansum(orders.rejection_cost) + orders.late_fine.sum() + fees.max()
    hourly = (cost + fixed) / typical + (orders.earliness_cost + orders.tardiness_cost).sum() + 1
    overrun_price = float(OVERRUN_WEIGHT * hourly)
    terms = _terms(problem)
    terms["latest"] = np.minimum(terms["last_start"], _last_starts_after_idle(problem, settings))
    has_change_cost = bool(terms["change_cost"].any())
    return Extras(terms, fees, problem.largest_group, harmless, has_change_cost, overrun_price)


def _last_starts_after_idle(problem: Problem, settings: PlanSettings | None) -> Floats | float:
    """How far the rule on idle time lets each order be delayed."""
    if not (settings and settings.harmless):
        return np.inf
    return -np.inf if settings.idle == "none" else problem.orders.due - problem.orders.processing


def _terms(problem: Problem) -> Records:
    orders, previous = problem.orders, problem.previous
    terms = np.zeros(len(orders), TERMS)
    terms["window"] = _windows(problem)
    terms["last_start"] = np.nan_to_num(orders.finish_by - orders.processing, nan=np.inf)
    terms["pin"] = np.nan_to_num(orders.pinned_start, nan=np.inf)
    terms["rejection_cost"] = problem.rejection_cost
    terms["waiting_cost"] = orders.waiting_cost
    terms["setup"] = orders.setup
    terms["release"] = _releases(problem)
    if previous:
        terms["previous_start"] = np.nan_to_num(previous.start)
        terms["change_cost"] = np.where(np.isfinite(previous.start), previous.change_cost, 0.0)
    if problem.largest_group > 1:
        terms["head"] = orders.shared_head * orders.processing
        terms["family_number"] = orders.family_number
    return terms


def _releases(problem: Problem) -> Floats:
    """Each order's earliest start, given its release, its pin and the started orders."""
    opens = _section_free(problem)
    if problem.max_wip == 1:
        opens = max(opens, _leaving(problem)[0])
    return np.maximum(problem.orders.ready, opens)


def slots_of(lineup: Lineup) -> Records:
    """Make the slots of a lineup's open orders, with their groups but without starts."""
    problem, is_open = lineup.problem, slice(lineup.started, None)
    slots = lone_slots(problem, lineup.sequence[is_open])
    if lineup.joined[is_open].any():
        wait, leads = lineup.waiting, ~lineup.joined
        setup = lineup.group_max(problem.orders.setup[lineup.sequence]) + wait
        slots["role"] = np.where(leads[is_open], LEADS, JOINED)
        slots["wait"] = wait[is_open]
        slots["setup"] = np.where(leads[is_open], setup[is_open], slots["setup"])
        slots["release"] = (lineup.group_max(_releases(problem)[lineup.sequence]) + wait)[is_open]
    return slots


def lone_slots(problem: Problem, sequence: Ints) -> Records:
    """Make a slot for each order of `sequence`, as if each started alone."""
    orders = problem.orders
    slots = np.zeros(len(sequence), SLOT)
    slots["order"] = sequence
    slots["family"] = problem.changeover_table.family[sequence]
    slots["processing"] = processing = orders.processing[sequence]
    in_section = orders.exclusive[sequence] * processing
    slots["hold"] = in_section
    if problem.max_wip == 1:  # the next order waits out the tail too, but its changeover does not
        slots["hold"] = processing
        slots["changeover_lead"] = processing - in_section
    slots["setup"] = orders.setup[sequence]
    slots["target"] = orders.due[sequence] - processing
    slots["release"] = _releases(problem)[sequence]
    slots["earliness_cost"] = orders.earliness_cost[sequence]
    slots["tardiness_cost"] = orders.tardiness_cost[sequence]
    return slots


def slots_in(schedule: Schedule) -> Records:
    """Make the slots of a schedule's open orders with their starts, then of its rejected orders."""
    slots = slots_of(schedule)
    slots["start"] = schedule.start[schedule.started :] + slots["wait"]
    return with_rejected(slots, schedule)


def with_rejected(slots: Records, lineup: Lineup) -> Records:
    """Append a slot for each order that the lineup rejects."""
    if not len(lineup.rejected):
        return slots
    rejected = lone_slots(lineup.problem, lineup.rejected)
    rejected["role"], rejected["start"] = REJECTED, rejected["target"]
    return np.concatenate([slots, rejected], dtype=SLOT)


def schedule_of(problem: Problem, slots: Records) -> Schedule:
    """Turn timed slots back into a schedule."""
    kept = slots[: np.count_nonzero(slots["role"] != REJECTED)]
    lineup = lineup_of(problem, kept["order"].astype(np.int64), kept["role"] == JOINED)
    start = kept["start"] - kept["wait"]
    if lineup.joined.any():
        start = start[lineup.leader[lineup.started :] - lineup.started]
    return timed(lineup, start)
