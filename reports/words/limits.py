"""The hard limits that a plan could not keep, and what a claim of "cannot" takes as given."""

from collections.abc import Iterator

import numpy as np

from reports.record import RunRecord
from reports.words.formats import rough
from reports.words.names import named
from scheduler.changes.soonest import soonest_starts
from scheduler.changes.trials import is_searched
from scheduler.model.penalty import INSTANT
from scheduler.model.problem import Problem

_MOST_IN_CONFLICT = 8


def limit_sentences(record: RunRecord) -> Iterator[str]:
    """Say how far a plan of dueline's own is past its hard limits, and which orders conflict."""
    schedule = record.schedule
    found = (
        "No plan was found that keeps" if is_searched(record.plan) else "This sequence cannot keep"
    )
    last = schedule.completion[schedule.overrun_by_position > 0].max(initial=0.0)
    overtime = without_overtime(record, last)
    yield f"{found} every hard limit{overtime}: it is {rough(schedule.overrun)} h past them."
    optional = np.isfinite(schedule.problem.rejection_cost)
    for conflict in record.conflicts:
        names = named(record, conflict, _MOST_IN_CONFLICT)
        if len(conflict) > 1:
            unless = ", or an order be left out" if optional[conflict].any() else ""
            yield f"{names} are in conflict{overtime}: one of their limits has to give{unless}."
        elif _is_for_the_freeze(schedule.problem, conflict[0]):
            yield f"{names} cannot keep its limit{overtime} while {what_is_frozen(record)}."
        else:
            yield f"{names} cannot keep its limit in any sequence{overtime}."
    is_hopeless = any(not optional[conflict].any() for conflict in record.conflicts)
    if record.plan.method in ("paper", "timing") and (overtime or not is_hopeless):
        yield "The method optimize may find a plan that keeps every limit."


def without_overtime(record: RunRecord, until: float) -> str:
    """The words that qualify a claim, if overtime on offer before `until` was not bought."""
    problem = record.schedule.problem
    if not problem.declined:
        return ""
    offers = problem.from_widest(np.array([period.start for period in problem.declined]))
    could_help = (offers >= problem.floor.now - INSTANT) & (offers <= until)
    return " without further overtime" if could_help.any() else ""


def what_is_frozen(record: RunRecord) -> str:
    """A clause that says which orders must come first."""
    problem = record.schedule.problem
    if problem.floor.changeover and len(problem.frozen) == 1:
        return f"{named(record, problem.frozen.tolist())}, whose changeover has begun, comes next"
    return "the frozen orders keep their places"


def _is_for_the_freeze(problem: Problem, order: int) -> bool:
    """Whether an order that cannot keep its limit might do so if none were frozen."""
    if not len(problem.frozen):
        return False
    orders = problem.orders
    last_start = np.fmin(orders.pinned_start, orders.finish_by - orders.processing)[order]
    return bool(soonest_starts(problem)[order] <= last_start + INSTANT)
