"""The form for one order: to edit it, add it, or ask for its date."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from dueline.board.edit_bases import BASED_ON
from dueline.board.keys import BLANK, Changes, Key, value_at
from dueline.board.labels import FIELDS
from dueline.board.screens.date_input import Field, typed_in
from dueline.board.screens.tab import Tab
from dueline.board.screens.widgets import (
    box,
    button,
    dialog,
    entry,
    menu,
    notice,
    table,
    text,
    time_entry,
    with_unit,
)
from dueline.board.views import View
from dueline.board.wording import in_one_line
from scenarios.readers.based_on import edited_together
from scenarios.readers.order_fields import BY_QUANTITY, PROGRESS_READERS
from scheduler.errors import InputError

_MOMENTS = ("due", "release", "finish_by", "pinned_start", "actual_start", "actual_finish")
_UNITS = {
    "processing": ("h", 1),
    "due_window": ("h", 1),
    "remaining": ("h", 1),
    "setup": ("min", 60),
    "unit_time": ("s", 3600),
    "exclusive": ("%", 100),
    "shared_head": ("%", 100),
    "cv": ("%", 100),
    "confidence": ("%", 100),
}

_WORK = ("processing", "family", "due", "release", "priority", "confidence")
_LIMITS = ("finish_by", "pinned_start", "due_window", "rejection_cost")
_COSTS = ("earliness_cost", "tardiness_cost", "late_fine", "waiting_cost")
_OTHER = ("exclusive", "setup", "shared_head", "cv")
_PROGRESS = tuple(PROGRESS_READERS)
_ON_THE_FLOOR = "On the floor (a blank withdraws what was reported)"
_SECTIONS = {
    "Or work its time out anew (a blank keeps the list's value)": BY_QUANTITY,
    "Limits": _LIMITS,
    "On the line": _OTHER,
    "Costs": _COSTS,
}


def field_input(field: str, label: str, value: Any, view: View) -> Field:
    """The input that suits one of an order's fields, in the unit that a planner would type."""
    if field in _MOMENTS:
        return time_entry(label, value or "", view.dated)
    if field == "paused":
        return menu(label, {"false": "No", "true": "Yes"}, str(bool(value)).lower())
    if field in ("id", "family", "priority"):
        element = entry(label, value)
        element.set_autocomplete({"family": view.families, "priority": view.priorities}.get(field))
        return element
    unit, scale = _UNITS.get(field, (None, 1))
    return entry(label, value and value * scale, "number", "an hour" if field == "rate" else unit)


def with_field_unit(field: str, typed: str) -> str:
    """What was typed in a field's input, with the input's unit."""
    unit, _ = _UNITS.get(field, (None, 1))
    return with_unit(typed, unit)


class OrderFields:
    """Inputs for some of an order's fields."""

    def __init__(self, tab: Tab, values: Mapping[str, Any]) -> None:
        self._view, self._values = tab.board.view, values
        self._inputs: dict[str, tuple[Field, str | None]] = {}

    def add(self, *fields: str, label: str | None = None) -> None:
        """Draw an input for each field, under its usual name or `label`."""
        for field in fields:
            element = field_input(
                field, label or FIELDS[field], self._values.get(field), self._view
            )
            self._inputs[field] = element, element.value

    @property
    def typed(self) -> dict[str, str]:
        """The fields that were changed, as text with its unit. One that was cleared is blank."""
        return {
            field: with_field_unit(field, typed_in(element))
            for field, (element, first) in self._inputs.items()
            if element.value != first
        }


def with_added(tab: Tab, order: Mapping[str, Any]) -> dict[Key, Any]:
    """The changes that add an order, and clear any edits of an earlier one with its id."""
    name, key = order["id"], ("edits", "add")
    others = [each for each in value_at(tab.board.content, key, []) if each.get("id") != name]
    removed = [each for each in tab.board.view.edits.remove if each != name]
    return {key: [*others, order], ("edits", "change", name): None, ("edits", "remove"): removed}


def add_order(tab: Tab) -> None:
    """Open the form for a new order."""

    def changes(typed: dict[str, str]) -> Changes:
        if not typed.keys() >= {"id", "due"} or typed.keys().isdisjoint({"processing", "quantity"}):
            raise InputError(
                "Give at least the order's id, its processing time or quantity, and when it is due."
            )
        if typed["id"] in tab.board.view.orders:
            raise InputError("There is an order with this id already.")
        if tab.board.view.record and tab.board.view.record.has(typed["id"]):
            raise InputError("The floor's record has an earlier order with this id. Give another.")
        return with_added(tab, {field: value for field, value in typed.items() if value})

    _Form(tab, "Add an order", {}, {"": ("id", *_WORK), **_SECTIONS}, changes)


