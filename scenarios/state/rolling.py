"""Moving a calendar's start up to the present, so that charts do not begin with empty months."""

from datetime import date, timedelta

import numpy as np

from scenarios.calendar.periods import period_of
from scenarios.scenario import Scenario, build_without_fixes
from scheduler.arrays import Floats
from scheduler.errors import InputError

_WORTH_MOVING = timedelta(days=7)


def later_start(scenario: Scenario) -> date | None:
    """The day on which the plan's oldest order began, if the calendar can begin then instead.

    It cannot if any time is given as an hour or a day from the start, since that would move. It
    stays before any overtime that is still listed.
    """
    calendar, floor = scenario.calendar, scenario.problem.floor
    if calendar is None or scenario.keys.calendar is None or scenario.now_at is None:
        return None
    offers = [
        calendar.when(period_of(each, calendar)[0]) for each in scenario.keys.calendar.overtime
    ]
    day = min(scenario.now_at, *calendar.dates([min([floor.now, *floor.start])]), *offers).date()
    if day - calendar.first_day < _WORTH_MOVING:
        return None
    try:
        moved = build_without_fixes(scenario.document.overridden({"calendar.start": str(day)}))
    except InputError:
        return None
    old, new = _times(scenario, calendar.hours(day)), _times(moved, 0.0)
    is_same = old.shape == new.shape and np.allclose(old, new, rtol=0, atol=1e-6, equal_nan=True)
    return day if is_same else None


def _times(scenario: Scenario, origin: float) -> Floats:
    """Every point in time of a scenario, in working hours from `origin`."""
    orders, floor = scenario.problem.orders, scenario.problem.floor
    stops = [time for stop in scenario.simulation.stops_in(scenario.problem) for time in stop]
    fixed = np.r_[orders.due, orders.finish_by, orders.pinned_start, floor.now, floor.start, stops]
    passing = np.r_[orders.release, floor.down_until]  # these mean nothing once they are past
    return np.r_[fixed, passing.clip(origin)] - origin
