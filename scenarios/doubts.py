"""Settings that are valid, but probably do not do what was meant."""

from collections.abc import Iterator

import numpy as np

from scenarios.keys import schema
from scenarios.keys.document import Key
from scenarios.values.text import did_you_mean
from scheduler.problem import Problem
from sim.settings import SimulationSettings

_MOST_UNUSED_FAMILIES = 5
_BIAS = 0.02


def doubts(
    keys: schema.ScenarioFile, problem: Problem, simulation: SimulationSettings
) -> Iterator[tuple[Key, str]]:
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
