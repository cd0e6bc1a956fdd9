"""Making the next version of a board's files from an edit to its scenario."""

from dataclasses import replace
from datetime import date

from dueline.board.clock_times import calendar_of, with_dated_pins
from dueline.board.folder import PREVIOUS, SCENARIO, SCHEDULE, Origin, Version
from dueline.board.handover import Handover
from dueline.board.keys import Content, changed, content_of, text_of, value_at
from dueline.board.past_periods import without_past_periods
from scenarios.calendar.timeline import is_iso_date
from scenarios.state.now import NOW
from scenarios.state.order_snapshot import SNAPSHOT_FILE
from scenarios.state.record_file import RECORD_FILE

PREVIOUS_KEY = ("state", "previous")

_EXPORT = ("orders", "file")


def with_scenario(version: Version, content: Content, handover: Handover | None) -> Version:
    """A copy of `version` whose scenario is `content`. `handover` is from reading `version`."""
    before, files = content_of(version.files.get(SCENARIO, "")), dict(version.files)
    if SCHEDULE in files and _follows_the_plan(before, content):
        # Overtime that has begun is worked only if the previous plan has it.
        is_new_plan = not version.origin.carried or (handover and handover.buys_more_overtime)
        if is_new_plan or value_at(content, PREVIOUS_KEY) != PREVIOUS:
            _make_it_the_previous_plan(files, handover)
        content = changed(content, {PREVIOUS_KEY: PREVIOUS})
    if handover and handover.record:
        files[RECORD_FILE] = handover.record.text
    if "state" not in content:  # all progress is forgotten
        files.pop(RECORD_FILE, None)
    if calendar := calendar_of(before):
        content = with_dated_pins(content, calendar)
    if handover and handover.later_start and content.get("calendar") == before.get("calendar"):
        content = _starting_on(handover.later_start, content)
    first_day = handover.keep_periods_from if handover else None
    content = without_past_periods(before, content, first_day)
    awaits_goal = version.awaits_goal or not before
    return replace(version, files=files | {SCENARIO: text_of(content)}, awaits_goal=awaits_goal)


def with_schedule(version: Version, text: str, origin: Origin) -> Version:
    """A copy of `version` whose plan is the schedule in `text`."""
    return replace(version, files=version.files | {SCHEDULE: text}, origin=origin)


def _follows_the_plan(before: Content, content: Content) -> bool:
    """Whether new plans are compared with the board's: once the day runs, or an export follows."""
    previous = value_at(content, PREVIOUS_KEY)
    if value_at(before, PREVIOUS_KEY) and not previous:
        return False
    is_new_export = value_at(content, _EXPORT) != value_at(before, _EXPORT)
    return previous == PREVIOUS or is_new_export or value_at(content, NOW) is not None


def _make_it_the_previous_plan(files: dict[str, str], handover: Handover | None) -> None:
    """Store the present plan as the previous one, with the orders that it was made for.

    If a fault hides those orders, an older plan's must not pass for them.
    """
    if handover:
        files[SNAPSHOT_FILE] = handover.order_snapshot
    elif files.get(PREVIOUS) != files[SCHEDULE]:
        files.pop(SNAPSHOT_FILE, None)
    files[PREVIOUS] = files[SCHEDULE]


def _starting_on(day: date, content: Content) -> Content:
    """A copy whose calendar begins on a later day, unless its time has been set back before it."""
    now = str(value_at(content, NOW))
    is_later = is_iso_date(now) and now >= day.isoformat()
    return changed(content, {("calendar", "start"): day.isoformat()}) if is_later else content
