"""A table's cells by field, and its faults. A whole column settles what one cell leaves open."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar

from scenarios.calendar.working_time import NeedsTimezone
from scenarios.keys.table_options import TableOptions
from scenarios.keys.value_fixes import fixes_in_place
from scenarios.keys.value_types import yaml_decimal
from scenarios.tables.ambiguities import AMBIGUITIES, way_to_settle
from scenarios.tables.faults import Fault, FaultReport
from scenarios.tables.fixes import TableSettings
from scenarios.tables.formats.cells import Formatted, Unreadable, cell_text
from scenarios.tables.layouts import TEXT_FIELDS
from scenarios.tables.remarks import Remarks
from scenarios.values.dates import looks_like_date
from scenarios.values.invalid import InvalidValue, as_invalid
from scenarios.values.numbers import decimal_mark_in
from scenarios.values.text import parse_text
from scheduler.messages import NOWHERE, Fix, Message, Place, Words, phrase, quoted

Value = TypeVar("Value")

_NOT_PLAIN = (dict, list, type(None))
_GUARDED_FORMULA = re.compile(r"'+[=+\-@]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


class Source(NamedTuple):
    """Where a table came from."""

    key: str
    """The scenario key with its options."""
    place: Callable[[int | None, str | None], Place]
    """Gives the place of a row, of a field's column, or of one cell."""
    headers: Mapping[str, str] = {}
    """Each field's header. Orders typed in a scenario have none."""
    delimiter: str | None = None
    known_words: frozenset[str] = frozenset()
    """The words of fields' names, which are not taken for unknown units in a header."""
    sheet: str | None = None


