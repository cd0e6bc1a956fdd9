"""Checks that need the whole scenario: limits that it passes, and settings that look unintended."""

from collections.abc import Iterator

import numpy as np

from scenarios import schema
from scenarios.calendar import Calendar
from scenarios.document import Document, Key
from scenarios.hints import did_you_mean
from scenarios.limits import MOST_FAMILIES, MOST_SIMULATION_STEPS, YEARS_AHEAD, YEARS_BEHIND
from scheduler.problem import Problem
from sim.draws import MOST_FAILURES
from sim.settings import SimulationSettings

_MOST_UNUSED_FAMILIES = 5
_BIAS = 0.02


def check_limits(
    document: Document, problem: Problem, simulation: SimulationSettings, calendar: Calendar | None
) -> None:
    fault, orders = document.fault, problem.orders
    if problem.changeovers and len(set(orders.families) - {None}) > MOST_FAMILIES:
        raise fault(
            ("line", "changeovers"),
            f"the orders are over the limit of {MOST_FAMILIES:,} families",
        )

    widest, factor = (
        np.nan_to_num(orders.cv, nan=simulation.processing.cv).max(),
        simulation.processing,
    )
    if widest > factor.largest_cv:
        cause = f"a cv of {widest:g} is more than {factor.distribution} can have with times above 0"
        raise fault(("simulation", "processing"), f"{cause}; the most is {factor.largest_cv:.3f}")

    work = orders.processing.sum() + len(orders) * problem.changeover_table.hours.max()
    horizon = max(orders.due.max(), orders.release.max() + work)
    if calendar and not (calendar.reaches(horizon) and calendar.reaches(orders.due.min())):
        limit = f"{YEARS_BEHIND} years before its start and {YEARS_AHEAD} after"
        raise fault(("calendar",), f"the orders run past the calendar's limit of {limit}")

    failures = simulation.breakdowns.expected(work, horizon) if simulation.breakdowns else 0
    if failures > MOST_FAILURES:
        cause = f"{failures:.3g} breakdowns a run is over the limit of {MOST_FAILURES:,}"
        raise fault(("simulation", "breakdowns", "mtbf"), cause)
    replications = simulation.replications_for(orders)
    if replications * (len(orders) + failures) > MOST_SIMULATION_STEPS:
        cause = f"replications × (orders + breakdowns) is over {MOST_SIMULATION_STEPS:.0e}"
        raise fault(("simulation", "replications"), cause)
    if (simulation.show_replication or 1) > replications:
        raise fault(("simulation", "show_replication"), f"the last replication is {replications:,}")


def doubts(
    keys: schema.ScenarioFile, problem: Problem, simulation: SimulationSettings
) -> Iterator[tuple[Key, str]]:
    """Settings that are valid, but probably do not do what was meant."""
    orders, changeovers = problem.orders, problem.changeovers
    families = set(filter(None, orders.families))
    named = {*changeovers.initial, *changeovers.matrix}.union(*changeovers.matrix.values())
    for name in sorted(named - families)[:_MOST_UNUSED_FAMILIES]:
        hint = did_you_mean(name, families - named)
        yield ("line", "changeovers"), f'no order has the family "{name}"{hint}'
    if changeovers and (count := orders.families.count(None)):
        yield ("line", "changeovers"), f"orders with no family ({count:,}) need no changeover"
    if keys.plan.rule == "lfj" and np.isnan(orders.flexibility).any():
        yield ("plan", "rule"), "orders with no flexibility go last, in file order"

    processing, key = keys.simulation.processing, ("simulation", "processing")
    if processing.ratios and abs((mean := float(np.mean(processing.ratios))) - 1) > _BIAS:
        yield key, f"the ratios average {mean:.2f}, and are scaled to average 1"
    if processing.model_fields_set == {"distribution"} and not simulation.has_variation(orders):
        yield key, "with no cv, processing times do not vary"
