"""Finding the table in a file: its sheet or delimiter, its header row, its columns and rows."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from scenarios.keys.schema import TableOptions
from scenarios.limits import MOST_ORDERS
from scenarios.tables.headers import Layout, exact_key, header_key
from scenarios.tables.sheets import Rows, Sheet, Unreadable, open_sheets
from scenarios.tables.table import Source, Table, cell_text
from scenarios.values.text import did_you_mean, quoted
from scheduler.errors import InputError

HEADER_SEARCH_ROWS = 50

_TOTAL = re.compile(r"(grand?|sub)?(total(s|es)?|totais|sum|suma|soma)(general|geral)?")


class _Header(NamedTuple):
    sheet: Sheet
    row: int
    names: list[str]
    matches: dict[str, list[int]]
    """The columns that could be each field."""
    complete: bool

    @property
    def merit(self) -> tuple[bool, int, int]:
        return self.complete, len(self.matches), -self.row


def read_table(path: Path, layout: Layout, options: TableOptions) -> Table:
    sheets, notes = open_sheets(path, options.encoding, layout.key)
    table = table_in(sheets, str(path), layout, options)
    table.notes[:0] = notes
    return table


def table_in(sheets: list[Sheet], name: str, layout: Layout, options: TableOptions) -> Table:
    for field in options.columns.keys() - layout.fields.keys():
        hint = did_you_mean(field, layout.fields) or f"; the fields are {', '.join(layout.fields)}"
        raise InputError(f'{name}: {layout.key}.columns has the unknown field "{field}"{hint}')
    header = _choose_header(sheets, name, layout, options)
    if header.sheet.name and len(sheets) > 1:
        name += f', sheet "{header.sheet.name}"'
    columns = _pick_columns(header, f"{name}, row {header.row}", layout, options)
    headers = {field: header.names[at] for field, at in columns.items()}
    numbers: list[int] = []

    def place(row: int, field: str | None) -> str:
        column = f", column {quoted(headers[field])}" if field in headers else ""
        return f"{name}, row {numbers[row]}{column}"

    cells: dict[str, list[Any]] = {field: [] for field in columns}
    source = Source(name, layout.key, place, headers, header.sheet.delimiter)
    table = Table(source, cells, options)
    taken = ", ".join(
        field if text == field else f"{field} ← {quoted(text)}" for field, text in headers.items()
    )
    ignored = [
        quoted(text) for at, text in enumerate(header.names) if text and at not in columns.values()
    ]
    table.note(f"columns: {taken}" + (f"; not used: {', '.join(ignored[:12])}" if ignored else ""))

    for number, row in _wanted_rows(header, table, options):
        if len(numbers) == MOST_ORDERS:
            raise InputError(f"{name}, row {number}: over the limit of {MOST_ORDERS:,} orders")
        if cause := _not_a_record(row, header, columns):
            table.faults.append((len(numbers), f"{name}, row {number}: {cause}"))
            continue
        numbers.append(number)
        for field, at in columns.items():
            cells[field].append(_cell(row, at))
    if not numbers and not table.faults:
        raise InputError(f"{name}: there are no rows under the header in row {header.row}")
    return table


def _cell(row: Sequence[Any], at: int) -> Any:
    cell = row[at] if at < len(row) else None
    return cell.strip() or None if isinstance(cell, str) else cell


def _filled(rows: Rows) -> Rows:
    for number, row in rows:
        if any(_cell(row, at) is not None for at in range(len(row))):
            yield number, row


def _choose_header(
    sheets: list[Sheet], name: str, layout: Layout, options: TableOptions
) -> _Header:
    titles = [sheet.name for sheet in sheets if sheet.name]
    if options.sheet and titles:
        sheets = [
            sheet for sheet in sheets if exact_key(sheet.name or "") == exact_key(options.sheet)
        ]
        if not sheets:
            raise InputError(
                f"{name}: there is no sheet {quoted(options.sheet)};"
                f" it has {', '.join(map(quoted, titles))}"
            )
    else:
        sheets = [sheet for sheet in sheets if not sheet.hidden]

    headers = []
    for sheet in sheets:
        found: list[_Header] = []
        with suppress(InputError):  # perhaps only a wrong delimiter; if not, it is met again
            found += _possible_headers(sheet, layout, options)
        headers += [max(found, key=lambda header: header.merit)] if found else []
    if not headers:
        for sheet in sheets:
            next(_filled(sheet.rows()), None)
        raise InputError(f"{name}: the file is empty")

    complete = [header for header in headers if header.complete]
    if titles and len(complete) > 1:
        headers = [h for h in complete if exact_key(h.sheet.name or "") in layout.sheet_names]
        if len(headers) != 1:
            choices = " and ".join(quoted(header.sheet.name) for header in complete)
            raise InputError(
                f"{name}: the sheets {choices} could each hold the {layout.key};"
                f" set {layout.key}.sheet"
            )
    return max(headers, key=lambda header: (header.merit, len(header.names)))


def _possible_headers(sheet: Sheet, layout: Layout, options: TableOptions) -> Iterator[_Header]:
    known = {key: field for key, field in layout.names().items() if field not in options.columns}
    for number, row in islice(_filled(sheet.rows()), HEADER_SEARCH_ROWS):
        names = [" ".join(cell_text(cell).split()) for cell in row]
        matches: dict[str, list[int]] = {}
        for at, text in enumerate(names):
            mapped = [
                field
                for field, header in options.columns.items()
                if exact_key(header) == exact_key(text)
            ]
            for field in mapped or filter(None, [known.get(header_key(text))]):
                matches.setdefault(field, []).append(at)
        complete = all(matches.keys() & group for group in layout.required)
        yield _Header(sheet, number, names, matches, complete)


def _pick_columns(
    header: _Header, place: str, layout: Layout, options: TableOptions
) -> dict[str, int]:
    faults, columns = [], {}
    for field, found in header.matches.items():
        named = [at for at in found if exact_key(header.names[at]) == exact_key(field)]
        if len(named or found) > 1:
            rivals = " and ".join(quoted(header.names[at]) for at in found)
            faults.append(
                f"{place}: {rivals} could each be {field};"
                f" rename one, or choose with {layout.key}.columns.{field}"
            )
        columns[field] = (named or found)[0]

    present = f"the headers are {', '.join(map(quoted, filter(None, header.names[:30])))}"
    for field in options.columns.keys() - columns.keys():
        wanted = options.columns[field]
        hint = did_you_mean(wanted, header.names) or f"; {present}"
        faults.append(f"{place}: there is no column {quoted(wanted)} for {field}{hint}")
    for group in layout.required:
        if not (columns.keys() | options.columns.keys()) & set(group):
            faults.append(
                f"{place}: no column is recognised as {group[0]}; {present}."
                f" Name it with {layout.key}.columns.{group[0]}"
            )
    if faults:
        raise InputError(*faults)
    return columns


def _wanted_rows(header: _Header, table: Table, options: TableOptions) -> Rows:
    """The rows under the header that pass `where`."""
    name, key = table.source.name, table.source.key
    keys, wanted = list(map(exact_key, header.names)), {}
    for text, values in options.where.items():
        if exact_key(text) not in keys:
            hint = did_you_mean(text, header.names)
            raise InputError(
                f"{name}, row {header.row}: there is no column {quoted(text)} for {key}.where{hint}"
            )
        wanted[keys.index(exact_key(text))] = {value.casefold() for value in values}

    kept = left_out = blank = 0
    for number, row in _filled(header.sheet.rows()):
        if number <= header.row:
            continue
        cells = {at: _cell(row, at) for at in wanted}
        if unreadable := [cell for cell in cells.values() if isinstance(cell, Unreadable)]:
            table.faults.append((kept, f"{name}, row {number}: {unreadable[0].cause}"))
        elif all(cell_text(cells[at]).casefold() in values for at, values in wanted.items()):
            kept += 1
            yield number, row
        else:
            left_out, blank = left_out + 1, blank + (None in cells.values())
    if left_out and not kept:
        raise InputError(f"{name}: none of its {left_out:,} rows matches {key}.where")
    if left_out:
        unlabelled = f", {blank:,} of them for a blank cell" if blank else ""
        table.note(f"where keeps {kept:,} rows and leaves out {left_out:,}{unlabelled}")


def _not_a_record(row: Sequence[Any], header: _Header, columns: dict[str, int]) -> str | None:
    width = len(header.names)
    while width and not header.names[width - 1]:
        width -= 1
    # In text, an unquoted delimiter within a value pushes the later cells to the right.
    delimiter = header.sheet.delimiter
    overflows = delimiter and len(row) > len(header.names)
    if overflows and any(cell.strip() for cell in row[width:]):
        return f'it has more cells than the header; quote values that hold "{delimiter}"'
    identity = _cell(row, columns["id"]) if "id" in columns else None
    for label in row if identity is None else [identity]:
        if (
            isinstance(label, str)
            and label.strip()[:1] in "TtSsGg"
            and _TOTAL.fullmatch(exact_key(label))
        ):
            return "this is a totals row; delete it"
    return None
