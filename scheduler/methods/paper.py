"""The source paper's method: sequence by a rule, insert idle time, then overlap late orders."""

from dataclasses import replace

import numpy as np

from scheduler.model.lineup import Lineup
from scheduler.model.schedule import Schedule, Stage
from scheduler.model.settings import PlanSettings
from scheduler.timing.sequence import brought_forward, cheapest_timing, earliest_timing


def paper_stages(lineup: Lineup, settings: PlanSettings) -> tuple[Stage, ...]:
    """Time a lineup three ways: back to back, with the cheapest idle time, and with overlap."""
    without_overlap = replace(lineup, problem=replace(lineup.problem, max_wip=1))
    idle = cheapest_timing(without_overlap, settings)
    return (
        Stage("sequence", earliest_timing(without_overlap)),
        Stage("idle", idle),
        Stage("overlap", _within_the_rules(_overlap_late_orders(lineup, idle), settings)),
    )


def _overlap_late_orders(lineup: Lineup, idle: Schedule) -> Schedule:
    """Move each late order into its predecessor's tail, as far as the line's rules allow."""
    lateness = np.max([idle.completion - idle.due, *idle.overruns.values()], axis=0)
    previous_tail = np.r_[0.0, (idle.completion - idle.exclusive_end)[:-1]]
    return earliest_timing(lineup, idle.start - np.minimum(lateness, previous_tail))


def _within_the_rules(schedule: Schedule, settings: PlanSettings) -> Schedule:
    """Take out any idle time that overlap has opened and that a limit or `idle` does not allow.

    The paper knows neither, and lets an order gain no more than its predecessor's tail.
    """
    if settings.idle == "none":
        return earliest_timing(schedule)
    if settings.harmless or schedule.overrun:
        return brought_forward(schedule, settings)
    return schedule
