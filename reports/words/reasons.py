"""Why an order is late or at risk, in one sentence."""

import numpy as np

from reports.record import RunRecord
from reports.words import order_dates
from reports.words.formats import days_or_hours, duration, percent, rough
from reports.words.limits import what_is_frozen, without_overtime
from reports.words.names import moments, named
from scheduler.changes.kept import changes_in
from scheduler.changes.reasons import NEGLIGIBLE_COST, Cause, Reason, reasons_for
from scheduler.changes.trials import is_searched

_PLAIN = {
    Cause.RELEASE: "It waits for its release at {time}, too late to be on time{overtime}.",
    Cause.PIN: "It is pinned to start at {time}, too late to be on time{overtime}.",
    Cause.TOO_LONG: "It cannot be on time{overtime}: no sequence finishes it before {time}.",
    Cause.FROZEN: "While {frozen}, it cannot finish before {time}{overtime}.",
    Cause.MARGINS: "Another plan has it on time, but this one was chosen to cope with delays.",
    Cause.HELD_BACK: "It is held back until {time}, though in its place it could be on time.",
    Cause.QUEUE: "The orders before it have the line until {time}.",
    Cause.CHANGEOVER: "The line is not set up for it until {time}, too late to be on time.",
    Cause.GROUP: "It starts together with {others} at {time}, too late to be on time.",
}
_BEHIND_HELD = "It could be on time in its place, but {others} before it is held back until {time}."
_AT_A_FINISH = (Cause.TOO_LONG, Cause.FROZEN)
"""The causes whose time is a finish. The others' are starts."""

_HALF_A_MINUTE = 1 / 120


def why_late(record: RunRecord) -> dict[int, str]:
    """A sentence for each order that is late or at risk, by position, the costliest first."""
    return _sentences(record, record.reasons)


def why_is_it_late(record: RunRecord, position: int) -> str | None:
    """The sentence of `why_late` for one order, without the work of explaining the others."""
    if not record.late_or_at_risk[position]:
        return None
    reasons = reasons_for(record.plan, record.plan_settings, np.array([position]))
    return _sentences(record, reasons)[position]


def _sentences(record: RunRecord, reasons: dict[int, Reason]) -> dict[int, str]:
    hours = [reason.time for reason in reasons.values()]
    openings = moments(record, hours, closing=False)
    closings = moments(record, hours, closing=True)
    has_started = any(reason.cause is Cause.STARTED for reason in reasons.values())
    reported = order_dates.starts(record).texts if has_started and record.calendar else None
    sentences = {}
    for (position, reason), opening, closing in zip(
        reasons.items(), openings, closings, strict=True
    ):
        time = closing if reason.cause in _AT_A_FINISH else opening
        if reported and reason.cause is Cause.STARTED:  # which may have been off shift
            time = reported[position]
        sentences[position] = _sentence(record, position, reason, time)
    return sentences


def _sentence(record: RunRecord, position: int, reason: Reason, time: str) -> str:
    schedule, cause = record.schedule, reason.cause
    if cause is Cause.STARTED:
        ending = "finished" if schedule.finished[position] else "is expected to finish"
        return f"It started at {time}, and {ending} {_off_due(record, position)[1]} late."
    if cause is Cause.DISTURBED:
        return _disturbed(record, position)
    until = reason.time if cause in _AT_A_FINISH else schedule.due[position]
    overtime = without_overtime(record, until)
    if cause is Cause.OVERLOAD:
        work = f"{'At least ' if reason.is_least else ''}{rough(reason.work)} h of work"
        return f"{work} are due by then, and the line has {rough(reason.available)} h{overtime}."
    if cause in (Cause.LIMITS, Cause.PROMISES):
        return _ruled_out(record, reason, overtime)
    if cause is Cause.TRADED:
        return _traded(record, reason, overtime)
    wording = _BEHIND_HELD if cause is Cause.HELD_BACK and reason.others else _PLAIN[cause]
    return wording.format(
        time=time,
        overtime=overtime,
        others=reason.others and named(record, reason.others),
        frozen=cause is Cause.FROZEN and what_is_frozen(record),
    )


