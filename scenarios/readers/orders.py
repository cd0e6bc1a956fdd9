"""Reading the orders, whether typed in the scenario, in a file or in a data frame."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scenarios.calendar.working_time import Calendar
from scenarios.keys.document import Document
from scenarios.keys.schema import OrderEntry, OrderFile, TableOptions
from scenarios.keys.value_types import read_cost, read_cv, read_exclusive, within
from scenarios.limits import LARGEST_HOURS, SHORTEST_PROCESSING
from scenarios.tables.headers import ORDERS
from scenarios.tables.locate import read_table, table_in
from scenarios.tables.sheets import Rows, Sheet
from scenarios.tables.table import Source, Table
from scenarios.values.durations import parse_hours
from scenarios.values.numbers import parse_number
from scenarios.values.python import python_cell
from scheduler.problem import Order, Orders

_read_duration = within(parse_hours, 0, above=True)
_read_quantity = within(parse_number, 0, above=True)
_WORTH_A_NOTE = ("earliness_cost", "tardiness_cost", "exclusive")


def order_file(document: Document, options: OrderFile) -> Path:
    return document.folder / options.file.replace("\\", "/")


def order_table(document: Document, orders: list[OrderEntry] | OrderFile, frame: Any) -> Table:
    if isinstance(orders, list):
        return _typed_table(document, orders)
    if frame is None:
        return read_table(order_file(document, orders), ORDERS, orders)

    def rows() -> Rows:
        yield 1, list(frame.columns)
        for number, row in enumerate(frame.itertuples(index=False), 2):
            yield number, list(map(python_cell, row))

    return table_in([Sheet(rows)], orders.file, ORDERS, orders)


def _typed_table(document: Document, entries: list[OrderEntry]) -> Table:
    def place(row: int, field: str | None) -> str:
        return document.place(("orders", row, field) if field else ("orders", row))

    def cell(entry: OrderEntry, field: str) -> Any:
        value = getattr(entry, field)
        needed = field == "processing" and entry.quantity is None and isinstance(value, float)
        return value if needed else python_cell(value)  # so that NaN is named as the fault

    given = {"due"}.union(*(entry.model_fields_set for entry in entries))
    cells = {field: [cell(entry, field) for entry in entries] for field in sorted(given)}
    return Table(Source(str(document.path or "scenario"), "orders", place), cells, TableOptions())


class OrderReader:
    """`defaults` fill blanks, and `forced` values replace whatever the orders say."""

    def __init__(
        self, table: Table, defaults: Mapping[str, Any], forced: Mapping[str, Any]
    ) -> None:
        self._table, self._defaults, self._forced = table, defaults, forced

    def read(self, calendar: Calendar | None, processing_unit: str | None) -> Orders:
        table = self._table
        table.require("due")
        columns: dict[str, list[Any]] = {
            "id": self._ids(),
            "processing": self._processing(processing_unit),
            "due": table.times("due", calendar, closing=True),
        }
        optional: dict[str, list[Any]] = {
            "earliness_cost": table.numbers("earliness_cost", read_cost),
            "tardiness_cost": table.numbers("tardiness_cost", read_cost),
            "exclusive": self._fractions("exclusive", read_exclusive),
            "release": table.times("release", calendar),
            "family": table.texts("family"),
            "flexibility": table.numbers("flexibility", within(parse_number, -float("inf"))),
            "cv": self._fractions("cv", read_cv),
        }
        table.check()
        columns |= {field: self._completed(field, values) for field, values in optional.items()}
        self._note_defaults(optional)
        return Orders(list(map(Order, *(columns[field] for field in Order._fields))))

    def _ids(self) -> list[Any]:
        table = self._table
        ids = table.texts("id")
        if "id" in table.source.headers:
            table.require("id")
        else:
            if "id" in table.cells and None in ids:
                table.warnings.append(
                    f"{table.source.place(ids.index(None), 'id')}: this order has no id, so its"
                    " place in the list is taken; give it one, in quotes"
                )
            ids = [name or str(number) for number, name in enumerate(ids, 1)]
            if table.source.headers:
                table.note("no column is recognised as id, so orders are numbered from 1")
        table.refuse_repeats(ids)
        return ids

    def _processing(self, unit: str | None) -> list[float | None]:
        table = self._table
        hours = table.durations("processing", _read_duration, unit)
        blank = [row for row, cell in enumerate(table.column("processing")) if cell is None]
        if blank:  # else an export's quantity column is none of our business
            quantity = table.numbers("quantity", _read_quantity)
            unit_time = self._completed(
                "unit_time", table.durations("unit_time", _read_duration, unit)
            )
            given, timed = table.column("quantity"), table.column("unit_time")
            for row in blank:
                if (count := quantity[row]) and (each := unit_time[row]):
                    hours[row] = count * each
                elif given[row] is None or (timed[row] is None and unit_time[row] is None):
                    other_way = (
                        ", and so is quantity or unit_time" if "quantity" in table.cells else ""
                    )
                    table.fault(row, "processing", f"processing is blank{other_way}")
        for row, value in enumerate(hours):
            if value and not SHORTEST_PROCESSING <= value <= LARGEST_HOURS:
                limits = f"{SHORTEST_PROCESSING:g} to {LARGEST_HOURS:g} hours"
                table.fault(row, "processing", f"{value:g} hours is outside the limits of {limits}")
        return hours

    def _fractions(self, field: str, read: Any) -> list[float | None]:
        """Under a header with a percent sign, 80 means 80%, unless the column holds 0.8."""

        def in_percent(cell: Any, decimal: str | None) -> float:
            return read(cell if "%" in str(cell) else f"{cell}%", decimal)

        table = self._table
        if "%" in table.source.headers.get(field, "") and any(map(_above_one, table.column(field))):
            return table.numbers(field, in_percent)
        return table.numbers(field, read)

    def _fallback(self, field: str) -> Any:
        return self._defaults.get(field, Order._field_defaults.get(field))

    def _completed(self, field: str, values: list[Any]) -> list[Any]:
        if field in self._forced:
            return [self._forced[field]] * len(values)
        fallback = self._fallback(field)
        return [fallback if value is None else value for value in values]

    def _note_defaults(self, columns: Mapping[str, list[Any]]) -> None:
        table, applied = self._table, []
        for field, values in columns.items():
            blanks = 0 if field in self._forced else values.count(None)
            if (
                blanks
                and table.source.headers
                and (field in _WORTH_A_NOTE or field in self._defaults)
            ):
                some = f" ({blanks:,} of {len(values):,} orders)" if blanks < len(values) else ""
                applied.append(f"{field} {self._fallback(field)}".removesuffix(".0") + some)
            elif not blanks and field in self._defaults and field not in self._forced:
                table.note(
                    f"defaults.{field} has no effect, as every order has its own;"
                    f" every_order.{field} replaces theirs"
                )
        if applied:
            table.note(f"defaults applied: {', '.join(applied)}")


def _above_one(cell: Any) -> bool:
    try:
        return "%" not in str(cell) and parse_number(str(cell).replace(",", ".")) > 1
    except ValueError:
        return False
