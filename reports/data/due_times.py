"""When orders are really due. An *instant* is seconds since 1970, as in the calendar."""

from reports.record import DateConverter, RunRecord
from scheduler.arrays import Bools, Floats
from scheduler.model.penalty import INSTANT
from scheduler.model.problem import Problem


def due_instants(problem: Problem, calendar: DateConverter) -> Floats:
    """Each order's due time, in file order. On the elapsed clock it may lie between shifts."""
    orders = problem.orders
    off_shift = 3600 * orders.due_off_shift if problem.elapsed else 0.0
    return (calendar.instants(orders.due, closing=True) + off_shift).round(3)


def overdue(record: RunRecord) -> Bools:
    """Whether each order's due time has passed as the plan begins, in file order."""
    problem, calendar = record.schedule.problem, record.calendar
    passed = problem.orders.due < problem.floor.now - INSTANT
    if calendar:  # during a break, the working hours stand still
        now = calendar.instant(record.now_at or calendar.first_day)
        passed |= due_instants(problem, calendar) < now
    return passed
