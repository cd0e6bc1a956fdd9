"""The parts that screens are made of. Every text goes in as text, never as markup."""

import asyncio
import math
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement
from nicegui.events import UploadEventArguments

from dueline.board.screens.date_input import DateInput, Field, typed_in
from dueline.board.screens.tab import Tab
from dueline.board.wording import sentence_of
from reports.words.tables import DisplayTable
from scenarios.limits import MOST_FILE_BYTES
from scenarios.values.dates import looks_like_date

Item = TypeVar("Item")
AnyField = TypeVar("AnyField", bound=Field)
Save = Callable[[Any], Awaitable[object]]

PAGE_SIZE = 12
TABLE_TYPES = ".csv,.tsv,.tab,.txt,.xlsx,.xlsm,.xls,.ods"

_TIME_TO_READ = 1.0
_NOTICE_ICONS = {"fault": "error", "warning": "warning", "note": "info"}
_DROP_ZONE = """
    <div hidden><q-uploader-add-trigger /></div>
    <button type="button" @click="props.pickFiles()" :disabled="props.isUploading">
      <q-icon name="upload_file" /> <span>%s</span>
    </button>
"""


def text(content: str, tag: str = "p", classes: str = "") -> TextElement:
    return TextElement(tag=tag, text=content).classes(classes)


