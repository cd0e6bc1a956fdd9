"""What the board writes into a scenario unasked, so that a bare export can be planned."""

from datetime import date
from typing import NamedTuple

from dueline.board.folder import EDIT_ON_DISK, Version
from dueline.board.keys import Changes, Content
from dueline.board.views import View
from scenarios.calendar.fixes import NEEDS_CALENDAR, USUAL_SHIFTS


class Assumption(NamedTuple):
    changes: Changes
    news: str
    """The note that tells of it."""


def usual_calendar() -> Content:
    """The calendar that a board starts with: weekdays from 08:00 to 16:00, from today."""
    return {"start": date.today().isoformat(), "shifts": USUAL_SHIFTS}


def next_assumption(view: View, version: Version) -> Assumption | None:
    """A calendar if dates need one, or the goal of a new board that has no costs.

    A scenario that was edited on disk is left as it was written.
    """
    if version.label == EDIT_ON_DISK:
        return None
    if not view.dated and any(fault.code == NEEDS_CALENDAR for fault in view.faults):
        return Assumption(
            {("calendar",): usual_calendar()},
            "There are dates, so the line needs working hours. Until you set them under Line, it"
            " works Monday to Friday, 08:00 to 16:00, from today.",
        )
    if version.awaits_goal and view.has_no_costs:
        return Assumption(
            {("penalty", "goal"): "on_time"},
            "The export has no costs, so the goal is orders on time. You can change it under Line.",
        )
    return None
