"""Filling in orders from another table, such as one of products."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from scenarios.calendar.working_time import Calendar
from scenarios.keys.schema import Lookup, OrderFile
from scenarios.readers.order_fields import PROGRESS_READERS, READERS, WORK_READERS
from scenarios.tables.formats.cells import cell_text
from scenarios.tables.formats.detect import TableFile
from scenarios.tables.layouts import LOOKUP, is_sheet_for
from scenarios.tables.locate import table_in
from scenarios.tables.table import Table, unguarded
from scenarios.values.text import did_you_mean, quoted, some_of
from scenarios.values.words import exact_key
from scheduler.errors import InputError

_OF_AN_ORDER = {"id", "due", "due_time_of_day", *PROGRESS_READERS}
_INHERITED = ("decimal", "encoding", "hours_per_day", "date_order", "language")


class Join:
    """Each order's row in the other table, if it has one."""

    def __init__(self, orders: Table, file: TableFile, own: OrderFile, lookup: Lookup) -> None:
        self.table = table = table_in(file, LOOKUP, _options(orders, own, lookup))
        self._orders, self.key = orders, lookup.key
        self.fields = table.cells.keys() - _OF_AN_ORDER
        self.names = _keys(orders, lookup.key)
        self._rows_by_name = defaultdict(list)
        for row, name in enumerate(_keys(table, lookup.key)):
            self._rows_by_name[_normal(name)].append(row)
        self._rows_by_name.pop("", None)
        self.rows = [
            next(iter(self._rows_by_name.get(_normal(name), ())), None) for name in self.names
        ]

    def values(self, field: str, calendar: Calendar | None) -> list[Any]:
        """By order."""
        values = (READERS | WORK_READERS)[field](self.table, field, calendar)
        for first, *others in map(
            self._rows_by_name.__getitem__,
            {
                _normal(name)
                for name, row in zip(self.names, self.rows, strict=True)
                if row is not None
            },
        ):
            if other := next((row for row in others if values[row] != values[first]), None):
                place = self.table.source.place(other, None).rpartition(", ")[2]
                cause = (
                    f"its {self.key} is also in {place}, with another {field}; keep one with"
                    " orders.lookup.where"
                )
                self.table.fault(first, field, cause)
        return self.by_order(values)

    def by_order(self, values: list[Any]) -> list[Any]:
        return [None if row is None else values[row] for row in self.rows]

    def check(self, kept: list[int]) -> None:
        """Only the rows that these orders use need be right."""
        self.table.check({row for at in kept if (row := self.rows[at]) is not None})
        missing = dict.fromkeys(self.names[at] for at in kept if self.rows[at] is None)
        if missing:
            self._orders.remarks.warn(
                f"{self.table.remarks.name} has no {self.key}"
                f" {some_of(list(map(quoted, missing)))},"
                " so those orders take nothing from it; add them, or check orders.lookup.key"
            )


def obvious_lookup(orders: Table, file: TableFile) -> Lookup | None:
    """A sheet named for products, with fields that the orders lack and one column in common."""
    for sheet in file.sheets:
        if is_sheet_for("products", sheet.name) and sheet.name != orders.source.sheet:
            with suppress(InputError):
                products = table_in(file, LOOKUP, Lookup(sheet=sheet.name, key=""))
                headers = set(map(exact_key, products.by_header)) - set(
                    map(exact_key, products.source.headers.values())
                )
                shared = [header for header in orders.by_header if exact_key(header) in headers]
                if len(shared) == 1 and products.cells.keys() - orders.cells.keys() - _OF_AN_ORDER:
                    return Lookup(sheet=sheet.name, key=shared[0])
    return None


def _options(orders: Table, own: OrderFile, lookup: Lookup) -> Lookup:
    """What the orders' options say of a field that only the other table has applies there."""

    def theirs(by_field: Mapping[str, Any]) -> dict[str, Any]:
        return {field: value for field, value in by_field.items() if field not in orders.cells}

    units = (
        dict.fromkeys(("processing", "unit_time"), own.processing_unit)
        if own.processing_unit
        else {}
    )
    update = {name: getattr(lookup, name) or getattr(own, name) for name in _INHERITED}
    update["columns"] = theirs(own.columns) | lookup.columns
    update["units"] = theirs(units | own.units) | lookup.units
    return lookup.model_copy(update=update)


def _keys(table: Table, key: str) -> list[str]:
    for header, cells in table.by_header.items():
        if exact_key(header) == exact_key(key):
            return [unguarded(cell_text(cell)) for cell in cells]
    hint = (
        did_you_mean(key, table.by_header)
        or f"; the headers are {some_of(list(map(quoted, table.by_header)), 30)}"
    )
    raise InputError(
        f"{table.remarks.name}: there is no column {quoted(key)} for orders.lookup.key{hint}"
    )


def _normal(name: str) -> str:
    """Systems differ on case, and on the zeros before a number."""
    return name.lstrip("0") or "0" if name.isdecimal() else name.casefold()
