"""The overtime that a plan buys, and what each period saves."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta

from reports.data.overtime import period_dates
from reports.record import RunRecord
from reports.words.formats import counted, nearest_minute, rough
from reports.words.labels import MOST_NAMED
from reports.words.names import named
from reports.words.tables import Column, DisplayTable, numbers
from scheduler.model.problem import Overtime
from sim.planning.savings import Saving

_CHOOSING_METHODS = ("optimize", "robust")
_NEGLIGIBLE_COST = 0.005
_MOST_IN_TABLE = 8


def overtime_sentences(record: RunRecord) -> Iterator[str]:
    """Say what each bought period saves and for whom, or why none is bought."""
    savings, problem = record.overtime_savings, record.schedule.problem
    for saving in savings[:MOST_NAMED]:
        period = saving.period
        yield (
            f"Overtime on {period_text(record, period)} costs {rough(period.cost)}"
            f"{_worth(record, saving)}."
        )
    if rest := savings[MOST_NAMED:]:
        cost = rough(sum(saving.period.cost for saving in rest))
        yield f"Also bought: {counted(len(rest), 'more period')}, for {cost}."
    if problem.declined and all(period.is_settled for period in problem.overtime):
        yield _none_bought(record, "further overtime" if problem.overtime else "overtime")
    if not record.shows_costs and (scale := _scale(record)):
        yield scale


def _worth(record: RunRecord, saving: Saving) -> str:
    """The end of the sentence on a bought period."""
    whom = f" for {named(record, saving.orders)}" if saving.orders else ""
    if saving.is_needed:
        return "; without it, a hard limit or a promise would break"
    if math.isnan(saving.saves):
        is_to_come = (
            saving.period.is_settled and saving.period.end > record.schedule.problem.floor.now
        )
        return "; it is too late to call it off" if is_to_come else ""
    if saving.saves < _NEGLIGIBLE_COST:
        return " and saves nothing"
    return f" and saves {rough(saving.saves)}{whom}"


def _none_bought(record: RunRecord, what: str) -> str:
    method = record.plan.method
    if method == "schedule":
        return f"The schedule uses none of the {what} on offer."
    if method not in _CHOOSING_METHODS:
        return f"The method {method} buys no {what}; optimize and robust buy what pays."
    if record.plan.interrupted:
        return f"No {what} was bought before the search was interrupted."
    return f"None of the {what} on offer pays."


def _scale(record: RunRecord) -> str | None:
    """Tell someone who gave no costs what the price of overtime was weighed against."""
    fines = record.schedule.problem.orders.late_fine
    is_weighed = record.overtime or record.plan.method in _CHOOSING_METHODS
    if not (record.has_overtime_offers and is_weighed and len(fines) and fines.min() > 0):
        return None
    return f"Against the price of overtime, a late order counts as {rough(fines.min())} or more."


def period_text(record: RunRecord, period: Overtime) -> str:
    """Format a bought period: `Sat 07 Mar 06:00–14:00`."""
    assert record.calendar
    year = record.calendar.first_day.year
    start, end = map(nearest_minute, period_dates(record, period))
    assert start and end

    def with_day(when: datetime) -> str:
        return f"{when:%a %d %b{'' if when.year == year else ' %Y'} %H:%M}"

    if end - start < timedelta(days=1):
        return f"{with_day(start)}–{end:%H:%M}"
    return f"{with_day(start)} to {with_day(end)}"


def beneficiaries(record: RunRecord, saving: Saving) -> str:
    """For whom a period is bought, as a table's cell."""
    parts = [named(record, saving.orders, _MOST_IN_TABLE)] if saving.orders else []
    if saving.is_needed:
        parts.append("needed for a hard limit or a promise")
    if saving.period.is_settled:
        parts.append("too late to call off")
    return "; ".join(parts)


def overtime_table(record: RunRecord) -> DisplayTable:
    """The bought periods, each with what it costs and saves."""
    savings = record.overtime_savings
    periods = [saving.period for saving in savings]
    return [
        Column("Period", [period_text(record, period) for period in periods]),
        numbers("Hours", (period.end - period.start for period in periods)),
        numbers("Cost", (period.cost for period in periods)),
        numbers("Saves", (saving.saves for saving in savings)),
        Column("For", [beneficiaries(record, saving) for saving in savings]),
    ]
