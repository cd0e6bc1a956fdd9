"""What a work list costs on a sample of replications, run by the fast twin."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.compiler.jit import entry, inlined, record_type, subroutine
from scheduler.model.penalty import elapsed_lateness, excess, fine_paid, order_penalty
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule
from scheduler.model.wall_clock import StretchTable, offset_at
from scheduler.slots.records import Record
from sim.engine import LineRules, WorkList
from sim.twin import Luck, Times, run_replication

UNDISTURBED = -1
"""Stands for a replication's row, to ask for the run in which nothing goes wrong."""

STARTS_ALONE = -1
"""The family number of an order that cannot start with others."""

TERMS = record_type(
    [
        ("due", np.float64),
        ("due_window", np.float64),
        ("earliness_cost", np.float64),
        ("tardiness_cost", np.float64),
        ("late_fine", np.float64),
        ("due_offset", np.float64),  # on the penalty's clock
        ("waiting_cost", np.float64),
        ("finish_by", np.float64),  # NaN if none
        ("pinned_start", np.float64),  # NaN if none
        ("rejection_cost", np.float64),  # infinite if the order must be run
        ("previous_start", np.float64),  # NaN if moving the order is free
        ("latest_useful", np.float64),  # holding an order back past this never pays
        ("family_number", np.int64),
    ],
)


class Objective(NamedTuple):
    """What training minimises, and what it may change. Arrays are by order."""

    terms: np.ndarray
    planned_processing: Floats
    changeover_cost: Floats
    changeover_rate: float
    quadratic: bool
    clock: StretchTable | None
    """The penalty's clock; None if no cost can jump, which compiles the jumps out."""
    largest_group: int
    change_cost: float
    overrun_price: float
    """The cost of an hour past a hard limit; 0 if no order has one."""
    first_movable: int
    """The first position that is neither started nor frozen."""
    first_held: int
    """The first position whose order may be held back by a `not_before` time."""


class Sample(NamedTuple):
    """The objective and the line, with the draws of some replications, a row for each."""

    objective: Objective
    rules: LineRules
    undisturbed_rules: LineRules
    processing: Floats
    failures: Floats


class Candidate(NamedTuple):
    """A plan in training: a work list, followed by the orders that it rejects."""

    sequence: Ints
    not_before: Floats
    joined: Bools
    kept: Ints
    """The length of the work list, in an array of one so that kernels can change it."""


def candidate_of(schedule: Schedule, not_before: Floats) -> Candidate:
    """Make a candidate of a schedule's lineup, held to these times."""
    rejected = len(schedule.rejected)
    return Candidate(
        sequence=np.r_[schedule.sequence, schedule.rejected],
        not_before=np.r_[np.where(schedule.joined, 0.0, not_before), np.zeros(rejected)],
        joined=np.r_[schedule.joined, np.zeros(rejected, np.bool_)],
        kept=np.array([len(schedule)]),
    )


def terms_of(problem: Problem) -> np.ndarray:
    """Gather each order's costs and limits into a TERMS record."""
    orders, previous = problem.orders, problem.previous
    terms = np.zeros(len(orders), TERMS)
    terms["due"] = orders.due
    terms["due_window"] = orders.due_window
    terms["earliness_cost"] = orders.earliness_cost
    terms["tardiness_cost"] = orders.tardiness_cost
    terms["late_fine"] = orders.late_fine
    terms["due_offset"] = problem.penalty_due_offsets
    terms["waiting_cost"] = orders.waiting_cost
    terms["finish_by"] = orders.finish_by
    terms["pinned_start"] = orders.pinned_start
    terms["rejection_cost"] = problem.rejection_cost
    terms["previous_start"] = previous.start if previous and previous.change_cost else np.nan
    just_in_time = orders.due - orders.processing
    terms["latest_useful"] = np.fmax(just_in_time, terms["previous_start"]).clip(0)
    terms["family_number"] = np.where(orders.shared_head > 0, orders.family_number, STARTS_ALONE)
    return terms


@inlined
def work_of(candidate: Candidate) -> WorkList:
    """A view of the candidate without its rejected orders."""
    kept = candidate.kept[0]
    return WorkList(candidate.sequence[:kept], candidate.not_before[:kept], candidate.joined[:kept])


@inlined
def penalty_at(
    terms: Record, completion: float, quadratic: bool, clock: StretchTable | None
) -> float:
    """What an order pays for being early or late if it completes then."""
    lateness, fine = completion - terms.due, 0.0
    if clock is not None:
        lateness = elapsed_lateness(lateness, offset_at(clock, completion) - terms.due_offset)
        fine = fine_paid(lateness, terms.late_fine)
    early, late = terms.earliness_cost, terms.tardiness_cost
    return order_penalty(lateness, terms.due_window, early, late, quadratic) + fine


@subroutine
def run_cost(sample: Sample, work: WorkList, row: int, times: Times) -> float:
    """Run one replication, and return what the orders pay for earliness, tardiness and waiting.

    It leaves their starts and completions in `times`, and takes O(orders + stops).
    """
    objective = sample.objective
    rules = sample.rules if row >= 0 else sample.undisturbed_rules
    processing = sample.processing[row] if row >= 0 else objective.planned_processing
    run_replication(rules, work, Luck(processing, sample.failures[row]), times)
    total = 0.0
    for position in range(len(work.sequence)):
        terms = entry(objective.terms, work.sequence[position])
        total += penalty_at(terms, times.completion[position], objective.quadratic, objective.clock)
    if objective.largest_group > 1:
        for position in range(len(work.sequence)):
            total += objective.terms[work.sequence[position]].waiting_cost * times.waiting[position]
            times.waiting[position] = 0.0  # the twin writes none for an order that starts alone
    return total


@subroutine
def fixed_cost(sample: Sample, candidate: Candidate, times: Times) -> float:
    """The cost that is the same in every replication, in O(orders).

    That is changeovers, rejections, and the undisturbed run's changed starts and overruns.
    """
    objective, rules, work = sample.objective, sample.rules, work_of(candidate)
    total, tooled_for, setup = 0.0, rules.tooled_for, 0.0
    for order in candidate.sequence[len(work.sequence) :]:
        total += objective.terms[order].rejection_cost
    if objective.change_cost or objective.overrun_price:
        run_cost(sample, work, UNDISTURBED, times)
    for position in range(len(rules.started), len(work.sequence)):
        order = work.sequence[position]
        terms, family = objective.terms[order], rules.family[order]
        if not work.joined[position]:
            total += objective.changeover_cost[tooled_for, family]
            setup = 0.0
        # A group pays for its longest setup.
        total += objective.changeover_rate * max(rules.setup[order] - setup, 0.0)
        tooled_for, setup = family, max(setup, rules.setup[order])
        for price, hours in (
            (objective.change_cost, abs(times.start[position] - terms.previous_start)),
            (objective.overrun_price, times.start[position] - terms.pinned_start),
            (objective.overrun_price, times.completion[position] - terms.finish_by),
        ):
            if hours > 0:  # not NaN, which stands for no such time
                total += price * excess(hours)
    return total


@inlined
def changeover_before(rules: LineRules, work: WorkList, position: int) -> float:
    """The hours of changeover and setup before a position, if its order starts alone."""
    is_first = position == len(rules.started)
    tooled_for = rules.tooled_for if is_first else rules.family[work.sequence[position - 1]]
    order = work.sequence[position]
    return rules.changeover[tooled_for, rules.family[order]] + rules.setup[order]