def _off_due(record: RunRecord, position: int) -> tuple[float, str]:
    """How far from its due time an order completes on the penalty's clock: hours, and in words."""
    schedule = record.schedule
    if schedule.problem.elapsed and record.calendar:
        hours = abs(schedule.hours_late_on_wall[position])
        return hours, days_or_hours(hours)
    hours = abs(schedule.due[position] - schedule.completion[position])
    return hours, duration(hours)


def _disturbed(record: RunRecord, position: int) -> str:
    """Word the reason of an order that is on time as planned."""
    hours, margin = _off_due(record, position)
    when = f"{margin} early" if hours > _HALF_A_MINUTE else "just on time"
    if not record.simulated.is_random:
        return f"It is planned to finish {when}, but is held up in simulation."
    late = percent(1 - record.chance_on_time[position])
    return f"It is planned to finish {when}, but delays make it late in {late} of runs."


def _ruled_out(record: RunRecord, reason: Reason, overtime: str) -> str:
    """Word the reason of an order that hard limits or promises keep from being on time.

    The orders named stood in the way of one trial. Another plan might spare them, and harm others.
    """
    orders, open_orders = record.schedule.problem.orders, record.schedule.problem.open_orders
    limited = open_orders[orders.has_limit[open_orders]].tolist()
    is_promised = np.isfinite(orders.confidence[open_orders]).any()
    none = f"No plan was found that has it on time{overtime} and"
    if is_promised and not is_searched(record.plan):  # the trial has moved only this order
        none = f"Moving it alone, no place was found that has it on time{overtime} and"
    if not is_promised and set(limited) == set(reason.others):
        return f"{none} keeps the hard limits of {named(record, reason.others)}."
    kept = ["keeps the hard limits"] if limited else []
    kept += ["delays no promised order"] if is_promised else []
    if not reason.others:
        return f"{none} {' and '.join(kept)}."
    stand = "stands" if len(reason.others) == 1 else "stand"
    return f"{none} {' and '.join(kept)}: {named(record, reason.others)} {stand} in the way."


def _traded(record: RunRecord, reason: Reason, overtime: str) -> str:
    """Word the reason of an order that could be on time, with what that would cost."""
    if reason.cost < -NEGLIGIBLE_COST and is_searched(record.plan):
        # The saving may come from any other order that the trial's search has moved.
        if record.kept is not None and not changes_in(record.schedule):
            return "It could be on time at no extra cost, but the previous plan is kept."
        return "It could be on time at no extra cost, in a plan that a longer search may find."
    if not record.shows_costs:
        return _traded_without_costs(record, reason, overtime)
    basis = ""
    if record.plan.has_margins:
        basis = ", margins and delays aside"
    elif reason.is_retimed:
        basis = ", if both plans had their cheapest start times"
    if reason.cost < -NEGLIGIBLE_COST:
        saving = f"{rough(-reason.cost)} less{basis}"
        return f"This sequence makes it late: with it on time, the plan would cost {saving}."
    price = f"{rough(reason.cost)} more" if reason.cost > NEGLIGIBLE_COST else "about the same"
    on_time = f"it on time{overtime} would cost {price}{basis}."
    if not reason.others:
        return f"Putting {on_time}"
    return f"It was traded against {named(record, reason.others)}: putting {on_time}"


def _traded_without_costs(record: RunRecord, reason: Reason, overtime: str) -> str:
    """The same for someone who gave no costs, and to whom the price would say nothing."""
    if reason.cost < -NEGLIGIBLE_COST:
        return "This sequence makes it late: a better one has it on time."
    if not reason.others:
        return f"It could be on time{overtime}, but the plan as a whole would be no better."
    return f"It could be on time{overtime}, at the expense of {named(record, reason.others)}."
