"""What a plan chose besides a sequence: groups, rejections, and limits that it risks."""

import math
from collections.abc import Iterator

import numpy as np

from reports.record import RunRecord
from reports.words.formats import counted, listed, percent, rough
from reports.words.labels import MOST_NAMED
from reports.words.names import named
from scheduler.model.schedule import Costs

COST_NAMES = {
    "earliness_penalty": "earliness",
    "tardiness_penalty": "lateness",
    "late_fines": "late fines",
    "waiting_cost": "waiting",
    "changeover_cost": "changeovers",
    "overtime_cost": "overtime",
    "rejection_cost": "orders left out",
}
"""What a reader calls each field of `Costs`."""

LIMIT_RISK = 0.05
"""A chance of missing a `finish_by` is reported if it is above this."""

_MOST_GROUPS = 2


def cost_split(costs: Costs) -> str | None:
    """Say what the penalty is made of, or None if it is only earliness and lateness."""
    if not any(costs._replace(earliness_penalty=0.0, tardiness_penalty=0.0)):
        return None
    parts = sorted(
        ((getattr(costs, part), name) for part, name in COST_NAMES.items()), reverse=True
    )
    return (
        f"That is {listed([f'{rough(cost)} for {name}' for cost, name in parts if cost > 1e-8])}."
    )


def groups_sentence(record: RunRecord) -> str | None:
    """Say which orders are planned to start together, or None if none are."""
    schedule = record.schedule
    leaders = np.unique(schedule.leader[schedule.started :][schedule.joined[schedule.started :]])
    if not len(leaders):
        return None
    groups = [
        named(record, schedule.sequence[schedule.leader == leader].tolist())
        for leader in leaders[:_MOST_GROUPS]
    ]
    if len(leaders) > _MOST_GROUPS:
        groups.append(f"and {counted(len(leaders) - _MOST_GROUPS, 'more group')}")
    return f"Starting together: {'; '.join(groups)}."


def rejection_sentences(record: RunRecord) -> Iterator[str]:
    """Say which orders are left out, with a sentence each for the costliest few."""
    costs = record.schedule.problem.orders.rejection_cost
    rejected = sorted(record.schedule.rejected.tolist(), key=lambda order: -costs[order])
    for order in rejected[:MOST_NAMED]:
        yield rejection_sentence(record, order)
    if rest := rejected[MOST_NAMED:]:
        yield f"Also left out: {named(record, rest)}."


def rejection_sentence(record: RunRecord, order: int) -> str:
    """Say what leaving one order out costs, and what keeping it would, if that is known."""
    extra = record.keeping_costs[order]
    cost = record.schedule.problem.orders.rejection_cost[order]
    fact = f"{named(record, [order])} is left out for {rough(cost)}"
    if math.isnan(extra):
        return f"{fact}."
    if math.isinf(extra):
        return f"{fact}; no plan was found that keeps it and the hard limits."
    return f"{fact}; keeping it would cost {rough(cost + extra)} instead."


def limits_at_risk(record: RunRecord) -> str | None:
    """Say which orders keep their `finish_by` in the plan but miss it in simulation, if any."""
    schedule = record.schedule
    planned_to_keep = (schedule.overruns["finish_by"] == 0) & ~schedule.finished
    missed = np.where(planned_to_keep, 1 - record.simulated.orders.within_limit, 0.0)
    worst = [at for at in np.argsort(-missed, kind="stable") if missed[at] > LIMIT_RISK]
    if not worst:
        return None
    if not record.simulated.is_random:
        orders = named(record, schedule.sequence[worst].tolist())
        return f"Simulated, a hard limit is missed by {orders}."
    parts = [
        f"{named(record, [schedule.sequence[at]])} in {percent(missed[at])}"
        for at in worst[:MOST_NAMED]
    ]
    return f"Runs that miss a hard limit: {listed(parts, len(worst))}."
