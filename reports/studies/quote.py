"""The dates that a new order can be promised for."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from reports.data.frames import schedule_columns
from reports.data.summary import SUMMARY_VERSION, rows_of
from reports.record import DateConverter, RunRecord
from reports.studies.record import StudyRecord
from reports.words.formats import MISSING, counted, iso, listed, percent, rough, times
from reports.words.labels import MOST_NAMED
from reports.words.overtime import period_text
from reports.words.tables import Column, DisplayTable, numbers
from reports.words.warnings import run_messages
from scheduler.messages import NOWHERE, phrase, warning
from scheduler.model.overtime import choice_of
from scheduler.model.penalty import INSTANT
from sim.planning.quote.pricing import Option


class QuotedDate(NamedTuple):
    """One option of a quote, ready to be accepted."""

    option: Option
    record: RunRecord
    """Its plan, with the new order last among the orders."""
    order: dict[str, Any]
    """The fields to put in `edits.add`."""


class QuotedDates(NamedTuple):
    """A quote's options, soonest first."""

    each: list[QuotedDate]
    confidence: float
    runs: int
    """The replications behind each date."""
    asked: float | None
    """The date that was asked for, in the hours of the plan without the order."""
    asked_text: str
    """That date as it was meant, which those hours cannot tell if it is off shift."""
    met: bool


def quote_record(base: RunRecord, dates: QuotedDates) -> StudyRecord:
    """A quote's options as a table and sentences. `base` is the plan without the new order."""
    name, rows = dates.each[0].order["id"], list(map(_fields, dates.each))
    runs = ""
    if dates.runs > 1:
        runs = f" · {percent(dates.confidence)} confidence, from {counted(dates.runs, 'run')}"
    messages = run_messages(replace(base, stop_warnings=()))
    if overrun := max(quoted.record.schedule.overrun for quoted in dates.each):
        cause = f"the plan is {rough(overrun)} h past hard limits"
        advice = phrase("check `finish_by` and `pinned_start`")
        messages.append(warning("past_hard_limits", NOWHERE, cause, advice))
    if dates.runs > 1 and dates.runs * (1 - dates.confidence) < 1:
        cause = f"only {counted(dates.runs, 'run')} fit in memory, too few to show this confidence"
        messages.append(warning("too_few_runs", NOWHERE, cause, "allow more time than these dates"))
    flat = [row | {key: ", ".join(row[key]) for key in ("made_late", "left_out")} for row in rows]
    return StudyRecord(
        kind="quote",
        title=base.name,
        subtitle=f"A date for {name}{runs}",
        findings=list(_findings(base, dates)),
        tables={"Options, soonest first": _table(dates.each, base.shows_costs)},
        charts=[],
        frames={"quote": pd.DataFrame(flat)},
        fields={
            "version": SUMMARY_VERSION,
            "name": base.name,
            "id": name,
            "confidence": dates.confidence,
            "asked": dates.asked,
            "met": dates.met,
            "options": [
                row | {"order": quoted.order, "orders": rows_of(schedule_columns(quoted.record))}
                for row, quoted in zip(rows, dates.each, strict=True)
            ],
            "settings": dict(base.settings),
        },
        messages=messages,
        inputs=base.inputs,
    )


def promised_due(hours: float, calendar: DateConverter | None) -> str | float | None:
    """A time as an order's `due` takes it, rounded up to just what is printed."""
    hours = _as_printed(hours, calendar)
    return iso(calendar.dates([hours], closing=True)[0]) if calendar else hours


def _as_printed(hours: float, calendar: DateConverter | None) -> float:
    return _up(hours, 60 if calendar else 100)


def _up(hours: float, steps: int) -> float:
    """Round up to one of `steps` in an hour, so that a promise is never too early."""
    return math.ceil((hours - INSTANT / 2) * steps) / steps


def _date(quoted: QuotedDate) -> str:
    calendar = quoted.record.calendar
    return times([_as_printed(quoted.option.due, calendar)], calendar, closing=True)[0]


def _fields(quoted: QuotedDate) -> dict[str, Any]:
    option, calendar = quoted.option, quoted.record.calendar
    return {
        "due": option.due,
        "due_at": calendar and iso(calendar.dates([_up(option.due, 3600)], closing=True)[0]),
        "on_time_probability": option.on_time_probability,
        "added_penalty": option.added_penalty,
        "added_changeover_cost": option.added_changeover_cost,
        "made_late": option.made_late,
        "added_overtime_cost": option.added_overtime_cost,
        "left_out": option.left_out,
        "added_late": option.added_late,
    }


def _table(dates: list[QuotedDate], by_cost: bool) -> DisplayTable:
    """The options side by side. A kind of cost that none of them has gets no column."""
    options = [quoted.option for quoted in dates]
    price = numbers("More orders late", (option.added_late for option in options))
    further_costs = [numbers("More overtime", (option.added_overtime_cost for option in options))]
    if by_cost:
        price = numbers("Costs the others", (option.added_penalty for option in options))
        fees = numbers("More changeover cost", (each.added_changeover_cost for each in options))
        further_costs.insert(0, fees)
    table = [
        Column("Can be promised for", list(map(_date, dates)), [each.date for each in options]),
        numbers("Chance", (option.on_time_probability for option in options), percent),
        price,
        *(column for column in further_costs if any(column.values or ())),
        Column("Makes late", [_some(option.made_late) or MISSING for option in options]),
    ]
    if any(option.left_out for option in options):
        table.append(Column("Leaves out", [_some(each.left_out) or MISSING for each in options]))
    return table


def _some(names: list[str]) -> str:
    return listed(names[:MOST_NAMED], len(names)) if names else ""


def _effects(base: RunRecord, quoted: QuotedDate) -> str:
    """What an option does to the plan `base`, as the end of a sentence."""
    effects, option, by_cost = [], quoted.option, base.shows_costs
    if by_cost and (option.added_penalty > 0 or not (option.made_late or option.left_out)):
        price = rough(option.added_penalty) if option.added_penalty > 0 else "nothing"
        effects.append(f"costs the other orders {price}")
    if option.made_late:
        effects.append(f"makes {_some(option.made_late)} late")
    if option.left_out:
        effects.append(f"leaves {_some(option.left_out)} out")
    if not effects:
        delays = ", though it delays some" if option.added_penalty > 0 else ""
        effects.append(f"makes no other order late{delays}")
    bought = choice_of(base.schedule.problem)
    if more := [each for each in quoted.record.overtime if each.number not in bought]:
        periods = _some([period_text(quoted.record, period) for period in more])
        effects.append(f"needs the overtime on {periods}, for {rough(option.added_overtime_cost)}")
    return listed(effects)


def _findings(base: RunRecord, dates: QuotedDates) -> Iterator[str]:
    hour = "" if base.calendar else "hour "
    first, *later = dates.each
    soonest = f"{hour}{_date(first)}, which {_effects(base, first)}."
    wanted = dates.asked_text if base.calendar else f"Hour {dates.asked_text}"
    if dates.asked is None:
        yield f"The soonest is {soonest}"
    elif dates.met:
        yield f"{wanted} can be promised: the cheapest way is done by {soonest}"
    else:
        yield f"{wanted} cannot be promised. The soonest is {soonest}"
    if later:
        yield f"A promise for {hour}{_date(later[-1])} {_effects(base, later[-1])}."
