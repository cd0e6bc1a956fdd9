"""Reading a table's values. A whole column settles what one cell leaves open."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, time
from functools import cache
from typing import Any, NamedTuple, TypeVar

from scenarios.calendar.working_time import NEEDS_CALENDAR, Calendar
from scenarios.keys.schema import TableOptions
from scenarios.keys.value_types import yaml_decimal
from scenarios.tables.headers import unit_in
from scenarios.tables.sheets import Padded, Unreadable
from scenarios.values.dates import (
    UnsettledDateOrder,
    date_order_in,
    is_compact_date,
    looks_like_date,
    parse_date,
)
from scenarios.values.durations import parse_hours
from scenarios.values.numbers import UnsettledDecimal, decimal_mark_in
from scenarios.values.text import parse_text, quoted
from scheduler.errors import InputError

Value = TypeVar("Value")

_TEXT_FIELDS = ("id", "family")
_GUARDED_FORMULA = re.compile(r"'+[=+\-@]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_EXCEL_SERIAL = re.compile(r"[45]\d{4}([.,]\d*)?")
_DATE_HEADER = re.compile(r"date|fecha|data", re.IGNORECASE)


class Source(NamedTuple):
    """Where a table came from."""

    name: str
    key: str
    """The scenario key with its options."""
    place: Callable[[int, str | None], str]
    """Names the place of a row, or of one field in it."""
    headers: Mapping[str, str] = {}
    """Each field's header. Orders typed in a scenario have none."""
    delimiter: str | None = None


def cell_text(cell: Any) -> str:
    if isinstance(cell, Padded):
        return cell.shown
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None or isinstance(cell, Unreadable) else str(cell)


