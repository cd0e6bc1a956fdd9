"""From a file to a table: its header, its columns and its rows."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from scenarios.keys.table_options import TableOptions
from scenarios.tables.columns import ColumnPicker, Columns
from scenarios.tables.fixes import TableSettings
from scenarios.tables.formats.cells import Unreadable, cell_text
from scenarios.tables.formats.detect import TableFile, open_table_file
from scenarios.tables.header import Header, find_header
from scenarios.tables.layouts import (
    ACTUALS,
    ORDERS,
    ORDERS_WITH_LOOKUP,
    OWN_SCHEDULE_FIELDS,
    SCHEDULE,
    Layout,
)
from scenarios.tables.remarks import Remarks
from scenarios.tables.rows import Row, wanted_rows
from scenarios.tables.table import Source, Table, unguarded
from scenarios.tables.totals import without_continuations, without_labelled_totals, without_totals
from scenarios.tables.unit_columns import find_unit_columns
from scenarios.values.text import closest, did_you_mean
from scheduler.errors import refusal
from scheduler.messages import Phrase, Place, joined, phrase, quoted

_MOST_UNUSED_NAMED = 12
_CARRIED_FIELDS = ("quantity", "quantity_done", "quantity_left", "paused", "priority")


def read_table(path: Path, layout: Layout, options: TableOptions, ids: Collection[str]) -> Table:
    """Open a file, and read its table about the orders that have these ids."""
    return table_in(open_table_file(path, options.encoding, layout.key), layout, options, ids)


def table_in(
    file: TableFile, layout: Layout, options: TableOptions, ids: Collection[str] = ()
) -> Table:
    """Find and read the table of a layout in a file. `ids` are those of any orders known so far."""
    settings = TableSettings(layout.key, options)
    _check_fields(file, layout, settings)
    header = find_header(file, layout, options)
    remarks = Remarks(file.place(header.sheet), list(file.notes))
    columns = ColumnPicker(file, header, layout, options).pick()
    find_unit_columns(header, layout, options, columns, remarks.file)
    remarks.note("columns_taken", _what_was_taken(header, columns))
    remarks.messages += columns.doubts

    rows = wanted_rows(header, layout.key, options, remarks)
    if layout in (ORDERS, ORDERS_WITH_LOOKUP):
        rows = without_continuations(rows, columns, header.sheet.content(), remarks)
        rows = without_totals(rows, header, columns, settings, remarks)
    elif ids:
        id_column = columns.of_field["id"]
        if layout is SCHEDULE and header.names[0] == "#":
            # The dispatch list has rows for days and changeovers too.
            rows = [
                row
                for row in rows
                if row.cells[id_column] is not None or cell_text(row.cells[0]).isdecimal()
            ]
        rows = without_labelled_totals(rows, id_column, ids, remarks)
    # A plan may leave out every order, and the floor may have nothing to report.
    if not rows and layout not in (SCHEDULE, ACTUALS):
        cause = f"there are no rows under the header in row {header.row}"
        raise refusal("no_rows", remarks.file, cause)
    return _table(header, columns, rows, layout, options, remarks)


def _check_fields(file: TableFile, layout: Layout, settings: TableSettings) -> None:
    """Refuse options that name a field which this kind of table does not have."""
    for option in ("columns", "units"):
        given = getattr(settings.options, option)
        if unknown := [field for field in given if field not in layout.fields]:
            field = unknown[0]
            others = {name: value for name, value in given.items() if name != field}
            fixes = [
                settings.fix(f"Read it as {quoted(meant)}", option, others | {meant: given[field]})
                for meant in closest(field, layout.fields)
            ]
            fixes.append(settings.fix(f"Go without {quoted(field)}", option, others))
            template = "`{table}.{option}` has the unknown field {field}"
            cause = settings.phrase(template, option=option, field=quoted(field))
            advice = (
                did_you_mean(field, layout.fields) or f"the fields are {', '.join(layout.fields)}"
            )
            raise refusal("unknown_field", file.place(), cause, advice, fixes)


def _what_was_taken(header: Header, columns: Columns) -> Phrase:
    """Word the note that says which column was taken as which field."""

    def named(field: str, parts: list[int]) -> Phrase:
        names = [header.names[part] for part in parts]
        source = "" if names == [field] else f" ← {' / '.join(map(quoted, names))}"
        return phrase("`{field}`{source}", field=field, source=source)

    taken = [
        named(field, columns.id_parts if field == "id" and columns.id_parts else [at])
        for field, at in columns.of_field.items()
    ]
    taken += [joined("the unit of ", named(field, [at])) for field, at in columns.of_units.items()]
    rest = [quoted(text) for at, text in enumerate(header.names) if text and at not in columns.used]
    if columns.of_field.keys() >= OWN_SCHEDULE_FIELDS:
        rest = []  # dueline wrote the others, and reads what it needs of them
    unused = f"; no field: {', '.join(rest[:_MOST_UNUSED_NAMED])}" if rest else ""
    return joined("columns: ", joined(*taken, between=", "), unused)


def _table(
    header: Header,
    columns: Columns,
    rows: list[Row],
    layout: Layout,
    options: TableOptions,
    remarks: Remarks,
) -> Table:
    """Turn the rows into a `Table`, which holds its cells by field."""
    by_column = list(map(list, zip(*(row.cells for row in rows), strict=True)))
    by_column = by_column or [[] for _ in header.names]
    numbers = [row.number for row in rows]
    headers = {field: header.names[at] for field, at in columns.of_field.items()}

    def place(row: int | None, field: str | None) -> Place:
        number = None if row is None else numbers[row]
        return remarks.file._replace(row=number, column=headers.get(field or ""))

    cells = {field: by_column[at] for field, at in columns.of_field.items()}
    if len(columns.id_parts) > 1:
        cells["id"] = list(
            map(_joined_id, zip(*(by_column[at] for at in columns.id_parts), strict=True))
        )
    source = Source(
        layout.key, place, headers, header.sheet.delimiter, layout.words, header.sheet.name
    )
    table = Table(source, cells, len(rows), options, remarks)
    table.units = {field: by_column[at] for field, at in columns.of_units.items()}
    _add_headers(table, header, columns, by_column)
    for at, row in enumerate(rows):
        if row.fault:
            table.break_row(at, row.fault)
    return table


def _add_headers(
    table: Table, header: Header, columns: Columns, by_column: list[list[Any]]
) -> None:
    """Give a table its columns by header, and list those that are unused or carried."""
    options = table.options
    mentioned = map(header.column_called, (*options.ignore, *options.where, *options.where_not))
    settled = {*columns.used, *columns.doubted, *mentioned}
    for at, text in enumerate(header.names):
        if text:
            while text in table.by_header:  # keep repeated headers apart
                text += " "
            table.by_header[text] = by_column[at]
            if at not in settled:
                table.unused.append(text)
            if at not in columns.used or at in map(columns.of_field.get, _CARRIED_FIELDS):
                table.carried.append(text)


def _joined_id(parts: tuple[Any, ...]) -> Any:
    """Join the cells of an id that has several columns, as in `4500017/10`."""
    for part in parts:
        if isinstance(part, Unreadable):
            return part
    return (
        "/".join(unguarded(cell_text(part)) for part in parts)
        if any(part is not None for part in parts)
        else None
    )
