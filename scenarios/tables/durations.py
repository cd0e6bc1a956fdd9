"""A column of durations, in a unit that is known or safe to assume."""

from collections.abc import Callable
from statistics import median
from typing import Any, NamedTuple

from scenarios.tables.formats.cells import Formatted, cell_text
from scenarios.tables.header_units import HeaderUnit, unit_in
from scenarios.tables.layouts import MOMENTS, is_called
from scenarios.tables.shapes import rough_number
from scenarios.tables.table import Table
from scenarios.values.durations import is_bare_number, parse_hours
from scenarios.values.invalid import InvalidValue
from scenarios.values.text import readable
from scenarios.values.units import Unit, parse_unit
from scheduler.messages import Fix, Phrase, phrase, quoted

_FOR_EACH_PIECE = ("unit_time", "rate")
_WORK = ("processing", "unit_time")
_HOURS_IN_A_SHIFT = 8
_MANY_HOURS_EACH = 5
"""A typical time for one unit from this up is likelier in seconds or minutes than in hours."""
_SHORT = {"hours": "h", "minutes": "min"}


def durations(
    table: Table, field: str, parse: Callable[..., float] = parse_hours
) -> list[float | None]:
    """Read a column as hours: for a unit time or a rate, the hours of one piece.

    `parse` takes what `parse_hours` takes, and may check a range too.
    """
    if not table.distinct(field):
        return table.read(field, parse)
    unit = _column_unit(table, field)
    if unit is None:
        return [None] * len(table)
    decimal, day = table.decimal_for(field), table.options.hours_per_day
    labels = None if _chosen_unit(table, field) else table.units.get(field)
    header_has_unit = _header_unit(table, field).unit is not None

    def read(cell: Any, label: Any = None) -> float:
        own = parse_unit(cell.suffix) if isinstance(cell, Formatted) else None
        if not own and labels and is_bare_number(cell) and not (label is None and header_has_unit):
            own = parse_unit(cell_text(label))
            if own is None:
                cause = (
                    "its unit is blank"
                    if label is None
                    else f"{quoted(label)} is not a unit of time"
                )
                raise InvalidValue("not_a_unit", cause)
        return parse(cell, decimal(cell), _completed(own, unit, field) if own else unit, day)

    return table.read(field, read, labels)


def header_time_unit(table: Table, field: str) -> str | None:
    """The unit of time that the options or the header give a field, if any."""
    unit = _chosen_unit(table, field) or _header_unit(table, field).unit
    return unit.time if unit else None


def _header_unit(table: Table, field: str) -> HeaderUnit:
    return unit_in(table.source.headers.get(field, ""), table.source.known_words)


def _chosen_unit(table: Table, field: str) -> Unit | None:
    """The unit that the options give a field, if any."""
    text = table.options.units.get(field)
    if field in _WORK or (
        field == "setup" and not _header_unit(table, field).unit and field not in table.units
    ):
        text = text or getattr(table.options, "processing_unit", None)
    return parse_unit(text) if text else None


def _completed(unit: Unit, usual: Unit, field: str) -> Unit:
    """Give a plain unit of time the `usual` number of pieces, if the field counts any."""
    if field not in _FOR_EACH_PIECE:
        if unit.pieces:
            raise InvalidValue("unit_for_each_piece", _for_each_piece(field))
        return unit
    return unit if unit.pieces else usual._replace(time=unit.time)


def _column_unit(table: Table, field: str) -> Unit | None:
    """Decide the unit of a column's bare numbers. Return None after recording a fault."""
    in_header, chosen = _header_unit(table, field), _chosen_unit(table, field)
    named = chosen or in_header.unit
    needs_unit = field not in table.units and _has_bare_numbers(table, field)
    if named and named.pieces and field not in _FOR_EACH_PIECE:
        _refuse_pieces(table, field, named)
        return None
    if named and named.time == "other" and needs_unit:
        _refuse_unfixed(table, field)
        return None

    usual = _usual_unit(field, in_header)
    unit = _completed(named, usual, field) if named else usual
    if chosen or not needs_unit or table.is_typed:
        return unit
    if not named and is_called(table.source.headers.get(field, ""), "in_minutes"):
        cause = "it names no unit, and is read in minutes, as ERPs export it"
        _doubt_unit(table, field, cause, "minutes")
        return usual._replace(time="minutes")
    _remark_on_unit(table, field, in_header, unit)
    return unit


def _has_bare_numbers(table: Table, field: str) -> bool:
    """Whether any cell is a number with no unit in its text or its format."""
    cells = table.distinct(field)
    return any(is_bare_number(cell) and not getattr(cell, "suffix", "") for cell in cells)


def _usual_unit(field: str, in_header: HeaderUnit) -> Unit:
    """The unit to assume: the header's if it counts pieces, or else hours or pieces an hour."""
    if in_header.unit and in_header.unit.pieces:
        return in_header.unit
    pieces = (in_header.pieces or 1) if field in _FOR_EACH_PIECE else 0
    return Unit("hours", pieces, is_rate=field == "rate")


