"""Since when an order has been on the line, if it was reported in a run for each shift."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from scenarios.calendar.timeline import Timeline
from scenarios.readers.marks import edit_fix
from scenarios.readers.reports import START
from scenarios.state.standing import SLACK, Standing
from scenarios.values.text import rough_hours
from scheduler.messages import Message, phrase, warning
from scheduler.model.problem import Order


def with_stays(
    standings: Mapping[str, Standing], orders: Sequence[Order], timeline: Timeline, now: float
) -> tuple[dict[str, Standing], list[Message]]:
    """The standings with their `on_line_since`, and warnings of pauses that nobody reported.

    Runs with no working time between them are one stay, unless another order took the line.
    """
    joined, doubts = dict(standings), []
    in_several_runs = {name for name, each in standings.items() if each.progress.earlier_runs}
    if not in_several_runs:
        return joined, []
    overlapping = {each.id for each in orders if each.exclusive < 1 or each.shared_head}
    starts = [(run.start, name) for name, each in standings.items() for run in each.progress.runs()]
    for name, order in standings.items():
        if name not in in_several_runs or (since := order.progress.start) is None:
            continue
        for run in reversed(order.progress.earlier_runs):
            if timeline.between(run.end, since) > SLACK:
                break
            others = [other for at, other in starts if run.start < at < run.end and other != name]
            if others and name not in overlapping:
                if order.reported_hours_left is None and not order.is_finished:
                    doubts.append(_doubt_unreported_pause(order, others[0], timeline, now))
                break
            since = run.start
        joined[name] = replace(order, stay_began=since)
    return joined, doubts


def _doubt_unreported_pause(order: Standing, other: str, timeline: Timeline, now: float) -> Message:
    name, left = order.id, round(max(order.hours_left(timeline, now), 0), 2)
    cause = (
        f"{other} ran between two of {name}'s starts, but nobody said when {name} was paused, so"
        " all that time counts as work on it"
    )
    fix = edit_fix(f"{name} has {rough_hours(left)} left", name, remaining=left)
    advice = phrase("give its `remaining`")
    return warning("pause_missing", order.progress.place(START), cause, advice, [fix])
