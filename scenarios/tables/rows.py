"""The rows under a header that are wanted: not filtered out, and not the header again."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from scenarios.keys.schema import TableOptions
from scenarios.limits import MOST_ORDERS
from scenarios.tables.formats.cells import Unreadable, cell_text
from scenarios.tables.header import Header, filled_rows
from scenarios.tables.table import Remarks
from scenarios.values.text import did_you_mean, quoted, some_of
from scheduler.errors import InputError


class Row(NamedTuple):
    number: int
    cells: list[Any]
    """As many as the header has."""
    fault: str | None = None
    """Why none of its cells can be trusted."""


def wanted_rows(header: Header, key: str, options: TableOptions, remarks: Remarks) -> list[Row]:
    name, hidden = remarks.name, header.sheet.grid().hidden
    keep = _filters(header, options.where, f"{key}.where", name)
    drop = _filters(header, options.where_not, f"{key}.where_not", name)
    rows: list[Row] = []
    left_out = blank = skipped = 0
    for row in _rows_below(header):
        cells = row.cells
        if row.number in hidden and options.hidden_rows == "skip":
            skipped += 1
            continue
        if keep or drop:
            if causes := [
                cells[at].cause for at in (*keep, *drop) if isinstance(cells[at], Unreadable)
            ]:
                row = row._replace(fault=causes[0])
            elif not all(test(cells[at]) for at, test in keep.items()) or any(
                test(cells[at]) for at, test in drop.items()
            ):
                left_out, blank = left_out + 1, blank + any(cells[at] is None for at in keep)
                continue
        if len(rows) == MOST_ORDERS:
            raise InputError(f"{name}, row {row.number}: over the limit of {MOST_ORDERS:,} orders")
        rows.append(row)

    filters = " and ".join(["where"] * bool(keep) + ["where_not"] * bool(drop))
    if left_out and not rows:
        raise InputError(
            f"{name}: none of its {left_out:,} rows {'matches' if keep else 'passes'}"
            f" {key}.{filters}"
        )
    if left_out:
        unlabelled = f", {blank:,} of them for a blank cell" if blank else ""
        remarks.note(f"{filters} keeps {len(rows):,} rows and leaves out {left_out:,}{unlabelled}")
    if skipped:
        remarks.note(f"hidden rows are left out ({skipped:,})")
    unseen = [str(row.number) for row in rows if row.number in hidden]
    if unseen and options.hidden_rows is None:
        count = "1 hidden row is" if len(unseen) == 1 else f"{len(unseen):,} hidden rows are"
        remarks.warn(
            f"{count} read with the rest (row {some_of(unseen)}); set {key}.hidden_rows to skip or"
            f" to keep, or filter with {key}.where"
        )
    return rows


def _rows_below(header: Header) -> Iterator[Row]:
    names, delimiter = header.names, header.sheet.delimiter
    width = max((at + 1 for at, name in enumerate(names) if name), default=0)
    again: list[Sequence[Any]] = []
    for number, found in filled_rows(header.sheet):
        if number <= header.last_row:
            again.append(found)
        elif found not in again:  # a printed list repeats its heading on every page
            cells = [*found[: len(names)], *[None] * (len(names) - len(found))]
            # In text, an unquoted delimiter within a value pushes the later cells to the right.
            if delimiter and len(found) > len(names) and any(found[width:]):
                yield Row(
                    number,
                    cells,
                    f'it has more cells than the header; quote values that hold "{delimiter}"',
                )
            else:
                yield Row(number, cells)


def _filters(
    header: Header, listed: Mapping[str, Sequence[str]], key: str, name: str
) -> dict[int, Callable[[Any], bool]]:
    """For each column, whether a cell has one of its values. `*` stands for any text."""

    def one_of(values: Sequence[str]) -> Callable[[Any], bool]:
        wanted = {value.casefold() for value in values}
        patterns = [
            value.replace("[", "[[]").replace("?", "[?]")
            for value in wanted
            if "*" in value and value.strip("*")
        ]
        return lambda cell: (
            (text := cell_text(cell).casefold()) in wanted
            or any(fnmatchcase(text, pattern) for pattern in patterns)
        )

    filters = {}
    for text, values in listed.items():
        if (at := header.column_called(text)) is None:
            hint = did_you_mean(text, header.names)
            raise InputError(
                f"{name}, row {header.row}: there is no column {quoted(text)} for {key}{hint}"
            )
        filters[at] = one_of(values)
    return filters
