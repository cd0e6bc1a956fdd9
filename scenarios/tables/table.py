"""A table's cells by field, and its faults. A whole column settles what one cell leaves open."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, TypeVar

from scenarios.keys.schema import TableOptions
from scenarios.keys.value_types import yaml_decimal
from scenarios.tables.faults import Fault, FaultReport
from scenarios.tables.formats.cells import Formatted, Unreadable, cell_text
from scenarios.values.dates import UnsettledDateOrder, UnsettledMonth, looks_like_date
from scenarios.values.numbers import UnsettledDecimal, decimal_mark_in
from scenarios.values.text import parse_text, quoted
from scenarios.values.units import NeedsDayLength

Value = TypeVar("Value")

_TEXT_FIELDS = ("id", "family", "from", "to", "starts_with", "status")
_NOT_PLAIN = (dict, list, type(None))
_GUARDED_FORMULA = re.compile(r"'+[=+\-@]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')

_REMEDIES: dict[type[ValueError], tuple[str, str]] = {
    # In a file, and among orders that are typed in a scenario.
    UnsettledDecimal: ('set {}.decimal to "," or "."', "write it with a decimal point"),
    UnsettledDateOrder: ("set {}.date_order to dmy or mdy", "write it as year-month-day"),
    UnsettledMonth: ("set {}.language, as in pl", "write it as year-month-day"),
    NeedsDayLength: ("set {}.hours_per_day", "give hours"),
}


@dataclass
class Remarks:
    """What is said of one table."""

    name: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(f"{self.name}: {text}")

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.name}: {text}")


class Source(NamedTuple):
    """Where a table came from."""

    key: str
    """The scenario key with its options."""
    place: Callable[[int | None, str | None], str]
    """Names the place of a row, of a field's column, or of one cell."""
    headers: Mapping[str, str] = {}
    """Each field's header. Orders typed in a scenario have none."""
    delimiter: str | None = None
    known_words: frozenset[str] = frozenset()
    """Those that are no surprise in a header."""
    sheet: str | None = None


