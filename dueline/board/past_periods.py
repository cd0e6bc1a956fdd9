"""Dropping overtime and extra shifts that are long past, which would cost or be faults for ever."""

from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from dueline.board.keys import Content, Key, changed, value_at
from scenarios.keys.value_types import parse_moment
from scenarios.scenario import Scenario
from scenarios.state.now import NOW

_KEEP_OVERTIME = timedelta(days=7)
"""Until then a late report of work in a period still finds its hours."""

_KEEP_EXTRA = timedelta(days=30)
_START = ("calendar", "start")
_CLOCK = ("penalty", "clock")


def keep_periods_from(scenario: Scenario) -> date | None:
    """The day before which overtime is long past, and no order in the plan was worked."""
    if scenario.calendar is None or scenario.now_at is None:
        return None
    starts = scenario.actuals.start if scenario.actuals else np.zeros(0)
    begun = scenario.calendar.dates(starts[np.isfinite(starts)])
    return min([scenario.now_at - _KEEP_OVERTIME, *begun]).date()


def without_past_periods(before: Content, content: Content, first_day: date | None) -> Content:
    """A scenario after an edit, without the periods that no longer matter.

    Those are the offers before `first_day` or before a start that has just moved, and extra shifts
    that are long past and before the start. A time that was just set back keeps its periods.
    """
    start, now = _day(value_at(content, _START)), _day(value_at(content, NOW))
    if start and start != _day(value_at(before, _START)):
        content = _without("overtime", start, content)
    if first_day and start and now:
        content = _without("overtime", min(first_day, now - _KEEP_OVERTIME), content)
        content = _without("extra", min(first_day, now - _KEEP_EXTRA, start), content)
    return content


def _without(kind: str, day: date, content: Content) -> Content:
    """A copy without the periods of one kind that end before `day`."""
    key = ("calendar", kind)
    if not isinstance(periods := value_at(content, key), list):
        return content
    kept = [each for each in periods if (_day(value_at(each, ("end",))) or day) >= day]
    changes: dict[Key, Any] = {key: kept}
    if kind == "overtime" and periods and not kept and value_at(content, _CLOCK, "auto") == "auto":
        changes[_CLOCK] = "elapsed"  # the offers implied it, and tidying must change no cost
    return changed(content, changes)


def _day(written: Any) -> date | None:
    try:
        moment = parse_moment(written)
    except ValueError:  # the scenario's reader names a faulty date
        return None
    if isinstance(moment, datetime):
        return moment.date()
    return moment if isinstance(moment, date) else None
