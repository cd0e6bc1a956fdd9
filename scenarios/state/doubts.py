"""Warning of reports that may be true, but may mislead."""

from collections.abc import Collection, Iterator, Sequence

from scenarios.calendar.timeline import Timeline
from scenarios.few_warnings import few_of
from scenarios.readers.marks import edit_fix, time_fix
from scenarios.readers.reports import QUANTITIES, START, Report
from scenarios.state.standing import Standing
from scenarios.values.text import readable, rough_hours
from scenarios.values.words import exact_key
from scheduler.messages import Message, Words, phrase, quoted, warning

_FAR_TOO_LONG = 3
"""A remaining time of this many processing times is more likely a quantity."""


def misspelt(unknown: Sequence[Report], listed: Collection[str]) -> list[Message]:
    """A warning for each report whose id is nearly that of a listed order."""
    alike = {exact_key(name): name for name in listed} if unknown else {}
    return few_of(
        warning(
            "unknown_order",
            report.place("id"),
            f"there is no order {quoted(report.id)}, so the row has no effect on the plan",
            f"if it means {quoted(alike[exact_key(report.id)])}, spell it so",
        )
        for report in unknown
        if exact_key(report.id) in alike
    )


def hours_doubts(order: Standing, timeline: Timeline, now: float | None) -> Iterator[Message]:
    """Warnings on the hours that are left of an order. `now` is None if it is not known."""
    progress, amount, name = order.progress, order.progress.amount, order.id
    cause: Words
    if now is not None and order.is_paused and order.hours_left(timeline, now) <= 1e-6:
        cause = f"{name} was paused after all its planned time, so only a minute of it is planned"
        label = f"{name} finished at {timeline.shown(progress.left_the_line)}"
        finish = timeline.setting(progress.left_the_line)
        done = edit_fix(label, name, actual_finish=finish, paused=False)
        advice = phrase("give its `remaining` or `quantity_done`")
        yield warning("should_have_finished", progress.place("paused"), cause, advice, [done])
    if amount is None or amount.field in QUANTITIES or order.is_finished:
        return
    place = amount.place
    if progress.start is None and not order.is_paused:
        if amount.value != order.hours and now is not None:
            begun = max(timeline.hours(now) - max(order.hours - amount.value, 0), 0)
            fix = time_fix(name, START, min(timeline.instant(begun), now), timeline)
            cause = phrase("{order} has no `actual_start`, so it is planned in full", order=name)
            yield warning("start_missing", place, cause, "give its start", [fix])
    elif amount.value > _FAR_TOO_LONG * order.hours:
        fixes = []
        if (settings := amount.report.settings) and place.column:
            as_planned = settings.ignore(place.column, label="Go by the planned times instead")
            fixes = [*settings.units("remaining", ["minutes"]), as_planned]
        whole = rough_hours(order.hours)
        cause = f"it is read as {readable(amount.value)} hours, for an order of {whole}"
        yield warning(
            "remaining_too_long", place, cause, "give the hours left, not a quantity", fixes
        )