class Table:
    """Cells by field, with None for a blank. Faults are gathered until `check` raises them all."""

    def __init__(
        self,
        source: Source,
        cells: dict[str, list[Any]],
        size: int,
        options: TableOptions,
        remarks: Remarks,
    ) -> None:
        self.source, self.cells, self.options, self.remarks = source, cells, options, remarks
        self.units: dict[str, list[Any]] = {}
        """For a field, the cells that give each row's unit."""
        self.by_header: dict[str, list[Any]] = {}
        self.unused: list[str] = []
        """The headers that neither a field nor an option accounts for."""
        self.carried: list[str] = []
        """The headers of the columns that results show as they are."""
        self.usual_date_order: str | None = None
        """The order to take where the table itself does not settle one."""
        self._column_causes: list[str] = []
        self._size, self._faults, self._broken = size, list[Fault](), set[int]()

    def __len__(self) -> int:
        return self._size

    @property
    def is_typed(self) -> bool:
        return not self.source.headers

    def column(self, field: str) -> list[Any]:
        return self.cells.get(field) or [None] * len(self)

    def distinct(self, field: str) -> list[Any]:
        return list(
            dict.fromkeys(
                cell for cell in self.cells.get(field, ()) if not isinstance(cell, _NOT_PLAIN)
            )
        )

    def warn_at(self, row: int | None, field: str | None, text: str) -> None:
        self.remarks.warnings.append(f"{self.source.place(row, field)}: {text}")

    def fault(self, row: int, field: str | None, cause: str) -> None:
        if row not in self._broken:
            self._faults.append(Fault(row, field, cause))

    def excuse(self, row: int, fields: Collection[str]) -> None:
        """These cells' values come from elsewhere, so their own faults do not matter."""
        self._faults = [
            fault
            for fault in self._faults
            if fault.of_column or fault.row != row or fault.field not in fields
        ]

    def column_fault(self, field: str, cause: str, row: int | None = None) -> None:
        """It is named at the column's first filled cell, unless `row` is given."""
        if row is None:
            row = next((at for at, cell in enumerate(self.column(field)) if cell is not None), 0)
        self._faults.append(Fault(row, field, cause, of_column=True))
        self._column_causes.append(cause)

    def break_row(self, row: int, cause: str) -> None:
        """Refuse a row whose cells may be in the wrong columns, so that they settle nothing."""
        self.fault(row, None, cause)
        self._broken.add(row)
        for cells in self.cells.values():
            cells[row] = None

    @property
    def faulty_rows(self) -> set[int]:
        return {fault.row for fault in self._faults}

    @property
    def has_column_fault(self) -> bool:
        return bool(self._column_causes)

    def has_fault(self, part_of_cause: str) -> bool:
        return any(part_of_cause in cause for cause in self._column_causes)

    def check(self, among: Iterable[int] | None = None) -> list[int]:
        """The rows to use. Faults in rows other than those `among` do not matter."""
        rows = set(range(len(self)) if among is None else among)
        faults = [fault for fault in self._faults if fault.of_column or fault.row in rows]
        if faults:
            report = FaultReport(faults, len(rows), self.source.place, self.remarks.name)
            skip = getattr(self.options, "skip_invalid", None)
            if not (skip and report.leaves_something):
                raise report.error(None if skip is None else f"{self.source.key}.skip_invalid")
            ids = [cell_text(cell) for cell in self.column("id")]
            self.remarks.warn(report.left_out(ids))
        return sorted(rows.difference(fault.row for fault in faults))

    def require(self, field: str) -> None:
        for row, cell in enumerate(self.column(field)):
            if cell is None:
                self.fault(row, field, f"{field} is blank")

    def refuse_repeats(self, ids: Iterable[str | None], remedy: str = "") -> None:
        first_seen: dict[str | None, int] = {}
        for row, name in enumerate(ids):
            if name is not None and (first := first_seen.setdefault(name, row)) != row:
                earlier = self.source.place(first, None).removeprefix(f"{self.remarks.name}, ")
                self.fault(
                    row, "id", f"the id {quoted(name)} is repeated; it is also in {earlier}{remedy}"
                )
                remedy = ""

    def texts(self, field: str) -> list[str | None]:
        def read(cell: Any) -> str | None:
            if isinstance(cell, str) and self.source.delimiter:
                cell = unguarded(cell)
            return parse_text(cell.shown if isinstance(cell, Formatted) else cell) or None

        return self.read(field, read)

    def numbers(self, field: str, parse: Callable[..., float]) -> list[float | None]:
        """`parse` takes a cell and its decimal mark."""
        decimal = self.decimal_for(field)
        return self.read(field, lambda cell: parse(cell, decimal(cell)))

    def read(
        self, field: str, read: Callable[..., Value], beside: Sequence[Any] | None = None
    ) -> list[Value | None]:
        """`read` takes a cell, and the one `beside` it if those are given."""
        if field not in self.cells:
            return [None] * len(self)
        values: list[Value | None] = []
        unsettled = False
        read_text = cache(read)  # columns repeat themselves
        for row, cell in enumerate(self.column(field)):
            values.append(None)
            try:
                if isinstance(cell, Unreadable):
                    raise ValueError(cell.cause)
                if cell is not None:
                    how = read_text if type(cell) in (str, float) else read
                    values[row] = how(cell) if beside is None else how(cell, beside[row])
            except ValueError as error:
                if type(error) not in _REMEDIES:
                    self.fault(row, field, str(error))
                elif not unsettled:
                    remedy = _REMEDIES[type(error)][self.is_typed].format(self.source.key)
                    self.column_fault(field, f"{error}; {remedy}", row)
                    unsettled = True
        return values

    def clues(self, clue: Callable[[str], str | None]) -> set[str | None]:
        """What the text cells of all columns of numbers and dates give away."""
        fields = self.cells.keys() - set(_TEXT_FIELDS)
        return {
            clue(cell) for field in fields for cell in self.distinct(field) if isinstance(cell, str)
        } - {None}

    def decimal_for(self, field: str) -> Callable[[Any], str | None]:
        if self.is_typed:
            return yaml_decimal
        mark: str | None = self.options.decimal
        if mark is None:
            cells = [
                cell
                for cell in self.distinct(field)
                if isinstance(cell, str) and ("." in cell or "," in cell)
            ]
            marks = set(map(_decimal_clue, cells)) - {None}
            if cells and not marks:
                marks = self.clues(_decimal_clue)
                if (
                    not marks
                    and self.source.delimiter == ","
                    and not any("," in cell for cell in cells)
                ):
                    marks = {"."}
                    self.remarks.note(
                        f'"." in {field} is read as a decimal point;'
                        f" if it marks thousands, set {self.source.key}.decimal"
                    )
            mark = only(marks)
        return lambda cell: mark


def unguarded(text: str) -> str:
    if _GUARDED_FORMULA.match(text):  # as dueline writes it, to keep it text in Excel
        return text[1:]
    formula = _TEXT_FORMULA.fullmatch(text)  # as ERPs do, to keep leading zeros
    return formula[1] if formula else text


def only(clues: set[str | None]) -> str | None:
    return next(iter(clues)) if len(clues) == 1 else None


def _decimal_clue(cell: str) -> str | None:
    mark = decimal_mark_in(cell)
    return None if mark is None or looks_like_date(cell) else mark
