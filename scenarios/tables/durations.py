"""A column of durations, in a unit that is known or safe to assume."""

from collections.abc import Callable
from typing import Any

from scenarios.tables.formats.cells import Formatted, cell_text
from scenarios.tables.header_units import HeaderUnit, unit_in
from scenarios.tables.layouts import is_called
from scenarios.tables.table import Table
from scenarios.values.durations import is_bare_number, parse_hours
from scenarios.values.text import quoted
from scenarios.values.units import Unit, parse_unit

_FOR_EACH_PIECE = ("unit_time", "rate")
_WORK = ("processing", "unit_time")
_SETTINGS = {
    ("orders", "processing"): "orders.processing_unit",
    ("orders", "unit_time"): "orders.processing_unit",
    ("line.changeovers", "time"): "line.changeovers.unit",
}


def durations(
    table: Table, field: str, parse: Callable[..., float] = parse_hours
) -> list[float | None]:
    """Hours; for a unit time or a rate, those of one piece. `parse` is like `parse_hours`."""
    if not table.distinct(field):
        return table.read(field, parse)
    unit = _column_unit(table, field)
    if unit is None:
        return [None] * len(table)
    decimal, day = table.decimal_for(field), table.options.hours_per_day
    labels = None if _chosen_unit(table, field) else table.units.get(field)
    has_own = _header_unit(table, field).unit is not None

    def read(cell: Any, label: Any = None) -> float:
        own = parse_unit(cell.suffix) if isinstance(cell, Formatted) else None
        if not own and labels and is_bare_number(cell) and not (label is None and has_own):
            own = parse_unit(cell_text(label))
            if own is None:
                raise ValueError(
                    "its unit is blank"
                    if label is None
                    else f"{quoted(label)} is not a unit of time"
                )
        return parse(cell, decimal(cell), _completed(own, unit, field) if own else unit, day)

    return table.read(field, read, labels)


def header_time_unit(table: Table, field: str) -> str | None:
    unit = _chosen_unit(table, field) or _header_unit(table, field).unit
    return unit.time if unit else None


def _header_unit(table: Table, field: str) -> HeaderUnit:
    return unit_in(table.source.headers.get(field, ""), table.source.known_words)


def _chosen_unit(table: Table, field: str) -> Unit | None:
    text = table.options.units.get(field)
    if field in _WORK or (
        field == "setup" and not _header_unit(table, field).unit and field not in table.units
    ):
        text = text or getattr(table.options, "processing_unit", None)
    return parse_unit(text) if text else None


def _completed(unit: Unit, usual: Unit, field: str) -> Unit:
    """A plain unit of time counts as many pieces as is usual for the field."""
    if field not in _FOR_EACH_PIECE:
        if unit.pieces:
            raise ValueError(f"its unit is for each piece, which {field} is not")
        return unit
    return unit if unit.pieces else usual._replace(time=unit.time)


def _column_unit(table: Table, field: str) -> Unit | None:
    """None after a fault."""
    header, key = table.source.headers.get(field, ""), table.source.key
    found, chosen = _header_unit(table, field), _chosen_unit(table, field)
    pieces = (found.pieces or 1) if field in _FOR_EACH_PIECE else 0
    usual = (
        found.unit if found.unit and found.unit.pieces else Unit("hours", pieces, field == "rate")
    )
    named = chosen or found.unit
    bare = any(
        is_bare_number(cell) and not getattr(cell, "suffix", "") for cell in table.distinct(field)
    )
    setting = _SETTINGS.get((key, field), f"{key}.units.{field}")

    if named and named.pieces and field not in _FOR_EACH_PIECE:
        remedy = f"name the column as unit_time or rate instead, or set {key}.units.{field}"
        table.column_fault(field, f"its unit is for each piece, which {field} is not; {remedy}")
        return None
    if named and named.time == "other" and bare and field not in table.units:
        cause = "weeks, months and shifts have no fixed number of working hours"
        table.column_fault(field, f"{cause}; give hours or dates, or set {setting}")
        return None
    if not chosen and bare and field not in table.units and not table.is_typed:
        if not named and is_called(header, "in_minutes"):
            table.warn_at(
                None,
                field,
                f"it names no unit, and is read in minutes, as ERPs export it; set {setting}",
            )
            return usual._replace(time="minutes")
        if doubt := _doubt(table, field, found):
            taken = _in_words(_completed(named, usual, field) if named else usual)
            table.warn_at(
                None, field, f"{doubt}, and its numbers are read in {taken}; set {setting}"
            )
        elif named and (named.time != "hours" or named.pieces > 1):
            table.remarks.note(f"{field} is read in {_in_words(named)}, as its header says")
    return _completed(named, usual, field) if named else usual


def _doubt(table: Table, field: str, found: HeaderUnit) -> str | None:
    if found.unknown:
        return f"{quoted(found.unknown)} in the header is not a known unit"
    if found.unit:
        return "it could be a time or a rate" if field == "rate" and not found.unit.pieces else None
    header = table.source.headers[field]
    if field == "rate" and is_called(header, "loose") and header.lower() != "rate":
        return "it names no unit"
    if field in (*_WORK, "setup"):
        others = {
            header_time_unit(table, other)
            for other in {"processing", "setup"} - {field}
            if other in table.cells
        }
        if field != "unit_time" and (others := others - {None, "hours"}):
            return f"it names no unit, while another column is in {others.pop()}"
    return None


def _in_words(unit: Unit) -> str:
    if unit.is_rate:
        return (
            f"{'units' if unit.pieces == 1 else f'{unit.pieces:g} units'} per"
            f" {unit.time.removesuffix('s')}"
        )
    return unit.time + (f" for {unit.pieces:g} units" if unit.pieces > 1 else "")
