"""Work outside the shifts: extra shifts, and overtime on offer."""

from collections.abc import Callable
from datetime import datetime

from dueline.board.keys import Changes, value_at
from dueline.board.labels import label_of
from dueline.board.screens.date_input import DateInput, Field, required, shown
from dueline.board.screens.notices import notices
from dueline.board.screens.settings import Settings
from dueline.board.screens.widgets import box, button, chips, entry
from reports.words.formats import rough
from scenarios.keys.goal import TUNING
from scenarios.keys.schema import ExtraShiftKeys, OvertimeKeys
from scheduler.messages import Message

_EXTRA, _OVERTIME = "calendar.extra", "calendar.overtime"


def is_about_a_period(message: Message) -> bool:
    """Whether a message is shown beside the periods, rather than at the top of the step."""
    return (message.place.key or "").startswith((_EXTRA, _OVERTIME))


def draw_periods(settings: Settings) -> None:
    """Draw the extra shifts and the overtime. Each is folded away until it is used."""
    if settings.keys.calendar is None:
        return

    def extra_inputs() -> dict[str, Field]:
        return {"start": DateInput("Extra shift from"), "end": DateInput("Extra shift until")}

    def overtime_inputs() -> dict[str, Field]:
        keys, hint = settings.keys, ""
        if keys.penalty.goal == "on_time":
            fine = TUNING.late_fine if keys.defaults.late_fine is None else keys.defaults.late_fine
            hint = f"A late order counts as {rough(fine)}"
        return {
            "start": DateInput("Overtime from"),
            "end": DateInput("Overtime until"),
            "cost": entry("Cost of the period", None, "number", hint=hint),
        }

    hint = "Hours that are worked for certain, also on a holiday."
    _draw_list(settings, _EXTRA, hint, extra_inputs, "Add extra shift")
    hint = "Hours that could be worked. A plan buys a whole period if it pays, or leaves it."
    _draw_list(settings, _OVERTIME, hint, overtime_inputs, "Offer overtime")


def _draw_list(
    settings: Settings, name: str, hint: str, inputs: Callable[[], dict[str, Field]], verb: str
) -> None:
    """Draw the periods under the key `name`, with their messages and the `inputs` for a new one."""
    board, key = settings.tab.board, tuple(name.split("."))
    periods, written = getattr(settings.keys.calendar, key[-1]), value_at(board.content, key, [])
    messages = [each for each in board.view.messages if (each.place.key or "").startswith(name)]

    def with_new() -> Changes:
        period = {part: required(field) for part, field in fields.items()}
        return {key: [*value_at(board.content, key, []), period]}

    async def remove(at: int) -> None:
        def without() -> Changes:
            present = list(value_at(board.content, key, []))  # past ones may have gone since
            if written[at] in present:
                present.remove(written[at])
            return {key: present}

        await settings.set(f"Remove {_described(periods[at])}", without)

    async def add() -> None:
        if await settings.tab.change(verb, with_new, lenient=True):
            settings.tab.redraw()

    with settings.fold(label_of(name), hint, is_open=bool(periods)):
        chips(list(map(_described, periods)), remove)
        notices(settings.tab, messages)
        with box("fields"):
            fields = inputs()
        with box("strip"):
            button(verb, add)


def _described(period: ExtraShiftKeys) -> str:
    start, end = period.start, period.end
    is_one_day = isinstance(start, datetime) and isinstance(end, datetime)
    is_one_day = is_one_day and start.toordinal() == end.toordinal()
    span = f"{shown(start)}–{end:%H:%M}" if is_one_day else f"{shown(start)} to {shown(end)}"
    return f"{span}, for {rough(period.cost)}" if isinstance(period, OvertimeKeys) else span
