"""From a file to a table: its header, its columns and its rows."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from scenarios.keys.schema import TableOptions
from scenarios.tables.columns import ColumnPicker, Columns
from scenarios.tables.formats.cells import Unreadable, cell_text
from scenarios.tables.formats.detect import TableFile, open_table_file
from scenarios.tables.header import Header, find_header
from scenarios.tables.layouts import ORDERS, ORDERS_WITH_LOOKUP, SCHEDULE, Layout
from scenarios.tables.rows import Row, wanted_rows
from scenarios.tables.table import Remarks, Source, Table, unguarded
from scenarios.tables.totals import without_continuations, without_labelled_totals, without_totals
from scenarios.tables.unit_columns import find_unit_columns
from scenarios.values.text import did_you_mean, quoted
from scheduler.errors import InputError

_MOST_UNUSED_NAMED = 12


def read_table(path: Path, layout: Layout, options: TableOptions, ids: Collection[str]) -> Table:
    """A table about the orders that have these ids."""
    return table_in(open_table_file(path, options.encoding, layout.key), layout, options, ids)


def table_in(
    file: TableFile, layout: Layout, options: TableOptions, ids: Collection[str] = ()
) -> Table:
    for option in ("columns", "units"):
        for field in getattr(options, option).keys() - set(layout.fields):
            hint = (
                did_you_mean(field, layout.fields) or f"; the fields are {', '.join(layout.fields)}"
            )
            raise InputError(
                f'{file.name}: {layout.key}.{option} has the unknown field "{field}"{hint}'
            )
    header, name = find_header(file, layout, options), file.name
    if header.sheet.name and len(file.sheets) > 1:
        name += f', sheet "{header.sheet.name}"'
    place = f"{name}, row {header.row}"
    columns = ColumnPicker(header, layout, options).pick(
        place, elsewhere=layout is ORDERS_WITH_LOOKUP
    )
    find_unit_columns(header, layout, options, columns)

    remarks = Remarks(name, list(file.notes))
    remarks.note(_what_was_taken(header, columns))
    for doubt in columns.doubts:
        remarks.warn(doubt)
    rows = wanted_rows(header, layout.key, options, remarks)
    if layout in (ORDERS, ORDERS_WITH_LOOKUP):
        rows = without_continuations(rows, columns, header.sheet.grid(), remarks)
        rows = without_totals(rows, columns, remarks)
    elif ids:
        identity = columns.of_field["id"]
        if (
            layout is SCHEDULE and header.names[0] == "#"
        ):  # the dispatch list's days and changeovers
            rows = [
                row
                for row in rows
                if row.cells[identity] is not None or cell_text(row.cells[0]).isdecimal()
            ]
        rows = without_labelled_totals(rows, identity, ids, remarks)
    if not rows and layout is not SCHEDULE:  # a plan may leave out every order
        raise InputError(f"{name}: there are no rows under the header in row {header.row}")
    return _table(header, columns, rows, layout, options, remarks)


def _what_was_taken(header: Header, columns: Columns) -> str:
    def named(field: str, at: int) -> str:
        parts = columns.id_parts if field == "id" and columns.id_parts else [at]
        names = [header.names[part] for part in parts]
        return field if names == [field] else f"{field} ← {' / '.join(map(quoted, names))}"

    taken = [named(field, at) for field, at in columns.of_field.items()]
    taken += [named(f"the unit of {field}", at) for field, at in columns.of_units.items()]
    rest = [quoted(text) for at, text in enumerate(header.names) if text and at not in columns.used]
    return f"columns: {', '.join(taken)}" + (
        f"; no field: {', '.join(rest[:_MOST_UNUSED_NAMED])}" if rest else ""
    )


def _table(
    header: Header,
    columns: Columns,
    rows: list[Row],
    layout: Layout,
    options: TableOptions,
    remarks: Remarks,
) -> Table:
    by_column = list(map(list, zip(*(row.cells for row in rows), strict=True)))
    by_column = by_column or [[] for _ in header.names]
    numbers = [row.number for row in rows]
    headers = {field: header.names[at] for field, at in columns.of_field.items()}

    def place(row: int | None, field: str | None) -> str:
        column = f", column {quoted(headers[field])}" if field in headers else ""
        return remarks.name + ("" if row is None else f", row {numbers[row]}") + column

    cells = {field: by_column[at] for field, at in columns.of_field.items()}
    if len(columns.id_parts) > 1:
        cells["id"] = list(
            map(_joined, zip(*(by_column[at] for at in columns.id_parts), strict=True))
        )
    source = Source(
        layout.key, place, headers, header.sheet.delimiter, layout.words, header.sheet.name
    )
    table = Table(source, cells, len(rows), options, remarks)
    table.units = {field: by_column[at] for field, at in columns.of_units.items()}
    mentioned = map(header.column_called, (*options.ignore, *options.where, *options.where_not))
    settled = {*columns.used, *columns.doubted, *mentioned}
    for at, text in enumerate(header.names):
        if text:
            while text in table.by_header:
                text += " "
            table.by_header[text] = by_column[at]
            if at not in settled:
                table.unused.append(text)
            if at not in columns.used or at == columns.of_field.get("quantity"):
                table.carried.append(text)
    for at, row in enumerate(rows):
        if row.fault:
            table.break_row(at, row.fault)
    return table


def _joined(parts: tuple[Any, ...]) -> Any:
    for part in parts:
        if isinstance(part, Unreadable):
            return part
    return (
        "/".join(unguarded(cell_text(part)) for part in parts)
        if any(part is not None for part in parts)
        else None
    )
