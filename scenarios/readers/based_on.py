"""An edit gives way once the order list no longer says what it said when the edit was made."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from datetime import date
from typing import Any, NamedTuple

from scenarios.calendar.working_time import Calendar
from scenarios.keys.document import Document
from scenarios.keys.overrides import dotted, literal
from scenarios.keys.schema import EditsKeys, OrderChange
from scenarios.readers.factors import priority_key
from scenarios.readers.order_fields import BY_QUANTITY, EDIT_READERS, MOMENT_FIELDS
from scenarios.readers.order_list import typed_table
from scenarios.readers.written import stated
from scenarios.tables.layouts import DURATIONS, TEXT_FIELDS
from scenarios.values.python import json_data
from scenarios.values.text import readable
from scheduler.messages import Fix, Message, phrase, quoted, warning

WORK = frozenset({"processing", *BY_QUANTITY})
"""The fields that together give an order its run time. Their edits give way together."""

ByOrder = Mapping[str, Mapping[str, Any]]
"""Values by id and field."""


class Listed(NamedTuple):
    """What the order list has in one field of one order."""

    text: str
    value: Any
    """None if the cell is blank, or cannot be read."""

    def as_base(self, field: str) -> Any:
        """The value to note in `edits.based_on`."""
        if self.value is None:
            return self.text or None
        return stated(field, self.value)


class EditsInForce(NamedTuple):
    """The edits in force when a plan was made, as texts, and what each was based on."""

    change: ByOrder
    based_on: ByOrder

    def without(self, unused: Mapping[str, Collection[str]]) -> "EditsInForce":
        """A copy that lacks some fields of some orders' edits."""
        change = {
            name: {field: text for field, text in edit.items() if field not in unused.get(name, ())}
            for name, edit in self.change.items()
        }
        return self._replace(change=change)


def fields_under(edited: Collection[str], listed: Callable[[str], Listed]) -> list[str]:
    """The list's fields that edits of these stand on. A missing run time is one of them."""
    fills_a_gap = not WORK.isdisjoint(edited) and listed("processing").value is None
    return sorted({*edited, "processing"} if fills_a_gap else edited)


def edit_texts(edits: Mapping[str, OrderChange]) -> dict[str, dict[str, str]]:
    """The fields that each order's edit sets, as texts by which to know the same edit again."""
    return {
        name: {field: str(getattr(edit, field)) for field in sorted(edit.model_fields_set)}
        for name, edit in edits.items()
    }


class Bases:
    """What each edit is based on: as `edits.based_on` says, or else as the last results recall."""

    def __init__(
        self, document: Document, keys: EditsKeys, earlier: EditsInForce, calendar: Calendar | None
    ) -> None:
        self._document, self._keys, self._calendar = document, keys, calendar
        self.messages: list[Message] = []
        self.by_order: dict[str, dict[str, Any]] = {}
        for name, texts in edit_texts(keys.change).items():
            before = earlier.change.get(name, {})
            self.by_order[name] = {
                field: base
                for field, base in earlier.based_on.get(name, {}).items()
                if all(before.get(each) == texts.get(each) for each in edited_together(field))
            }
            if given := keys.based_on.get(name):
                self.by_order[name] |= {
                    each: json_data(getattr(given, each)) for each in given.model_fields_set
                }

    def in_force(
        self, name: str, change: Mapping[str, Any], listed: Callable[[str], Listed]
    ) -> dict[str, Any]:
        """The part of an order's `change` that the list has not overtaken. The rest warns."""
        bases, kept = self.by_order[name], dict(change)
        for field in fields_under(change, listed):
            bases.setdefault(field, listed(field).as_base(field))
        for field in sorted(bases.keys() & EDIT_READERS.keys()):
            edited = sorted(kept.keys() & edited_together(field))
            if edited and self._has_changed(field, bases[field], listed(field)):
                self.messages.append(self._gave_way(name, field, edited, listed))
                kept = {each: value for each, value in kept.items() if each not in edited}
        return kept

    def _has_changed(self, field: str, base: Any, listed: Listed) -> bool:
        """Whether the list has something else than `base`. A faulty cell is no news."""
        if listed.value is None:
            may_be_blank = field not in WORK and field != "due"
            return may_be_blank and not listed.text and base not in (None, "")
        if base is None or str(base).strip().casefold() == listed.text.casefold():
            return base is None
        entry = OrderChange.model_validate({field: base})
        table = typed_table(self._document, ("edits", "based_on"), {0: entry})
        (before,) = EDIT_READERS[field](table, field, self._calendar)
        if field == "priority" and before:
            return priority_key(before) != priority_key(listed.value)
        if self._calendar and isinstance(before, date) and isinstance(listed.value, date):
            closing, instant = MOMENT_FIELDS[field], self._calendar.instant
            return instant(before, closing) != instant(listed.value, closing)
        if isinstance(before, float | int) and isinstance(listed.value, float | int):
            return not math.isclose(before, listed.value, rel_tol=1e-9)
        return bool(before != listed.value)

    def _gave_way(
        self, name: str, field: str, edited: list[str], listed: Callable[[str], Listed]
    ) -> Message:
        edit, bases = self._keys.change[name], self.by_order[name]
        cause = phrase(
            "{order} now has `{field}` {now} in the order list, in place of {before}, so your edit"
            " to {edit} gives way",
            order=name,
            field=field,
            now=_shown(field, listed(field).as_base(field)),
            before=_shown(field, bases[field]),
            edit=_shown(edited[0], getattr(edit, edited[0])),
        )
        renewed = {
            dotted("edits", "based_on", name, each): literal(listed(each).as_base(each))
            for each in sorted(bases.keys() & edited_together(field))
        }
        fixes = [dropping(name, edit, edited), Fix("Keep my edit", renewed)]
        place = self._document.place(("edits", "change", name, edited[0]))._replace(order=name)
        return warning("edit_gave_way", place, cause, "drop the edit, or confirm it", fixes)


def dropping(name: str, edit: OrderChange, fields: Collection[str]) -> Fix:
    """The fix that takes some fields out of an order's edit."""
    rest = edit.model_dump(exclude_unset=True, exclude=set(fields))
    return Fix("Drop my edit", {dotted("edits", "change", name): rest})


def edited_together(field: str) -> frozenset[str]:
    """The fields whose edits stand or give way with this one's."""
    return WORK if field in WORK else frozenset({field})


def _shown(field: str, value: Any) -> str:
    if value in (None, ""):
        return "a blank"
    if field in TEXT_FIELDS:
        return quoted(value)
    try:
        return quoted(f"{readable(float(value))}{' h' if field in DURATIONS else ''}")
    except (TypeError, ValueError):
        return quoted(re.sub(r"(?<=\d)T(?=\d\d:)", " ", str(value)))  # as a date input gives it
