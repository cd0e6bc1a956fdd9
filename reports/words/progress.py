"""How a plan stands to the floor, and to the plan before it."""

import numpy as np

from reports.record import RunRecord
from reports.words.formats import counted, date_texts, exact, listed, rough
from reports.words.names import moments, named
from scheduler.changes.kept import changes_in
from scheduler.model.overtime import choice_of
from scheduler.model.schedule import Schedule
from sim.actuals import Actuals

_SLACK = 1 / 60


def changes_sentence(record: RunRecord, kept: Schedule) -> str:
    """How the plan differs from the previous one, and what `kept`, the old sequence, would cost."""
    schedule, changes = record.schedule, changes_in(record.schedule)
    if not changes:
        lateness, earlier = record.lateness, record.earlier_orders
        lateness_differs = lateness and any(abs(part.hours) >= _SLACK for part in lateness.parts)
        if lateness_differs or (earlier and earlier.alterations) or not _same_overtime(record):
            return "No order moves from the previous plan."
        return "Nothing changes from the previous plan."
    moved = len(changes.moved)
    parts = [
        f"{counted(moved, 'order')} {'moves' if moved == 1 else 'move'}"
        if moved
        else "No order moves"
    ]
    for count, what in ((len(changes.added), "new"), (len(changes.dropped), "dropped")):
        if count:
            parts.append(f"{count:,} {'is' if count == 1 else 'are'} {what}")

    old, new, measure = kept.objective, schedule.objective, ""
    if record.kept_simulation and record.simulation:
        old = record.kept_simulation.penalty.mean + kept.change_penalty
        new, measure = record.simulation.penalty.mean + schedule.change_penalty, " in simulation"
    if kept.overrun > schedule.overrun:
        return (
            f"{listed(parts)}; keeping the old sequence would go {rough(kept.overrun)} h past hard"
            " limits."
        )
    if broken := _promises_only_the_plan_keeps(record, kept):
        promises = "promise" if len(broken) == 1 else "promises"
        return (
            f"{listed(parts)}; keeping the old sequence would break the {promises} for"
            f" {named(record, broken)}."
        )
    if rough(old) == rough(new):
        same = np.array_equal(kept.sequence, schedule.sequence)
        return (
            f"{listed(parts)};"
            f" {'the old sequence is kept' if same else 'the old sequence would cost the same'}."
        )
    if not record.shows_costs:
        return f"{listed(parts)}; {_orders_late_beside(record, kept)}."
    moving = ", moves included" if kept.change_penalty or schedule.change_penalty else ""
    return (
        f"{listed(parts)}; keeping the old sequence would cost {rough(old)}{measure}, this plan"
        f" costs {rough(new)}{moving}."
    )


def _orders_late_beside(record: RunRecord, kept: Schedule) -> str:
    """How many orders the old sequence would have late, and how many this plan has."""
    old, new, measure = float(kept.service.late), float(record.schedule.service.late), ""
    if record.kept_simulation and record.simulation and record.simulation.is_random:
        old, new = (
            each.replications.late.mean() for each in (record.kept_simulation, record.simulation)
        )
        measure = " in an average run"
    if rough(old) == rough(new):
        return f"the old sequence would have as many orders late{measure}"
    return (
        f"keeping the old sequence would leave {rough(old)} late{measure}, this plan {rough(new)}"
    )


def _same_overtime(record: RunRecord) -> bool:
    problem = record.schedule.problem
    return problem.previous is None or problem.previous.overtime == choice_of(problem)


def _promises_only_the_plan_keeps(record: RunRecord, kept: Schedule) -> list[int]:
    """The promised orders that are on time as often as they must be, but would not be in `kept`."""
    confidence = kept.problem.orders.confidence
    before, now = np.zeros((2, len(confidence)))
    before[kept.sequence], now[record.schedule.sequence] = ~kept.is_late, ~record.schedule.is_late
    if record.kept_simulation and record.simulation:
        before[kept.sequence] = record.kept_simulation.orders.on_time
        now[record.schedule.sequence] = record.simulation.orders.on_time
    return np.flatnonzero((before < confidence) & (confidence <= now)).tolist()


def state_sentence(record: RunRecord) -> str:
    """How many orders are finished, running and still to go."""
    schedule = record.schedule
    (now,) = moments(record, [schedule.problem.floor.now], closing=False)
    if record.calendar and record.now_at:
        (now,) = date_texts([record.now_at], record.calendar)
    done = int(schedule.finished.sum())
    running = schedule.sequence[: schedule.started][~schedule.finished[: schedule.started]].tolist()
    outcome = f"cost {rough(schedule.incurred_penalty)}"
    if not record.shows_costs:
        outcome = f"{(schedule.is_late & schedule.finished).sum():,} late"
    parts = [f"{done:,} finished ({outcome})"] if done else []
    parts += [f"{named(record, running)} running"] if running else []
    if paused := schedule.sequence[record.paused].tolist():
        parts.append(f"{named(record, paused)} paused")
    if under_way := schedule.problem.floor.changeover:
        parts.append(f"changing over for {named(record, [under_way.order])}")
    parts.append(f"{len(schedule) - schedule.started - len(paused):,} to go")
    return f"At {now}: {', '.join(parts)}."


def actuals_sentence(actuals: Actuals) -> str:
    """What the finished orders cost and how long they took, for actuals beside a plan."""
    if not actuals.finished:
        return "Actuals: no order has finished yet."
    cost, took = exact(np.nansum(actuals.penalties)), ""
    if len(actuals.ratios):
        took = f", and took {actuals.ratios.mean():.2f} times the planned time"
    return f"Actuals: {counted(actuals.finished, 'finished order')} cost {cost}{took}."


def contradiction(record: RunRecord, actuals: Actuals) -> str | None:
    """Why a plan that was made from hour 0 cannot be what happens next, if the actuals say so."""
    schedule, times = record.schedule, np.r_[actuals.start, actuals.completion]
    if np.isnan(times).all():
        return None
    latest, ran = np.nanmax(times), np.isfinite(actuals.start) | np.isfinite(actuals.completion)
    replanned = schedule.sequence[
        ran[schedule.sequence] & (schedule.start > latest + _SLACK)
    ].tolist()
    overdue = schedule.sequence[
        ~ran[schedule.sequence] & (schedule.start < latest - _SLACK)
    ].tolist()
    replanned += [order for order in schedule.rejected.tolist() if ran[order]]
    (when,) = moments(record, [latest])
    if replanned:
        return f"The floor had started {named(record, replanned)} by {when}, but the plan has not"
    if overdue:
        return f"The plan starts {named(record, overdue)} before {when}, but the floor has not"
    return None