def box(classes: str, tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


def labelled(element: Item, label: str) -> Item:
    element.props["aria-label"] = label  # type: ignore[attr-defined]
    return element


def card(title: str, hint: str = "", classes: str = "") -> ui.element:
    with box(f"card {classes}", "section") as section:
        text(title, "h2")
        if hint:
            text(hint, classes="hint")
    return section


def button(
    label: str, action: Callable[[], Any], icon: str | None = None, main: bool = False
) -> ui.button:
    return ui.button(label, icon=icon, on_click=action).props(
        f"no-caps {'unelevated' if main else 'outline'}"
    )


def icon_button(label: str, icon: str, action: Callable[[], Any]) -> ui.button:
    element = labelled(ui.button(icon=icon, on_click=action).props("flat dense round"), label)
    element.props["title"] = label
    return element


def link_button(label: str, path: str) -> None:
    ui.link(label, path).classes("onward")


def notice(kind: str, message: str = "") -> ui.element:
    """A box of the `kind` fault, warning or note. More may be added inside, such as buttons."""
    with box(f"notice {kind}") as element:
        labelled(ui.icon(_NOTICE_ICONS[kind]), kind).props('role=img aria-hidden="false"')
        if message:
            text(message)
    return element


def chips(labels: Sequence[str], remove: Callable[[int], Any]) -> None:
    """A short list in a row. Each item has a button that calls `remove` with its place."""
    with box("strip"):
        for at, label in enumerate(labels):
            with text(label, "span", "chip"):
                icon_button(f"Remove {label}", "close", partial(remove, at))


def entry(
    label: str, value: Any, kind: str = "text", suffix: str | None = None, hint: str = ""
) -> ui.input:
    """An input of the `kind` text, search or number.

    A number is typed as text, since a browser reports a number that it cannot read as a blank.
    """
    shown = "" if value is None else _number(value) if isinstance(value, float) else str(value)
    field = ui.input(label or None, value=shown, suffix=suffix).props(
        "outlined dense stack-label no-error-icon"
    )
    field.props.update({"inputmode": "decimal"} if kind == "number" else {"type": kind})
    field.props.update({"hint": hint} if hint else {"hide-bottom-space": True})
    return field


def _number(value: float) -> str:
    """A number for an input: whole if someone may have typed it, and short if it was worked out."""
    if math.isclose(value, round(value, 4), rel_tol=1e-9):
        return f"{value:.12g}"
    return f"{value:.3g}" if abs(value) < 1 else f"{round(value, 2):.12g}"


def with_unit(typed: str, unit: str | None) -> str:
    """Add an input's unit to the number in it, unless a unit was typed too."""
    return f"{typed} {unit}" if unit and typed.rstrip(".,")[-1:].isdecimal() else typed


def time_entry(label: str, value: str, dated: bool) -> Field:
    """An input for a moment: a date if the line has a calendar, and else an hour."""
    if dated and (not value or looks_like_date(value)):  # a key may still be an hour
        return DateInput(label, value)
    return entry(f"{label} (hour)", value, "number")


def saving(tab: Tab, field: AnyField, save: Save) -> AnyField:
    """Make `field` save when it is left, or on Enter, and show why if it cannot."""
    saved = field.value

    async def save_typed() -> None:
        await save(typed_in(field))

    async def leave() -> None:
        nonlocal saved
        if field.value != saved:
            saved = field.value
            tab.delay_redraw()
            faults = await tab.faults_of(save_typed())
            why = sentence_of(faults[0]) if faults else ""
            if not field.is_deleted:
                field.props.update({"error": bool(faults), "error-message": f"Not saved. {why}"})
            if faults:
                await asyncio.sleep(_TIME_TO_READ)
            if faults and field.is_deleted:  # a click on another step took the message away
                name = field.props.get("label") or field.props["aria-label"]
                tab.say(f"“{name}” was not saved. {why}", "negative")

    # Quasar's own blur comes late, when a click on a step may already have removed the field.
    for event in ("done",) if isinstance(field, DateInput) else ("focusout", "keydown.enter"):
        field.on(event, leave, [])
    return field


def menu(
    label: str,
    choices: Mapping[Any, str],
    value: Any,
    choose: Save | None = None,
    multiple: bool = False,
) -> ui.select:
    """A drop-down menu. A present value that is not among `choices` is offered too."""
    strange = {each: str(each) for each in (value if multiple else [value]) if each not in choices}
    element = ui.select({**choices, **strange}, label=label or None, value=value, multiple=multiple)
    if choose:
        element.on_value_change(lambda event: choose(event.value))
    return element.props("outlined dense options-dense stack-label")


def drop_zone(tab: Tab, label: str, receive: Callable[[str], Awaitable[object]]) -> ui.upload:
    """A place to drop a table. `receive` gets the path of the board's copy.

    `label` goes in as markup, so it must never hold a user's text.
    """

    async def store(event: UploadEventArguments) -> None:
        async def saved() -> None:
            await receive(tab.board.folder.add_table(event.file.name, await event.file.read()))

        zone.reset()
        await tab.attempt(saved())

    refusal = f"The board takes one spreadsheet or CSV file of up to {MOST_FILE_BYTES >> 20} MB."
    zone = ui.upload(
        max_file_size=MOST_FILE_BYTES,
        auto_upload=True,
        on_upload=store,
        on_rejected=lambda: tab.say(refusal, "negative"),
    )
    zone.add_slot("header", _DROP_ZONE % label)
    zone.add_slot("list", "<span />")
    return zone.props(f'flat accept="{TABLE_TYPES}"').classes("drop")


def table(
    label: str, headings: Iterable[str] | Callable[[], None], numeric: Iterable[int] = ()
) -> ui.element:
    """Draw a table's headings, and return its body for the caller to fill."""
    with labelled(box("sheet"), label).props("role=region tabindex=0"), ui.element("table"):
        with ui.element("thead"), ui.element("tr"):
            if callable(headings):
                headings()
            else:
                for at, heading in enumerate(headings):
                    with text("", "th", "number" if at in numeric else "").props("scope=col"):
                        text(heading or "Actions", "span", "" if heading else "unseen")
        return ui.element("tbody")


def display_table(label: str, columns: DisplayTable) -> None:
    """Draw a short table of a report, whole."""
    numeric = [at for at, column in enumerate(columns) if column.values]
    with table(label, [column.title for column in columns], numeric):
        for cells in zip(*(column.texts for column in columns), strict=True):
            with ui.element("tr"):
                for at, cell in enumerate(cells):
                    text(cell, "td", "number" if at in numeric else "")


class Pages:
    """Shows a long list a page at a time, and remembers the page between redraws."""

    def __init__(self) -> None:
        self.page = 0

    def show(
        self, body: ui.element, items: Sequence[Item], draw_row: Callable[[Item], None]
    ) -> None:
        """Fill a table's body with the present page of `items`, and add the page buttons."""
        last = max(len(items) - 1, 0) // PAGE_SIZE

        def turn(step: int) -> None:
            self.page = min(max(self.page + step, 0), last)
            first = self.page * PAGE_SIZE
            with body.clear():
                for item in items[first : first + PAGE_SIZE]:
                    draw_row(item)
            place.text = f"{first + 1:,}–{min(first + PAGE_SIZE, len(items)):,} of {len(items):,}"

        with box("pager") as pager:
            icon_button("Previous page", "chevron_left", lambda: turn(-1))
            place = text("", "span")
            icon_button("Next page", "chevron_right", lambda: turn(1))
        pager.visible = last > 0
        turn(0)


def dialog(tab: Tab, title: str) -> tuple[ui.dialog, ui.element]:
    """Open a dialog that outlasts redraws and changes of step. Returns it and its body."""
    with tab.client.content, labelled(ui.dialog(value=True), title) as window:
        body = card(title, classes="dialog")
    window.on("hide", window.delete)
    return window, body
