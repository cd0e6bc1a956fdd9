"""Cells as a spreadsheet shows them, and the sheets that hold them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from scenarios.limits import MOST_CELLS, MOST_ROWS
from scenarios.values.text import readable
from scheduler.errors import refusal
from scheduler.messages import Place

Rows = Iterator[tuple[int, Sequence[Any]]]
"""Each row's number, as a spreadsheet shows it, and its cells."""

_ONLY_ZEROS = re.compile(r"0+(?:\.(0+))?")
_DAY_ZERO = {False: datetime(1899, 12, 30), True: datetime(1904, 1, 1)}
_FIRST_DATE = 60
"""A smaller day number is a duration, whatever its format."""


class Unreadable(NamedTuple):
    """A cell with no value to read."""

    cause: str


NO_STORED_VALUE = Unreadable("the formula has no stored value; open the workbook and save it")
NOT_CALCULATED = Unreadable(
    "the workbook asks to be recalculated, and its formulas hold 0 until then; open it and save it"
)


class Formatted(float):
    """A number whose format says more: that it is 007 or 1.10, or that it is in % or min."""

    shown: str
    suffix: str = ""


@dataclass
class SheetCells:
    """A worksheet's cells, with its hidden rows and merged cells.

    Indices count from 0. The row numbers in `hidden` and `merged` count from 1.
    """

    cells: list[list[Any]]
    hidden: set[int] = field(default_factory=set)
    """The numbers of hidden rows."""
    merged: set[tuple[int, int]] = field(default_factory=set)
    """The row number and the column of each cell that takes its value from the one above."""

    def merge_down(self, first: int, last: int, column: int) -> None:
        """Copy a merged cell's value down its first column. Across a row it is only a heading."""
        if first < len(self.cells) and column < len(self.cells[first]):
            for row in range(first + 1, min(last + 1, len(self.cells))):
                if (row + 1, column) in self.merged:
                    return
                self.cells[row] += [None] * (column + 1 - len(self.cells[row]))
                self.cells[row][column] = self.cells[first][column]
                self.merged.add((row + 1, column))


class Sheet(NamedTuple):
    """One way to read a file: a worksheet, or the text split at one delimiter."""

    rows: Callable[[], Rows]
    name: str | None = None
    delimiter: str | None = None
    hidden: bool = False
    content: Callable[[], SheetCells] = lambda: SheetCells([])


def worksheet(name: str, hidden: bool, load: Callable[[], SheetCells]) -> Sheet:
    """Make a sheet whose cells are loaded once, when they are first needed."""
    content = cache(load)
    return Sheet(lambda: enumerate(content().cells, 1), name, hidden=hidden, content=content)


def check_size(path: Path, rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        cause = f"a sheet is over the limit of {MOST_CELLS:,} cells or {MOST_ROWS:,} rows"
        raise refusal("over_limit", Place(str(path)), cause)


def cell_text(cell: Any) -> str:
    """A cell as text: empty for a blank, and with no `.0` on a whole number."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Formatted):
        return cell.shown
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    return "" if cell is None or isinstance(cell, Unreadable) else str(cell)


def error_cell(error: str) -> Unreadable:
    return Unreadable(f"the cell holds the error {error}")


def formatted(number: float, shown: str, suffix: str = "") -> Formatted:
    cell = Formatted(number)
    cell.shown, cell.suffix = shown, suffix
    return cell


@cache
def number_reader(code: str, from_1904: bool) -> Callable[[float], Any] | None:
    """What an Excel number format makes of a number. None if it is just that number."""
    section = re.sub(r"\[(?![hms]+\]).*?\]|[_*].", "", code.split(";")[0], flags=re.IGNORECASE)
    suffix = "".join(map("".join, re.findall(r'"(.*?)"|\\(.)', section))).strip()
    symbols = re.sub(r'".*?"|\\.|general', "", section.lower())
    if re.search("[ydhms]", symbols):
        return lambda days: _moment(days, symbols, from_1904)
    if "%" in symbols:
        return lambda share: formatted(share, f"{100 * share:.12g}%", "%")
    if any(map(str.isalpha, suffix)):
        return lambda number: formatted(number, cell_text(number), suffix)
    zeros = _ONLY_ZEROS.fullmatch(symbols)
    return (lambda number: _padded(number, zeros)) if zeros and symbols != "0" else None


def _moment(days: float, symbols: str, from_1904: bool) -> Any:
    """Read Excel's number of days as the date, time of day or duration that its format shows."""
    try:
        length = timedelta(milliseconds=round(days * 86_400_000))
        if "[" in symbols or days < _FIRST_DATE:
            is_time_of_day = timedelta(0) <= length < timedelta(1) and "[" not in symbols
            return (datetime.min + length).time() if is_time_of_day else length
        when = _DAY_ZERO[from_1904] + length
    except (OverflowError, ValueError):
        return Unreadable(f"{readable(days)} is formatted as a date, and is past the last one")
    return when.date() if when.time() == time() and "h" not in symbols else when


def _padded(number: float, zeros: re.Match[str]) -> float:
    """Keep the zeros that a format like `000` or `0.00` shows, since an id may need them."""
    shown = f"{number:0{len(zeros[0])}.{len(zeros[1] or '')}f}"
    differs = number and float(shown) == number and not (zeros[1] and float(number).is_integer())
    return formatted(number, shown) if differs else number


def shown_text(cell: Any) -> str:
    """A cell as people read it: a date to the minute, and with no time at midnight."""
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    return cell_text(cell)
