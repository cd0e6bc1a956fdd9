"""Reading each field's column, in an order list or in the table that it looks things up in."""

from collections.abc import Callable
from functools import partial
from typing import Any

from scenarios.calendar.working_time import Calendar
from scenarios.keys.overrides import dotted
from scenarios.keys.value_types import (
    negative_fine,
    read_confidence,
    read_cost,
    read_cv,
    read_exclusive,
    read_fine,
    read_share,
    read_signed,
    within,
)
from scenarios.tables.durations import durations
from scenarios.tables.formats.cells import Formatted, cell_text
from scenarios.tables.moments import moments_of
from scenarios.tables.shapes import rough_number
from scenarios.tables.table import Table
from scenarios.values.durations import parse_hours
from scenarios.values.invalid import InvalidValue
from scenarios.values.numbers import parse_number
from scenarios.values.words import exact_key, word_list
from scheduler.messages import Fix, quoted

_LENGTH = within(parse_hours, 0, above=True)
_HOURS = within(parse_hours, 0)
_AMOUNT = within(parse_number, 0, above=True)
_MOST_EDITS = 50
"""A fix that edits more orders than this is too long to paste."""

Reader = Callable[[Table, str, Calendar | None], list[Any]]


def _numbers(parse: Callable[..., float]) -> Reader:
    return lambda table, field, calendar: table.numbers(field, parse)


def _durations(parse: Callable[..., float]) -> Reader:
    return lambda table, field, calendar: durations(table, field, parse)


def _fractions(parse: Callable[..., float], table: Table, field: str, _: Any) -> list[Any]:
    """Read a column of shares. Under a header with %, 80 means 80%, unless none is above 1."""

    def says_percent(cell: Any) -> bool:
        return "%" in (cell.suffix if isinstance(cell, Formatted) else str(cell))

    def in_percent(cell: Any, decimal: str | None) -> float:
        return parse(cell if says_percent(cell) else f"{cell}%", decimal)

    bare = (
        rough_number(str(cell).replace(",", "."))
        for cell in table.column(field)
        if not says_percent(cell)
    )
    in_header = "%" in table.source.headers.get(field, "") and any(
        (number or 0) > 1 for number in bare
    )
    return table.numbers(field, in_percent if in_header else parse)


def _fines(table: Table, field: str, _: Any) -> list[Any]:
    """Read a column of fines. Those below 0 in a file are faults, which edits can mend."""
    if table.is_typed:
        return table.numbers(field, read_fine)
    fines = table.numbers(field, read_signed)
    if negative := {row: fine for row, fine in enumerate(fines) if fine and fine < 0}:
        ids = {row: table.place(row, field).order or str(row + 1) for row in negative}
        edits = {dotted("edits", "change", ids[row], field): -negative[row] for row in negative}
        fixes = [table.settings.ignore(table.source.headers[field])._replace(drops_input=True)]
        if len(edits) <= _MOST_EDITS:
            fixes.insert(0, Fix("Read the fines without their minus signs", edits))
        for row, fine in negative.items():
            fault, fines[row] = negative_fine(fine), None
            table.fault(row, field, fault.code, fault.cause, fault.advice, fixes)
    return fines


def _yes_or_no(cell: Any) -> bool:
    word = exact_key(cell_text(cell))
    if word not in word_list("yes") | word_list("no"):
        raise InvalidValue("unknown_choice", f"expected true or false, not {quoted(cell)}")
    return word in word_list("yes")


WORK_READERS: dict[str, Reader] = {
    "processing": _durations(_LENGTH),
    "quantity": _numbers(_AMOUNT),
    "base_quantity": _numbers(_AMOUNT),
    "unit_time": _durations(_LENGTH),
    "rate": _durations(_LENGTH),
}
"""A rate is read as the hours for one unit, like a unit time."""

BY_QUANTITY = ("quantity", "unit_time", "rate")
"""The fields from which a processing time is worked out, where none is given."""

READERS: dict[str, Reader] = {
    "due": partial(moments_of, closing=True),
    "earliness_cost": _numbers(read_cost),
    "tardiness_cost": _numbers(read_cost),
    "exclusive": partial(_fractions, read_exclusive),
    "release": moments_of,
    "family": lambda table, field, calendar: table.texts(field),
    "flexibility": _numbers(read_signed),
    "cv": partial(_fractions, read_cv),
    "setup": _durations(_HOURS),
    "due_window": _durations(_HOURS),
    "finish_by": partial(moments_of, closing=True),
    "pinned_start": moments_of,
    "rejection_cost": _numbers(read_cost),
    "shared_head": partial(_fractions, read_share),
    "waiting_cost": _numbers(read_cost),
    "late_fine": _fines,
    "priority": lambda table, field, calendar: table.texts(field),
    "confidence": partial(_fractions, read_confidence),
}
"""The fields of `MOMENT_FIELDS` are read as they are written: as dates, or as hours."""

EDIT_READERS = READERS | {field: WORK_READERS[field] for field in ("processing", *BY_QUANTITY)}
"""The fields of an order that an edit can change, other than its progress."""

MOMENT_FIELDS = {"due": True, "release": False, "finish_by": True, "pinned_start": False}
"""The fields that are points in time, and whether a plain date means the end of that day."""

PROGRESS_READERS: dict[str, Reader] = {
    "actual_start": moments_of,
    "actual_finish": partial(moments_of, closing=True),
    "remaining": _durations(_HOURS),
    "quantity_done": _numbers(within(parse_number, 0)),
    "quantity_left": _numbers(read_signed),  # below 0 after an overrun
    "paused": lambda table, field, calendar: table.read(field, _yes_or_no),
}