class Table:
    """A table's cells by field, with None for a blank, and the methods that read them.

    Reading a bad cell records a fault and gives None. `check` then raises all the faults together.
    Rows count from 0, whatever their numbers in the file.
    """

    def __init__(
        self,
        source: Source,
        cells: dict[str, list[Any]],
        size: int,
        options: TableOptions,
        remarks: Remarks,
    ) -> None:
        self.source, self.cells, self.options, self.remarks = source, cells, options, remarks
        self.settings = TableSettings(source.key, options)
        self.units: dict[str, list[Any]] = {}
        """For a field, the cells that give each row's unit."""
        self.by_header: dict[str, list[Any]] = {}
        self.unused: list[str] = []
        """The headers that neither a field nor an option accounts for."""
        self.carried: list[str] = []
        """The headers of the columns that results show as they are."""
        self.usual_date_order: str | None = None
        """The order to take where the table itself does not settle one."""
        self._size = size
        self._faults: list[Fault] = []
        self._broken: set[int] = set()

    def __len__(self) -> int:
        return self._size

    @property
    def is_typed(self) -> bool:
        """Whether its rows are typed in the scenario, rather than read from a file."""
        return not self.source.headers

    def column(self, field: str) -> list[Any]:
        return self.cells.get(field) or [None] * len(self)

    def distinct(self, field: str) -> list[Any]:
        """A field's filled cells, each once."""
        return list(
            dict.fromkeys(
                cell for cell in self.cells.get(field, ()) if not isinstance(cell, _NOT_PLAIN)
            )
        )

    def place(self, row: int, field: str | None) -> Place:
        """The place of a row or of one cell, with the id of the order that stands there."""
        place, ids = self.source.place(row, field), self.cells.get("id")
        if ids and not isinstance(ids[row], _NOT_PLAIN):
            return place._replace(order=unguarded(cell_text(ids[row])) or None)
        return place

    def doubt_column(
        self, field: str, code: str, cause: Words, advice: Words, candidates: Sequence[Fix]
    ) -> None:
        """Warn that a field's column may be misread."""
        self.remarks.warn(code, cause, advice, candidates, at=self.source.place(None, field))

    def fault(
        self,
        row: int,
        field: str | None,
        code: str,
        cause: Words,
        advice: Words = "",
        candidates: Sequence[Fix] = (),
    ) -> None:
        """Record a fault in one cell, or with no field, in a whole row."""
        if row not in self._broken:
            message = Message(code, self.place(row, field), cause, advice, candidates)
            self._faults.append(Fault(row, field, message))

    def excuse(self, row: int, fields: Collection[str]) -> None:
        """Drop the faults of cells whose values come from elsewhere."""
        self._faults = [
            fault
            for fault in self._faults
            if fault.of_column or fault.row != row or fault.field not in fields
        ]

    def excuse_column(self, field: str) -> None:
        """Drop the faults of a field whose values are not used."""
        self._faults = [fault for fault in self._faults if fault.field != field]

    def column_fault(
        self,
        field: str,
        code: str,
        cause: Words,
        advice: Words,
        candidates: Sequence[Fix],
        row: int | None = None,
    ) -> None:
        """Record a fault of a whole column, at `row` or else at its first filled cell."""
        if row is None:
            row = next((at for at, cell in enumerate(self.column(field)) if cell is not None), 0)
        message = Message(code, self.source.place(row, field), cause, advice, candidates)
        self._faults.append(Fault(row, field, message, of_column=True))

    def break_row(self, row: int, error: InvalidValue) -> None:
        """Record a row's fault and blank it, so that it is no evidence for how columns are read."""
        self.fault(row, None, error.code, error.cause, error.advice)
        self._broken.add(row)
        for cells in self.cells.values():
            cells[row] = None

    @property
    def faulty_rows(self) -> set[int]:
        return {fault.row for fault in self._faults}

    @property
    def column_faults(self) -> set[str]:
        """The codes of the faults that whole columns have."""
        return {fault.message.code for fault in self._faults if fault.of_column}

    def scratch_copy(self) -> "Table":
        """Make a copy for trial readings, whose faults and remarks are thrown away."""
        scratch = Table(self.source, self.cells, len(self), self.options, Remarks(NOWHERE))
        scratch.units, scratch.usual_date_order = self.units, self.usual_date_order
        return scratch

    def with_columns(self, *headers: str) -> "Table":
        """A scratch copy in which any columns with these very headers are fields of that name."""
        found = [header for header in headers if header in self.by_header]
        scratch = self.scratch_copy()
        scratch.cells = self.cells | {header: self.by_header[header] for header in found}
        named = {**self.source.headers, **{header: header for header in found}}
        scratch.source = self.source._replace(headers=named)
        return scratch

    def check(self, among: Iterable[int] | None = None) -> list[int]:
        """Raise the faults so far, or return the rows to use. Only the rows `among` count."""
        rows = set(range(len(self)) if among is None else among)
        faults = [fault for fault in self._faults if fault.of_column or fault.row in rows]
        if faults:
            report, key = FaultReport(faults, len(rows)), f"{self.source.key}.skip_invalid"
            skip = getattr(self.options, "skip_invalid", None)
            if not (skip and report.leaves_something):
                raise report.error(None if skip is None else key)
            self.remarks.warn("rows_left_out", report.left_out(key))
        return sorted(rows.difference(fault.row for fault in faults))

    def require(self, field: str) -> None:
        """Record a fault for each row in which a field is blank."""
        for row, cell in enumerate(self.column(field)):
            if cell is None:
                self.fault(row, field, "blank_value", phrase("`{field}` is blank", field=field))

    def refuse_repeats(
        self, ids: Iterable[str | None], advice: Words = "", candidates: Sequence[Fix] = ()
    ) -> None:
        """Record a fault for each row whose id an earlier one has. The first gets the advice."""
        first_seen: dict[str | None, int] = {}
        for row, name in enumerate(ids):
            if name is not None and (first := first_seen.setdefault(name, row)) != row:
                earlier = self.source.place(first, None).within_file
                cause = f"the id {quoted(name)} is repeated; it is also in {earlier}"
                self.fault(row, "id", "repeated_id", cause, advice, candidates)
                advice = ""

    def texts(self, field: str) -> list[str | None]:
        """A field's cells as names."""

        def read(cell: Any) -> str | None:
            if isinstance(cell, str) and self.source.delimiter:
                cell = unguarded(cell)
            return parse_text(cell.shown if isinstance(cell, Formatted) else cell) or None

        return self.read(field, read)

    def numbers(self, field: str, parse: Callable[..., float]) -> list[float | None]:
        """A field's cells as numbers. `parse` takes a cell and its decimal mark."""
        decimal = self.decimal_for(field)
        return self.read(field, lambda cell: parse(cell, decimal(cell)))

    def read(
        self, field: str, read: Callable[..., Value], beside: Sequence[Any] | None = None
    ) -> list[Value | None]:
        """A field's values, with None for a blank and for a cell whose fault is recorded.

        `read` takes a cell, and the one `beside` it if those are given.
        """
        if field not in self.cells:
            return [None] * len(self)
        values: list[Value | None] = []
        ambiguities: set[str] = set()
        read_text = cache(read)  # columns repeat themselves
        for row, cell in enumerate(self.column(field)):
            values.append(None)
            try:
                if isinstance(cell, Unreadable):
                    raise InvalidValue("unreadable_cell", cell.cause)
                if cell is not None:
                    reader = read_text if type(cell) in (str, float) else read
                    values[row] = reader(cell) if beside is None else reader(cell, beside[row])
            except ValueError as error:
                self._record(row, field, as_invalid(error), ambiguities)
        return values

    def _record(self, row: int, field: str, error: InvalidValue, ambiguities: set[str]) -> None:
        """Record a cell's error. An ambiguity is the whole column's, and is told only once."""
        if self.is_typed and not isinstance(error, NeedsTimezone):
            fixes = fixes_in_place(error, str(self.source.place(row, field).key))
            self.fault(row, field, error.code, error.cause, error.advice, fixes)
        elif not isinstance(error, AMBIGUITIES):
            self.fault(row, field, error.code, error.cause, error.advice)
        elif error.code not in ambiguities:
            ambiguities.add(error.code)
            column = self.column(field)
            advice, fixes = way_to_settle(
                error, column[row], column, self.source.delimiter, self.settings
            )
            self.column_fault(field, error.code, error.cause, advice, fixes, row)

    def clues(self, clue: Callable[[str], str | None]) -> set[str | None]:
        """Collect what `clue` finds in the text cells of all columns of numbers and dates."""
        fields = self.cells.keys() - set(TEXT_FIELDS)
        return {
            clue(cell) for field in fields for cell in self.distinct(field) if isinstance(cell, str)
        } - {None}

    def decimal_for(self, field: str) -> Callable[[Any], str | None]:
        """A function that gives the decimal mark of a field's cell, or None if it is unsettled."""
        if self.is_typed:
            return yaml_decimal
        mark = self.options.decimal or self._inferred_decimal(field)
        return lambda cell: mark

    def _inferred_decimal(self, field: str) -> str | None:
        """The mark that the column gives away, or else the other columns, or else the delimiter."""
        texts = (cell for cell in self.distinct(field) if isinstance(cell, str))
        cells = [cell for cell in texts if "." in cell or "," in cell]
        if not cells:
            return None
        marks = set(map(_decimal_clue, cells)) - {None} or self.clues(_decimal_clue)
        if not marks and self.source.delimiter == "," and not any("," in cell for cell in cells):
            self.remarks.note(
                "decimal_inferred",
                phrase('"." in `{field}` is read as a decimal point', field=field),
                self.settings.phrase("if it marks thousands, set `{table}.decimal`"),
            )
            return "."
        return only(marks)


def unguarded(text: str) -> str:
    """A CSV cell's text without the marks that keep a spreadsheet from interpreting it."""
    if _GUARDED_FORMULA.match(text):  # as dueline writes it, to keep it text in Excel
        return text[1:]
    formula = _TEXT_FORMULA.fullmatch(text)  # as ERPs do, to keep leading zeros
    return formula[1] if formula else text


def only(clues: set[str | None]) -> str | None:
    """What the clues say, if they all say the same."""
    return next(iter(clues)) if len(clues) == 1 else None


def _decimal_clue(cell: str) -> str | None:
    mark = decimal_mark_in(cell)
    return None if mark is None or looks_like_date(cell) else mark
