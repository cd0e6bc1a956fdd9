"""A run's answer in plain words, for the terminal, the page and the workbook alike."""

from collections.abc import Iterator

import numpy as np

from reports.record import RunRecord
from reports.words.formats import (
    counted,
    exact,
    interval,
    listed,
    percent,
    percent_at_most,
    rough,
    shortened,
)
from scheduler.schedule import Plan
from sim.actuals import Actuals
from sim.replications.result import Simulation

AT_RISK_BELOW = 0.5
"""An order is at risk if its chance of being on time is under this."""

FAR_ABOVE_PLAN = 0.25
"""Disturbances that add more than this share of the planned penalty call for a robust plan."""

MOST_NAMED = 3
GAP_CAUSES = {
    "variation": "processing variation",
    "stoppages": "stoppages",
    "dispatch": "not starting as scheduled",
}

_NAME_WIDTH = 24


def findings(record: RunRecord) -> list[str]:
    return list(filter(None, _sentences(record)))


def shown_replication(simulation: Simulation) -> str:
    """Which run the event log and the Gantt show."""
    if simulation.count == 1:
        return "the simulated run"
    which = "as requested" if simulation.settings.show_replication else "the one of median penalty"
    return f"replication {simulation.shown_replication:,} of {simulation.count:,}, {which}"


def has_gap(simulation: Simulation) -> bool:
    noise = 1e-6 * max(simulation.schedule.penalty, 1)
    return bool(np.abs(simulation.gap).sum() > noise)


def gap_carriers(record: RunRecord) -> str:
    """Which orders carry the gap between planned and simulated."""
    by_order = np.sum(record.simulated.gap, axis=0)
    by_order *= np.sign(by_order.sum()) or 1
    carriers = [at for at in np.argsort(-by_order, kind="stable")[:MOST_NAMED] if by_order[at] > 0]
    if not carriers:
        return "The causes cancel out in every order."
    return f"The largest parts fall on {listed(_names(record, carriers))}."


def _gap_causes(simulation: Simulation) -> str | None:
    parts = {GAP_CAUSES[cause]: part.sum() for cause, part in simulation.gap._asdict().items()}
    shares = [f"{rough(part)} from {cause}" for cause, part in parts.items() if rough(part) != "0"]
    return f"The gap to the plan is {listed(shares)}." if shares else None


def _sentences(record: RunRecord) -> Iterator[str | None]:
    schedule, simulation = record.schedule, record.simulation
    if record.violations:
        broken = counted(len(record.violations), "rule")
        yield f"The schedule breaks {broken}, so it cannot run as written."
    what = "schedule" if record.own_plan else "plan"
    show = rough if simulation and simulation.is_random else exact
    yield f"The {what} should cost {show(schedule.penalty)}. {_optimality(record)}"
    if simulation:
        yield _simulated_cost(simulation)
    yield _at_risk(record)
    if simulation and has_gap(simulation):
        yield _gap_causes(simulation)
        disturbance = simulation.gap.variation.sum() + simulation.gap.stoppages.sum()
        if disturbance > FAR_ABOVE_PLAN * schedule.penalty and record.plan.method != "robust":
            yield "That is far above the plan: --set plan.method=robust plans for the disturbances."
    if record.actuals:
        yield from _actuals(record.actuals)


def _optimality(record: RunRecord) -> str:
    plan = record.plan
    if record.own_plan:
        return _beside_own_plan(plan, record.own_plan)
    stopped = "The search was interrupted. " if plan.interrupted else ""
    if plan.optimal:
        return "It is proven optimal."
    if plan.stages[-1].name == "robust":
        return f"{stopped}It aims at the lowest simulated cost, not the lowest planned one."
    if plan.gap is not None:
        return f"{stopped}It is at most {percent_at_most(plan.gap)} above optimal."
    if plan.method in ("paper", "timing"):
        return "The method optimize may find a cheaper one."
    return f"{stopped}How close that is to optimal is not known."


def _beside_own_plan(given: Plan, own: Plan) -> str:
    penalty, own_penalty = given.schedule.penalty, own.schedule.penalty
    if exact(penalty) == exact(own_penalty):
        return f"dueline's own plan ({own.method}) costs the same."
    saving = f", {percent(1 - own_penalty / penalty)} less" if own_penalty < penalty else ""
    return f"dueline's own plan ({own.method}) costs {exact(own_penalty)}{saving}."


def _simulated_cost(simulation: Simulation) -> str:
    penalty = simulation.penalty
    if simulation.is_random and simulation.count > 1:
        return (
            f"It will probably cost about {rough(penalty.mean)} (95% interval {interval(penalty)});"
            f" one run in twenty costs over {rough(simulation.penalty_quantile(0.95))}."
        )
    if np.allclose(
        simulation.orders.completion, simulation.schedule.completion, rtol=1e-12, atol=1e-6
    ):
        return "Simulated, it runs exactly as planned."
    return f"Simulated{' once' if simulation.is_random else ''}, it costs {exact(penalty.mean)}."


def _at_risk(record: RunRecord) -> str:
    simulation = record.simulation
    chance = simulation.orders.on_time if simulation else record.planned_on_time
    late = record.costliest[chance[record.costliest] < AT_RISK_BELOW].tolist()
    uncertain = simulation is not None and simulation.is_random
    if not late:
        return "No order is likelier late than on time." if uncertain else "Every order is on time."
    names = listed(_names(record, late[:MOST_NAMED]), len(late))
    return f"At risk, likelier late than on time: {names}." if uncertain else f"Late: {names}."


def _names(record: RunRecord, positions: list[int]) -> list[str]:
    return [shortened(record.schedule.ids[at], _NAME_WIDTH) for at in positions]


def _actuals(actuals: Actuals) -> Iterator[str]:
    cost = exact(np.nansum(actuals.penalties))
    took = (
        f", and took {actuals.ratios.mean():.2f} times their planned time"
        if len(actuals.ratios)
        else ""
    )
    yield f"Actuals: {counted(actuals.finished, 'finished order')} cost {cost}{took}."
    if actuals.cv is not None:
        setting = f"{{distribution: lognormal, cv: {round(actuals.cv, 3):g}}}"
        yield f"Observed spread: simulation.processing: {setting}"
