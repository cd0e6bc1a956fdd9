"""Columns that give each row's unit. One serves the column that it names, or else all durations."""

from scenarios.keys.schema import TableOptions
from scenarios.tables.columns import DURATIONS, MOMENTS, Columns
from scenarios.tables.formats.cells import cell_text
from scenarios.tables.header import Header
from scenarios.tables.header_units import unit_in
from scenarios.tables.layouts import Layout
from scenarios.tables.shapes import is_piece, is_unit, mostly
from scenarios.values.dates import looks_like_date
from scenarios.values.text import quoted
from scenarios.values.words import exact_key, word_list, words_in


def find_unit_columns(
    header: Header, layout: Layout, options: TableOptions, columns: Columns
) -> None:
    timed = {
        at: field
        for field, at in columns.of_field.items()
        if field in (*DURATIONS, "rate", *MOMENTS)
    }
    shared = [columns.of_field.pop("time_unit")] if "time_unit" in columns.of_field else []
    taken = {*columns.used, *shared, *map(header.column_called, options.ignore)}
    for at, name in enumerate(header.names):
        follows = timed.get(at - 1)
        if at in taken or not header.values(at):
            continue
        if _holds_units(header, at, follows, columns):
            owners = [field for other, field in timed.items() if _names(name, header.names[other])]
            if owner := next(iter(owners), None if follows in MOMENTS else follows):
                columns.of_units[owner] = at
            shared += [at] * (not owners)
        elif (
            follows in DURATIONS
            and follows not in options.units
            and _may_hold_units(header, at, columns)
        ):
            columns.doubt(
                [at],
                f"column {quoted(name)} may give the unit of {follows}, but"
                f" {quoted(header.values(at)[0])} is no unit of time; set"
                f" {layout.key}.units.{follows}",
            )

    for at, field in timed.items():
        if not shared or field in options.units or unit_in(header.names[at], layout.words).unit:
            continue
        if field in DURATIONS:
            columns.of_units.setdefault(field, shared[0])
        elif (
            field in MOMENTS and at + 1 in shared and not mostly(looks_like_date, header.values(at))
        ):
            columns.doubt(
                [at + 1],
                f"column {quoted(header.names[at + 1])} may give the unit of {field} too, which is"
                f" read in hours; set {layout.key}.units.{field}",
            )


def _names(header: str, other: str) -> bool:
    return len(other) > len("time") and exact_key(other) in exact_key(header)


def _is_called_units(header: Header, at: int) -> bool:
    name = header.names[at]
    return (
        not word_list("unit_columns").isdisjoint(words_in(name))
        or any(match.field == "time_unit" for match in header.matches[at])
        or exact_key(name).endswith(("einheit", "单位"))
    )


def _holds_units(header: Header, at: int, follows: str | None, columns: Columns) -> bool:
    """Single letters are also metres, sizes and classes, so they need more evidence."""
    cells = header.values(at)
    letters = all(len(cell_text(cell)) == 1 for cell in cells)
    if _is_called_units(header, at):
        return mostly(is_unit, cells) and not (
            letters and columns.of_field.get("quantity") == at - 1
        )
    return (
        follows in DURATIONS and not letters and all(is_unit(cell, common=True) for cell in cells)
    )


def _may_hold_units(header: Header, at: int, columns: Columns) -> bool:
    for_pieces = "quantity" in columns.of_field or mostly(is_piece, header.values(at))
    return _is_called_units(header, at) and not for_pieces
