"""What a planner is judged on, in words: orders late, days late, changeovers and promises."""

from collections.abc import Iterator

import numpy as np

from reports.data.due_times import overdue
from reports.record import AT_RISK_BELOW, RunRecord
from reports.words.formats import (
    counted,
    days_or_hours,
    listed,
    percent,
    promised_share,
    rough,
    tenths,
)
from reports.words.labels import MOST_NAMED
from reports.words.names import named
from scheduler.arrays import Bools
from sim.replications.result import FEWEST_RUNS, QUANTILES, Simulation
from sim.studies.cases import Score

PROMISE_RULE = "confidence"


def planned_service(record: RunRecord) -> Iterator[str]:
    """Say how many orders the plan has late, by how long, and what its changeovers take."""
    schedule = record.schedule
    service, left_out = schedule.service, len(schedule.rejected)
    subject = "As written, the schedule" if record.plan.method == "schedule" else "The plan"
    orders = counted(len(schedule.problem.orders), "order")
    late = f"{service.late:,} of {orders}" if service.late else "no order"
    sentence = f"{subject} has {late} late"
    if done := int((schedule.is_late & schedule.finished).sum()):
        sentence += f" ({done:,} already finished)"
    if service.late:
        sentence += f", by {days_or_hours(service.late_hours)}"
    if service.late > 1:
        sentence += f" in all and {days_or_hours(service.longest_late_hours)} at most"
    yield f"{sentence}, and leaves out {left_out:,}." if left_out else f"{sentence}."
    if service.changeover_hours:
        yield f"Changeovers take {rough(service.changeover_hours)} h."


def simulated_service(simulation: Simulation) -> Iterator[str]:
    """Say how many orders are late in simulation, and how much that varies."""
    measures = simulation.replications
    late = _late(measures.late.mean(), measures.late_hours.mean())
    if not simulation.is_random:
        yield f"Simulated, it has {late}."
    elif simulation.count == 1:
        yield f"Simulated once, it had {late}."
    elif not measures.late.any():
        yield f"No order is late in any of {simulation.count:,} simulated runs."
    else:
        yield f"An average simulated run has {late}."
        low, _, high = np.quantile(measures.late, QUANTILES, method="nearest").astype(int)
        if simulation.count >= FEWEST_RUNS and low < high:
            yield f"Nine runs in ten have from {low:,} to {high:,} late."


def service_of(score: Score) -> str:
    """What a simulated plan has: `3.2 orders late, by 4 days in all, and 6 h of changeovers`."""
    parts = [_late(score.late.mean, score.late_hours)]
    if score.rejected:
        parts.append(f"{score.rejected:,} left out")
    if score.changeover_hours:
        parts.append(f"{rough(score.changeover_hours)} h of changeovers")
    return ", and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def _late(orders: float, hours: float) -> str:
    if not orders:
        return "no order late"
    count = tenths(orders)
    return f"{count} order{'' if count == '1' else 's'} late, by {days_or_hours(hours)} in all"


def late_orders_sentences(record: RunRecord) -> list[str]:
    """Name the unfinished orders that are overdue, those planned late, and those at risk."""
    schedule, simulation = record.schedule, record.simulation
    if schedule.finished.all():
        return ["No order is left to run."]
    is_random = bool(simulation and simulation.is_random)
    past = overdue(record)[schedule.sequence] & schedule.is_late
    likely_late = record.chance_on_time < AT_RISK_BELOW
    is_certain = not is_random and np.array_equal(likely_late, schedule.is_late)
    kinds = {
        "Overdue": past,
        "Late" if is_certain else "Planned late": schedule.is_late & ~past,
        "At risk, likelier late than on time" if is_random else "Late only in simulation": (
            likely_late & ~schedule.is_late
        ),
    }
    sentences = [
        f"{kind}: {names}." for kind, chosen in kinds.items() if (names := _names(record, chosen))
    ]
    kind = "remaining order" if schedule.finished.any() else "order"
    if len(schedule.rejected):
        kind += " that is not left out"
    fine = f"No {kind} is likelier late than on time." if is_random else f"Every {kind} is on time."
    return sentences or [fine]


def _names(record: RunRecord, chosen: Bools) -> str | None:
    """The unfinished orders at the chosen positions, the costliest first."""
    positions = record.costliest[(chosen & ~record.schedule.finished)[record.costliest]]
    return named(record, record.schedule.sequence[positions].tolist()) if len(positions) else None


def broken_promises_sentence(record: RunRecord) -> str | None:
    """Name the orders whose promises the plan does not keep. Their violations say more."""
    broken = {each.order for each in record.violations if each.rule == PROMISE_RULE}
    if not broken:
        return None
    ids = record.schedule.problem.orders.ids
    names = named(record, [order for order, name in enumerate(ids) if name in broken])
    if len(broken) == 1:
        return f"The promise for {names} is not kept."
    return f"The promises for {names} are not kept."


def promised_chances_sentence(record: RunRecord) -> str | None:
    """Set the chances of promised orders beside their promises, the closest calls first."""
    schedule, chance = record.schedule, record.chance_on_time
    confidence = schedule.problem.orders.confidence[schedule.sequence]
    promised = np.flatnonzero(np.isfinite(confidence) & ~schedule.finished)
    if not (len(promised) and record.simulated.is_random):
        return None
    promised = promised[np.argsort((chance - confidence)[promised], kind="stable")]
    parts = [
        f"{percent(chance[at])} for {named(record, [schedule.sequence[at]])}"
        f" ({promised_share(confidence[at])} promised)"
        for at in promised[:MOST_NAMED]
    ]
    return f"The chance of being on time is {listed(parts, len(promised))}."