class Table:
    """Cells by field, with None for a blank. Faults are gathered until `check` raises them all."""

    def __init__(self, source: Source, cells: dict[str, list[Any]], options: TableOptions) -> None:
        self.source, self.cells, self._options = source, cells, options
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.faults: list[tuple[int, str]] = []
        self.usual_date_order: str | None = None
        """The order to take where the table itself does not settle one."""

    def __len__(self) -> int:
        return len(next(iter(self.cells.values())))

    def column(self, field: str) -> list[Any]:
        return self.cells.get(field) or [None] * len(self)

    def note(self, text: str) -> None:
        self.notes.append(f"{self.source.name}: {text}")

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.source.name}: {text}")

    def fault(self, row: int, field: str | None, cause: str) -> None:
        self.faults.append((row, f"{self.source.place(row, field)}: {cause}"))

    def check(self) -> None:
        if self.faults:
            raise InputError(*(text for _, text in sorted(self.faults, key=lambda fault: fault[0])))

    def require(self, field: str) -> None:
        for row, cell in enumerate(self.column(field)):
            if cell is None:
                self.fault(row, field, f"{field} is blank")

    def refuse_repeats(self, ids: Iterable[str | None]) -> None:
        first_seen: dict[str | None, int] = {}
        for row, name in enumerate(ids):
            if name is not None and (first := first_seen.setdefault(name, row)) != row:
                earlier = self.source.place(first, None).removeprefix(f"{self.source.name}, ")
                self.fault(row, "id", f"the id {quoted(name)} is repeated; it is also in {earlier}")

    def texts(self, field: str) -> list[str | None]:
        def read(cell: Any) -> str | None:
            if isinstance(cell, str) and self.source.delimiter:
                if _GUARDED_FORMULA.match(cell):  # as dueline writes it, to keep it text in Excel
                    cell = cell[1:]
                elif formula := _TEXT_FORMULA.fullmatch(cell):  # as ERPs do, to keep leading zeros
                    cell = formula[1]
            return parse_text(cell.shown if isinstance(cell, Padded) else cell) or None

        return self._read(field, read)

    def numbers(self, field: str, parse: Callable[..., float]) -> list[float | None]:
        """`parse` takes a cell and its decimal mark."""
        decimal = self._decimal_for(field)
        return self._read(field, lambda cell: parse(cell, decimal(cell)))

    def durations(
        self, field: str, parse: Callable[..., float], unit: str | None
    ) -> list[float | None]:
        """`parse` takes a cell, its decimal mark and the unit of a bare number."""
        unit = unit or self._unit_of(field)
        return self.numbers(field, lambda cell, decimal: parse(cell, decimal, unit))

    def times(
        self, field: str, calendar: Calendar | None, closing: bool = False
    ) -> list[float | None]:
        """Model hours, from hours or dates. `closing` takes a plain date as its day's end."""
        if not self.has_dates(field, calendar):
            return self._hours(field, calendar)
        if calendar is None:
            cells = enumerate(self.column(field))
            row, cell = next((row, cell) for row, cell in cells if _is_date(cell))
            if not any(NEEDS_CALENDAR in text for _, text in self.faults):
                self.fault(row, field, f"{quoted(cell)} is a date, and {NEEDS_CALENDAR}")
            return [None] * len(self)

        when = self._dates(field, closing)

        def read(cell: Any) -> float:
            if not (self.source.headers or _is_date(cell)):
                return parse_hours(cell, yaml_decimal(cell))
            return calendar.hours(when(cell), closing)

        return self._read(field, read)

    def moments(self, field: str) -> list[datetime | None]:
        """The times of day in a column of dates that has been read without fault."""
        dates = self._read(field, self._dates(field, closing=False))
        return [when if isinstance(when, datetime) else None for when in dates]

    def has_dates(self, field: str, calendar: Calendar | None) -> bool:
        cells = self._distinct(field)
        if any(map(looks_like_date, cells)):
            return True
        return (
            self._expects_dates(field, calendar)
            and bool(cells)
            and all(map(is_compact_date, cells))
        )

    def _expects_dates(self, field: str, calendar: Calendar | None) -> bool:
        return calendar is not None or bool(_DATE_HEADER.search(self.source.headers.get(field, "")))

    def _distinct(self, field: str) -> list[Any]:
        cells = self.column(field)
        return [
            *{cell for cell in cells if isinstance(cell, str)},
            *(cell for cell in cells if cell is not None and not isinstance(cell, str)),
        ]

    def _hours(self, field: str, calendar: Calendar | None) -> list[float | None]:
        cells = self._distinct(field)
        serials = all(
            isinstance(cell, str | float | int) and _EXCEL_SERIAL.fullmatch(str(cell))
            for cell in cells
        )
        if cells and serials and self.source.headers and self._expects_dates(field, calendar):
            row = next(row for row, cell in enumerate(self.column(field)) if cell is not None)
            self.fault(
                row,
                field,
                "these look like Excel's day numbers; format them as dates, or add h for hours",
            )
            return [None] * len(self)

        def read(cell: Any, decimal: str | None, unit: str) -> float:
            if calendar and (isinstance(cell, time) or (isinstance(cell, str) and ":" in cell)):
                raise ValueError(f"{quoted(cell)} is a time of day with no date")
            return parse_hours(cell, decimal, unit)

        return self.durations(field, read, None)

    def _dates(self, field: str, closing: bool) -> Callable[[Any], date]:
        cells = self._distinct(field)
        orders = set(map(date_order_in, cells)) - {None}
        if len(orders) > 1:  # most cells are right, and the others are named as faults
            shown = list(map(date_order_in, self.column(field)))
            orders = {max(("dmy", "mdy"), key=shown.count)}
        order = (
            self._options.date_order
            or _only(orders or self._elsewhere(date_order_in))
            or self.usual_date_order
        )

        def at_midnight(cell: Any) -> bool:
            try:
                when = parse_date(cell, order)
            except ValueError:
                return False
            return isinstance(when, datetime) and when.time() == time() and "24:00" not in str(cell)

        typed = not self.source.headers and any(isinstance(cell, str) for cell in cells)
        if closing and not typed and all(map(at_midnight, cells)):
            self.note(f"every {field} time is 00:00, so each is read as the end of that day's work")
            return lambda cell: date.fromordinal(parse_date(cell, order).toordinal())
        return lambda cell: parse_date(cell, order)

    def _unit_of(self, field: str) -> str:
        unit = unit_in(self.source.headers.get(field, "")) or "hours"
        if unit == "days":
            raise InputError(
                f"{self.source.name}, column {quoted(self.source.headers[field])}: days and weeks"
                " have no fixed number of working hours; give hours"
            )
        if unit != "hours":
            self.note(f"{field} is read in {unit}, as its header says")
        return unit

    def _elsewhere(self, clue: Callable[[str], str | None]) -> set[str | None]:
        """What the text cells of all columns of numbers and dates give away."""
        fields = self.cells.keys() - set(_TEXT_FIELDS)
        return {
            clue(cell)
            for field in fields
            for cell in self._distinct(field)
            if isinstance(cell, str)
        } - {None}

    def _decimal_for(self, field: str) -> Callable[[Any], str | None]:
        if not self.source.headers:
            return yaml_decimal
        mark: str | None = self._options.decimal
        if mark is None:
            cells = [cell for cell in self._distinct(field) if isinstance(cell, str)]
            marks = set(map(_decimal_clue, cells)) - {None}
            if not marks and any("." in cell or "," in cell for cell in cells):
                marks = self._elsewhere(_decimal_clue)
                if (
                    not marks
                    and self.source.delimiter == ","
                    and not any("," in cell for cell in cells)
                ):
                    marks = {"."}
                    self.note(
                        f'"." in {field} is read as a decimal point;'
                        f" if it marks thousands, set {self.source.key}.decimal"
                    )
            mark = _only(marks)
        return lambda cell: mark

    def _read(self, field: str, read: Callable[[Any], Value]) -> list[Value | None]:
        values: list[Value | None] = []
        unsettled = False
        read_text = cache(read)  # columns repeat themselves
        for row, cell in enumerate(self.column(field)):
            values.append(None)
            try:
                if isinstance(cell, Unreadable):
                    raise ValueError(cell.cause)
                if cell is not None:
                    values[row] = read_text(cell) if isinstance(cell, str) else read(cell)
            except (UnsettledDecimal, UnsettledDateOrder) as error:
                if not unsettled:  # one setting mends them all
                    self.fault(row, field, f"{error}; {self._remedy(error)}")
                unsettled = True
            except ValueError as error:
                self.fault(row, field, str(error))
        return values

    def _remedy(self, error: ValueError) -> str:
        key, typed = self.source.key, not self.source.headers
        if isinstance(error, UnsettledDecimal):
            return "write it with a decimal point" if typed else f'set {key}.decimal to "," or "."'
        return "write it as year-month-day" if typed else f"set {key}.date_order to dmy or mdy"


def _is_date(cell: Any) -> bool:
    return looks_like_date(cell) or is_compact_date(cell)


def _decimal_clue(cell: str) -> str | None:
    mark = decimal_mark_in(cell)
    return None if mark is None or looks_like_date(cell) else mark


def _only(clues: set[str | None]) -> str | None:
    return next(iter(clues)) if len(clues) == 1 else None
