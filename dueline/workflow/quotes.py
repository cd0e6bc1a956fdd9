"""Asking when a new order can be promised."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dueline.workflow import runs
from reports.record import RunRecord
from reports.studies.quote import quote_record
from reports.studies.record import StudyRecord
from scenarios.limits import LEAST_CONFIDENCE, MOST_CONFIDENCE
from scenarios.readers.new_order import read_new_order
from scenarios.scenario import Scenario
from scheduler.errors import bad_argument
from sim.planning.quote import Quote
from sim.planning.quote import quote as find_options
from sim.workers.compute import Compute


def quote(
    scenario: Scenario,
    fields: Mapping[str, Any],
    confidence: float,
    compute: Compute,
    base: RunRecord | None = None,
) -> tuple[StudyRecord, Quote]:
    """Find the dates that a new order with these `fields` can be promised for.

    It goes into the plan `base`, or else into one that is made now. A `due` asks for that date.
    """
    if not LEAST_CONFIDENCE <= confidence <= MOST_CONFIDENCE:
        raise bad_argument(
            f"confidence must be from {LEAST_CONFIDENCE} to {MOST_CONFIDENCE}, not {confidence:g}",
            "for 90%, write 0.9",
        )
    order, asked, warnings = read_new_order(fields, scenario)
    base = base or runs.plan(scenario, compute)
    found = find_options(base.plan, order, (scenario.plan, scenario.simulation), confidence, asked)
    inputs = (*base.inputs, *filter(None, [base.previous_path]))
    base = replace(base, messages=(*base.messages, *warnings), inputs=inputs)
    return quote_record(base, found, confidence, asked), found
