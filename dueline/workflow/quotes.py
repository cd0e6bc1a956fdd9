"""Asking when a new order can be promised."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dueline.workflow import runs
from reports.record import RunRecord
from reports.studies.quote import QuotedDate, QuotedDates, promised_due, quote_record
from reports.studies.record import StudyRecord
from reports.words.order_dates import DueTimes
from scenarios.limits import LEAST_CONFIDENCE, MOST_CONFIDENCE
from scenarios.readers.new_order import read_new_order
from scenarios.scenario import Scenario
from scheduler.errors import bad_argument
from scheduler.messages import NOWHERE, Fix, Message, phrase, warning
from scheduler.model.schedule import Plan, Stage
from sim.planning.quote.method import quote as find_options
from sim.planning.quote.method import with_real_order
from sim.planning.quote.pricing import Option
from sim.workers.compute import Compute


def quote(
    scenario: Scenario,
    fields: Mapping[str, Any],
    confidence: float,
    compute: Compute,
    base: RunRecord | None = None,
) -> tuple[StudyRecord, QuotedDates]:
    """Find the dates that a new order with these `fields` can be promised for.

    It goes into the plan `base`, or else into one that is made now. A `due` asks for that date,
    and a `confidence` among the fields comes before the argument.
    """
    if not LEAST_CONFIDENCE <= confidence <= MOST_CONFIDENCE:
        raise bad_argument(
            f"confidence must be from {LEAST_CONFIDENCE} to {MOST_CONFIDENCE}, not {confidence:g}",
            "for 90%, write 0.9",
        )
    widest = scenario.widest
    order, given, warnings = read_new_order(fields, widest)
    if "confidence" in given and order.confidence:
        confidence = order.confidence
    planned = base or runs.plan(scenario, compute)
    is_asked, settings = "due" in given, (scenario.plan, scenario.simulation)
    found = find_options(planned.plan, order, settings, confidence, is_asked)

    def quoted_date(option: Option) -> QuotedDate:
        """Accepting keeps the customer's own date, if it is met."""
        calendar = scenario.matching(option.schedule).calendar
        due = given["due"] if is_asked and found.met else promised_due(option.due, calendar)
        accepted = given | {"due": due, "confidence": confidence}
        schedule = with_real_order(
            option, planned.schedule.problem, read_new_order(accepted, widest).order
        )
        plan = Plan("schedule", (Stage("quote", schedule),))
        record = replace(planned, plan=plan, calendar=calendar, carried={})
        return QuotedDate(option, record, accepted)

    asked = float(planned.schedule.problem.from_widest(order.due)) if is_asked else None
    (asked_text,) = DueTimes(
        widest.problem.with_order(order), widest.calendar, slice(-1, None)
    ).texts
    each = list(map(quoted_date, found.options))
    dates = QuotedDates(each, confidence, found.runs, asked, asked_text, found.met)
    messages = (*planned.messages, *warnings, *_method_warnings(scenario))
    inputs = (*planned.inputs, *filter(None, [planned.previous_path]))
    return quote_record(replace(planned, messages=messages, inputs=inputs), dates), dates


def _method_warnings(scenario: Scenario) -> list[Message]:
    """A warning, if the next plan would take no heed of the promise."""
    if scenario.plan.method not in ("paper", "timing"):
        return []
    message = warning(
        "promise_not_kept",
        NOWHERE,
        f"the method {scenario.plan.method} heeds no promise, so the next plan may break this one",
        phrase("set `plan.method` to optimize or robust"),
        [Fix("Plan by optimize", {"plan.method": "optimize"})],
    )
    return [scenario.with_sure_fixes(message)]
