"""What one reading of the board's files hands on to the next change.

A report stands in the scenario only until that change, which writes it to the floor's record. So
the scenario stays short, however long the board runs.
"""

from datetime import date
from typing import Any, NamedTuple

from dueline.board.edit_bases import BASED_ON, CHANGE, fields_of, with_bases
from dueline.board.keys import Content, Key, changed, value_at
from dueline.board.past_periods import keep_periods_from
from dueline.board.record_view import RecordView
from scenarios.readers.based_on import ByOrder, EditsInForce
from scenarios.readers.order_fields import PROGRESS_READERS
from scenarios.scenario import Scenario
from scenarios.state.order_snapshot import OrderSnapshot
from scenarios.state.record_file import RECORD_FILE
from scenarios.state.rolling import later_start
from scheduler.model.overtime import choice_of
from scheduler.model.schedule import Schedule

RECORD_KEY = ("state", "record")

_KEEP_FINISHED = "24 h"
_DAYS_TO_KEEP_EDITS = 30
"""Until then a finish can be withdrawn, and its order comes back just as it was."""

_SAID_ONCE = [
    ("edits", "restore"),
    ("state", "family"),
    ("state", "family_since"),
    ("state", "changeover"),
]


class Handover(NamedTuple):
    """The parts of a scenario without faults that must outlast it."""

    order_snapshot: str
    """The text of the file that tells a later plan what the orders were."""
    bases: ByOrder
    record: RecordView | None
    """None until the scenario says what time it is."""
    later_start: date | None
    """A day from which the calendar may as well begin, as nothing in the plan is older."""
    keep_periods_from: date | None
    """Offers that ended before this day can go."""
    buys_more_overtime: bool = False
    """Whether the plan has a period that the previous plan lacks."""

    def after(self, schedule: Schedule) -> "Handover":
        """A copy for a board whose plan is `schedule`."""
        previous, bought = schedule.problem.previous, choice_of(schedule.problem)
        return self._replace(buys_more_overtime=bool(previous and bought - previous.overtime))


def handover_of(scenario: Scenario) -> Handover:
    snapshot, knows_now = scenario.history.snapshot, scenario.keys.state.now is not None
    # The board keeps each edit's base in the scenario itself, and takes every mark as new.
    text = OrderSnapshot(snapshot.orders, EditsInForce({}, {})).text()
    record = RecordView(scenario) if knows_now else None
    days = later_start(scenario), keep_periods_from(scenario)
    return Handover(text, snapshot.edits.based_on, record, *days)


def handed_over(content: Content, handover: Handover | None) -> Content:
    """A scenario with its edits' bases, and without all that the record now holds."""
    if handover is None:
        return content
    content, record = with_bases(content, handover.bases), handover.record
    if record is None:
        return content
    changes: dict[Key, Any] = dict.fromkeys(_SAID_ONCE)
    if value_at(content, RECORD_KEY) is None:
        keep = ("state", "keep_finished")
        changes[keep] = value_at(content, keep, _KEEP_FINISHED)
    changes[RECORD_KEY] = RECORD_FILE
    for section in (CHANGE, BASED_ON):
        for name in filter(record.has, fields_of(content, section)):
            marks = fields_of(content, section, name).keys() & PROGRESS_READERS.keys()
            changes |= {(*section, name, field): None for field in marks}
    return _without_old_edits(changed(content, changes), record)


def _without_old_edits(content: Content, record: RecordView) -> Content:
    """Drop the orders added by hand that finished long ago, and the edits of those now unlisted."""

    def is_old(name: str) -> bool:
        return record.finished_before(name, days_ago=_DAYS_TO_KEEP_EDITS)

    added = value_at(content, ("edits", "add"), [])
    changes: dict[Key, Any] = {
        ("edits", "add"): [order for order in added if not is_old(str(order.get("id")))]
    }
    for name in fields_of(content, CHANGE):
        if name not in record.listed and is_old(name):
            changes[*CHANGE, name] = None
    return changed(content, changes)
