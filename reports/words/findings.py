"""A run's answer in plain words, for the terminal, the page and the workbook alike."""

from collections.abc import Iterator

import numpy as np

from reports.record import RunRecord
from reports.words import choices, progress, service
from reports.words.alterations import alterations_sentence, lateness_sentence
from reports.words.formats import (
    counted,
    exact,
    interval,
    listed,
    percent,
    percent_at_most,
    rough,
)
from reports.words.labels import MOST_NAMED
from reports.words.limits import limit_sentences
from reports.words.names import named
from reports.words.overtime import overtime_sentences
from scheduler.model.schedule import Plan
from sim.replications.result import FEWEST_RUNS, QUANTILES, Simulation
from sim.studies.cases import paired_difference, score_of

WIDEST_GAP = 1.0
"""A bound further below the plan than this says nothing about it."""

_AS_PLANNED = "Simulated, it runs exactly as planned."

GAP_CAUSES = {
    "variation": "processing variation",
    "stoppages": "stoppages",
    "dispatch": "not starting as scheduled",
}


def findings(record: RunRecord) -> list[str]:
    """The answer as sentences, the most important first."""
    return list(filter(None, _sentences(record)))


def shown_replication(record: RunRecord) -> str:
    """Which run the event log and the Gantt show."""
    simulation = record.simulated
    if simulation.count == 1:
        return "the simulated run"
    typical = "the one of median penalty" if record.shows_costs else "a typical one"
    which = "as requested" if simulation.settings.show_replication else typical
    return f"replication {simulation.shown_replication:,} of {simulation.count:,}, {which}"


def has_gap(simulation: Simulation) -> bool:
    return bool(np.abs(simulation.gap).sum() > _noise(simulation))


def gap_carriers(record: RunRecord) -> str:
    """Which orders carry the gap between planned and simulated."""
    by_order = np.sum(record.simulated.gap, axis=0)
    by_order *= np.sign(by_order.sum()) or 1
    carriers = [at for at in np.argsort(-by_order, kind="stable")[:MOST_NAMED] if by_order[at] > 0]
    if not carriers:
        return "The causes cancel out in every order."
    return (
        f"The largest parts fall on {named(record, record.schedule.sequence[carriers].tolist())}."
    )


def _gap_causes(simulation: Simulation) -> str | None:
    noise = _noise(simulation)
    parts = {GAP_CAUSES[cause]: part.sum() for cause, part in simulation.gap._asdict().items()}
    shares = [
        f"{rough(abs(part))} {'more' if part > 0 else 'less'} from {cause}"
        for cause, part in parts.items()
        if abs(part) > noise
    ]
    return f"Against the plan, that is {listed(shares)}." if shares else None


def _noise(simulation: Simulation) -> float:
    return 1e-6 * max(simulation.schedule.penalty, 1)


def _sentences(record: RunRecord) -> Iterator[str | None]:
    if record.kept is not None and not record.own_plan:
        yield progress.changes_sentence(record, record.kept)
        yield alterations_sentence(record)
        yield lateness_sentence(record)
    if record.knows_now:
        yield progress.state_sentence(record)
    yield from _broken_rules(record)
    yield from _by_cost(record) if record.shows_costs else _by_service(record)
    if actuals := record.shown_actuals:
        yield progress.actuals_sentence(actuals)


def _broken_rules(record: RunRecord) -> Iterator[str | None]:
    broken = [each for each in record.violations if each.rule != service.PROMISE_RULE]
    if broken and record.plan.method == "schedule":
        places = counted(len(broken), "place")
        yield f"The schedule breaks the rules in {places}, so it cannot run as written."
    elif broken:
        yield from limit_sentences(record)
    yield service.broken_promises_sentence(record)


def _by_cost(record: RunRecord) -> Iterator[str | None]:
    yield from _planned_cost(record)
    yield from _choices(record)
    if simulation := record.simulation:
        yield from _simulated_cost(simulation)
        yield _gap_causes(simulation)
        yield from _risks(record)
    if record.own_plan:
        yield _beside_own_plan(record, record.own_plan)
    yield from service.late_orders_sentences(record)


def _by_service(record: RunRecord) -> Iterator[str | None]:
    """The answer under the goal `on_time`. It has orders and days in place of a cost."""
    plan, simulation = record.plan, record.simulation
    yield from service.planned_service(record)
    if simulation:
        if _is_as_planned(simulation):
            yield _AS_PLANNED
        else:
            yield from service.simulated_service(simulation)
        yield from _risks(record)
    if record.own_plan:
        yield _service_of_own_plan(record, record.own_plan)
    if record.late_or_at_risk[~record.schedule.finished].any():
        yield from service.late_orders_sentences(record)
    yield from _choices(record)
    if plan.optimal:
        yield "It is proven to be the best plan for this goal."
    elif plan.interrupted:
        yield "The search was interrupted."
    elif plan.method in ("paper", "timing") and record.schedule.service.late:
        yield "The method optimize may find a better plan."