def _remark_on_unit(table: Table, field: str, in_header: HeaderUnit, unit: Unit) -> None:
    """Warn if the `unit` that is taken may be wrong, or note a header's that is not hours."""
    named = in_header.unit
    if doubt := _doubt(table, field, in_header):
        cause = f"{doubt.cause}, and its numbers are read in {_in_words(unit)}"
        _doubt_unit(table, field, cause, doubt.likeliest or unit.time)
    elif named and (named.time != "hours" or named.pieces > 1):
        template = "`{field}` is read in {unit}, as its header says"
        table.remarks.note("unit_from_header", phrase(template, field=field, unit=_in_words(named)))


def _unit_key(table: Table, field: str) -> str:
    """The setting to name for a field's unit."""
    # That setting serves these fields together, so it is named only where it can change no other.
    is_alone = len(table.cells.keys() & {*_WORK, "setup"}) == 1
    is_alone = is_alone and not getattr(table.options, "lookup", None)
    if (
        table.source.key == "orders"
        and field in _WORK
        and field not in table.options.units
        and is_alone
    ):
        return "orders.processing_unit"
    return table.settings.unit_key(field)


def _for_each_piece(field: str) -> Phrase:
    return phrase("its unit is for each piece, which `{field}` is not", field=field)


def _refuse_pieces(table: Table, field: str, unit: Unit) -> None:
    """Record that a time for a whole order has a unit for each piece."""
    settings, fixes = table.settings, []
    if field == "processing":
        header = table.source.headers[field]
        fixes.append(settings.take(header, "rate" if unit.is_rate else "unit_time"))
    advice = phrase(
        "name the column as `unit_time` or `rate` instead, or set `{key}`",
        key=settings.unit_key(field),
    )
    fixes += settings.units(field, [unit.time])
    table.column_fault(field, "unit_for_each_piece", _for_each_piece(field), advice, fixes)


def _refuse_unfixed(table: Table, field: str) -> None:
    """Record that a column is in weeks, months or shifts."""
    key = _unit_key(table, field)
    in_hours, in_days = table.settings.units(field, ["hours", "days"], key)
    as_shifts = Fix(
        f"Count each as a shift of {_HOURS_IN_A_SHIFT} hours",
        {**in_days.overrides, f"{table.source.key}.hours_per_day": _HOURS_IN_A_SHIFT},
    )
    table.column_fault(
        field,
        "unit_not_fixed",
        "weeks, months and shifts have no fixed number of working hours",
        phrase("give hours or dates, or set `{key}`", key=key),
        [in_hours] if field in MOMENTS else [as_shifts, in_hours],
    )


def _doubt_unit(table: Table, field: str, cause: str, likeliest: str) -> None:
    """Warn of a column's unit. `likeliest` is the unit of time to offer first."""
    key, times = _unit_key(table, field), [likeliest, "hours", "minutes", "seconds"]
    units = (
        [f"pcs/{_SHORT[time]}" for time in times if time in _SHORT] if field == "rate" else times
    )
    fixes = table.settings.units(field, units, key)
    table.doubt_column(field, "unit_in_doubt", cause, phrase("set `{key}`", key=key), fixes)


class _Doubt(NamedTuple):
    cause: str
    likeliest: str | None = None
    """The unit of time that is probably meant, if it is not the one that is taken."""


def _doubt(table: Table, field: str, found: HeaderUnit) -> _Doubt | None:
    """Why the unit that a header gives, or leaves to be assumed, may be wrong."""
    if found.unknown:
        return _Doubt(f"{quoted(found.unknown)} in the header is not a known unit")
    if found.unit:
        is_plain_time = field == "rate" and not found.unit.pieces
        return _Doubt("it could be a time or a rate") if is_plain_time else None
    header = table.source.headers[field]
    if field == "rate" and is_called(header, "loose") and header.lower() != "rate":
        return _Doubt("it names no unit")
    other = {"processing": "setup", "setup": "processing"}.get(field, "")
    if other in table.cells and (theirs := header_time_unit(table, other)) not in (None, "hours"):
        likeliest = "minutes" if (field, theirs) == ("setup", "days") else theirs
        return _Doubt(f"it names no unit, while another column is in {theirs}", likeliest)
    if field == "unit_time" and not found.pieces:
        numbers = [
            rough_number(cell) or 0 for cell in table.distinct(field) if is_bare_number(cell)
        ]
        if median(numbers) >= _MANY_HOURS_EACH:
            return _Doubt("it names no unit", "seconds")
    return None


def _in_words(unit: Unit) -> str:
    if unit.is_rate:
        pieces = "units" if unit.pieces == 1 else f"{readable(unit.pieces)} units"
        return f"{pieces} per {unit.time.removesuffix('s')}"
    return f"{unit.time} for {readable(unit.pieces)} units" if unit.pieces > 1 else unit.time