def edit_order(tab: Tab, name: str) -> None:
    """Open the form in which an order is changed, removed or restored."""
    view, key = tab.board.view, ("edits", "change", name)
    sections: dict[str, tuple[str, ...]] = {"": _WORK, **_SECTIONS}
    if view.keys and view.keys.state.now is not None:
        sections[_ON_THE_FLOOR] = _PROGRESS

    def changes(typed: dict[str, str]) -> Changes:
        edits: dict[Key, Any] = {}
        if any(typed.get(field) for field in BY_QUANTITY):
            if typed.get("processing") or (typed.get("rate") and typed.get("unit_time")):
                raise InputError(
                    "Change the processing time, or else the quantity and one way to time it."
                )
            edits[*key, "processing"] = None  # an earlier edit of it would win
        if typed.get("rate"):
            edits[*key, "unit_time"] = None
        for field, value in typed.items():
            edits[*key, field] = value or (None if field in BY_QUANTITY else BLANK)
            for each in edited_together(field):  # so that it stands on today's order list
                edits[*BASED_ON, name, each] = None
        return edits

    progress = view.record.form_values(name) if view.record else {}
    form = _Form(tab, f"Edit {name}", view.orders.get(name, {}) | progress, sections, changes)
    with form.extras:
        removal = {("edits", "remove"): [*view.edits.remove, name], key: None}
        button("Remove", lambda: form.save(f"Remove {name}", lambda: removal), "delete")
        if is_edited(view, name):
            restore = partial(form.save, f"Restore {name}", lambda: {key: None}, lenient=True)
            button("Drop my edits", restore)


def is_edited(view: View, name: str) -> bool:
    """Whether an order has been changed by hand, in anything but its progress."""
    edit = view.edits.change.get(name)
    return bool(edit and edit.model_fields_set - PROGRESS_READERS.keys())


def correct_reports(tab: Tab, name: str) -> None:
    """Open an order's reports, with the form in which they are corrected or withdrawn."""
    record, key = tab.board.view.record, ("edits", "change", name)
    assert record

    def changes(typed: dict[str, str]) -> Changes:
        return {(*key, field): value or BLANK for field, value in typed.items()}

    sections = {"Correct them (a blank withdraws the value)": _PROGRESS}
    form = _Form(tab, f"Reports of {name}", record.form_values(name), sections, changes)
    with form.above, table(f"Reports of {name}", ["Reported", "It says", "From"]):
        for report in record.reports(name):
            with box("", "tr"):
                for cell in report:
                    text(cell, "td")
    with form.extras:
        withdrawal: Changes = {(*key, "actual_start"): BLANK}
        button("Withdraw all", lambda: form.save(f"Withdraw {name}'s reports", lambda: withdrawal))
        if record.is_corrected(name):
            label = f"Restore {name}'s reports"
            restoring: Changes = {("edits", "restore"): [name]}
            button("Go by the floor alone", lambda: form.save(label, lambda: restoring))


class _Form:
    """A dialog of order fields, which saves what `changes_for` makes of the typed values."""

    def __init__(
        self,
        tab: Tab,
        title: str,
        values: Mapping[str, Any],
        sections: Mapping[str, tuple[str, ...]],
        changes_for: Callable[[dict[str, str]], Changes],
    ) -> None:
        self._tab, self._author = tab, tab.author
        self._dialog, body = dialog(tab, title)
        fields = OrderFields(tab, values)
        with body:
            self.above = box("stack")
            for heading, names in sections.items():
                if heading:
                    text(heading, "h3")
                with box("fields"):
                    fields.add(*names)
            self._faults = box("stack").props("role=alert")
            with box("strip buttons"):
                self.extras = box("strip grow")
                button("Cancel", self._dialog.close)
                button(
                    "Save", lambda: self.save(title, lambda: changes_for(fields.typed)), main=True
                )

    async def save(self, label: str, changes: Callable[[], Changes], lenient: bool = False) -> None:
        """Make the changes and close, or stay open and show what is wrong."""

        async def change() -> None:
            if wanted := changes():
                await self._tab.board.change(self._author, label, wanted, lenient=lenient)

        if faults := await self._tab.faults_of(change()):
            with self._faults.clear():
                notice("fault", in_one_line(faults[0]))
        else:
            self._dialog.close()