def _choices(record: RunRecord) -> Iterator[str | None]:
    yield choices.groups_sentence(record)
    yield from choices.rejection_sentences(record)
    yield from overtime_sentences(record)


def _risks(record: RunRecord) -> Iterator[str | None]:
    yield choices.limits_at_risk(record)
    yield service.promised_chances_sentence(record)


def _planned_cost(record: RunRecord) -> Iterator[str | None]:
    schedule, simulation = record.schedule, record.simulation
    show = rough if simulation and simulation.is_random else exact
    moving = f", and {show(schedule.change_penalty)} for moves" if schedule.change_penalty else ""
    cost = show(schedule.penalty) + moving
    if record.plan.method == "schedule":
        yield f"As written, the schedule costs {cost}."
    else:
        yield f"The plan should cost {cost}. {_optimality(record.plan)}".strip()
    yield choices.cost_split(schedule.costs)


def _optimality(plan: Plan) -> str:
    stopped = "The search was interrupted. " if plan.interrupted else ""
    if plan.optimal:
        return "It is proven optimal."
    if plan.stages[-1].name == "promises":
        return f"{stopped}It is made to keep promises, which come before cost."
    if plan.has_margins:
        return f"{stopped}It aims at the lowest simulated cost, not the lowest planned one."
    if plan.schedule.overrun:
        return stopped
    if plan.schedule.objective == 0:
        return "No plan costs less."
    if plan.gap is not None and plan.gap <= WIDEST_GAP:
        return f"{stopped}It is at most {percent_at_most(plan.gap)} above optimal."
    if plan.method in ("paper", "timing"):
        return "The method optimize may find a cheaper one."
    return f"{stopped}How close that is to optimal is not known."


def _beside_own_plan(record: RunRecord, own: Plan) -> str:
    """How someone's schedule compares with dueline's own plan.

    Only simulation compares the two fairly: either may be fragile, and one may break rules.
    """
    subject = f"dueline's own plan ({own.method})"
    if record.own_simulation is None:
        return f"As planned, {subject} costs {exact(own.schedule.penalty)}."
    given, ours = score_of(record.simulated), score_of(record.own_simulation)
    saving, tie = paired_difference(given, ours)
    cost = f"Simulated, {subject} costs {exact(ours.penalty.mean)}"
    if ours.is_random:
        cost = f"On the same runs, {subject} has a mean of {rough(ours.penalty.mean)}"
    if tie:
        return f"{cost}: {'no clear difference' if ours.is_random else 'the same'}."
    if saving.mean > 0:
        return f"{cost}: {percent(saving.mean / given.penalty.mean)} less."
    if record.schedule.overrun > own.schedule.overrun:
        return f"{cost}: {rough(-saving.mean)} more, but it keeps the hard limits better."
    return f"{cost}: {rough(-saving.mean)} more, so this schedule is the better one."


def _service_of_own_plan(record: RunRecord, own: Plan) -> str:
    subject = f"dueline's own plan ({own.method})"
    if record.own_simulation is None:
        return f"As planned, {subject} has {counted(own.schedule.service.late, 'order')} late."
    score = score_of(record.own_simulation)
    how = "On average over the same runs" if score.is_random else "Simulated"
    return f"{how}, {subject} has {service.service_of(score)}."


def _is_as_planned(simulation: Simulation) -> bool:
    simulated, planned = simulation.orders.completion, simulation.schedule.completion
    return not simulation.is_random and np.allclose(simulated, planned, rtol=1e-12, atol=1e-6)


def _simulated_cost(simulation: Simulation) -> Iterator[str]:
    penalty, penalties = simulation.penalty, simulation.replications.penalty
    runs = counted(simulation.count, "run")
    if _is_as_planned(simulation):
        yield _AS_PLANNED
    elif not simulation.is_random:
        yield f"Simulated, it costs {exact(penalty.mean)}."
    elif penalty.ci_low is None:
        times = "once" if simulation.count == 1 else f"{simulation.count:,} times"
        each = "" if simulation.count == 1 else " each time"
        yield f"Simulated {times}, it cost {rough(penalty.mean)}{each}."
    else:
        low, median, high = map(rough, np.quantile(penalties, QUANTILES))
        if simulation.count < FEWEST_RUNS:
            yield f"The {runs} cost from {rough(penalties.min())} to {rough(penalties.max())}."
        elif low == high:
            yield f"At least nine runs in ten cost {median}."
        else:
            yield f"A typical run costs {median}, and nine in ten cost from {low} to {high}."
        yield f"The mean is {rough(penalty.mean)} (its 95% interval is {interval(penalty)})."
