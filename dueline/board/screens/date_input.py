"""The input for a date, whose time of day may be left out."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from nicegui import ui
from nicegui.events import GenericEventArguments

from scheduler.errors import InputError

_INCOMPLETE = "incomplete"


class DateInput(ui.element, component="../static/date_input.js"):
    """A date and, if `timed`, an optional time. It emits `done` when it is left, or on Enter.

    `value` is blank, or like `2026-03-05` or `2026-03-05T14:00`, or marks a half-filled input.
    """

    def __init__(self, label: str, value: str = "", timed: bool = True) -> None:
        super().__init__()
        self.label, self.value = label, value
        self.props.update(label=label, initial=value, timed=timed)
        self.on("typed", self._take)

    def _take(self, event: GenericEventArguments) -> None:
        self.value = str(event.args)


Field = ui.input | ui.select | DateInput


def input_text(moment: date | float | None, timezone: str | None) -> str:
    """A scenario's moment as an input shows it: a local time, a plain date or an hour."""
    if isinstance(moment, datetime):
        if moment.tzinfo and timezone:
            moment = moment.astimezone(ZoneInfo(timezone))
        return f"{moment:%Y-%m-%dT%H:%M}"
    if isinstance(moment, date):
        return moment.isoformat()
    return "" if moment is None else f"{moment:.12g}"


def typed_in(field: Field) -> str:
    """The text in an input. A half-filled date is a fault, and never passes for a blank."""
    if isinstance(field, DateInput) and field.value == _INCOMPLETE:
        advice = "Give the day, month and year."
        if field.props["timed"]:
            advice += " Fill in the whole time of day, or leave it blank."
        raise InputError(f"“{field.label}” is incomplete. {advice}")
    return str(field.value or "").strip()


def required(field: Field) -> str:
    """The text in an input that must not be blank."""
    if not (typed := typed_in(field)):
        what = "a date" if isinstance(field, DateInput) else "a value"
        raise InputError(f"Give {what} under “{field.label}”.")
    return typed


def shown(when: date) -> str:
    """A date of the calendar's, as a list shows it."""
    return f"{when:%a %d %b %H:%M}" if isinstance(when, datetime) else f"{when:%a %d %b %Y}"
