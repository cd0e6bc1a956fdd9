"""The rows of a CSV, TSV or xlsx file."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, time, timedelta
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from scenarios.encoding import decode, read_bytes
from scenarios.limits import LONGEST_LINE, MOST_CELLS, MOST_COLUMNS, MOST_ROWS, MOST_UNPACKED_BYTES
from scheduler.errors import InputError

Rows = Iterator[tuple[int, Sequence[Any]]]
"""Each row's number, as a spreadsheet shows it, and its cells."""

_DELIMITERS = ",;\t|"
_LINE = re.compile(r"[^\r\n]*(?:\r+\n|\r|\n)|[^\r\n]+")
_ONLY_ZEROS = re.compile(r"0+(?:\.(0+))?")
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)


class Sheet(NamedTuple):
    """One way to read a file: a worksheet, or the text split at one delimiter."""

    rows: Callable[[], Rows]
    name: str | None = None
    delimiter: str | None = None
    hidden: bool = False


class Unreadable(NamedTuple):
    """A cell with no value to read."""

    cause: str


class Padded(float):
    """A number whose cell format shows it otherwise, as 007 or 1.10."""

    shown: str


def open_sheets(path: Path, encoding: str | None, key: str) -> tuple[list[Sheet], list[str]]:
    """The ways to read a file, and notes. `key` is the scenario key that holds its options."""
    content = read_bytes(path)
    if content.startswith(_OLD_EXCEL):
        raise InputError(
            f"{path}: this is an old or password-protected workbook; save it as xlsx or CSV"
        )
    if content.startswith(_ZIP):
        return _worksheets(content, path), []
    text, notes = decode(content, path, encoding, f"set {key}.encoding")
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
        raise InputError(f"{path}: the file is over the limit of {MOST_ROWS:,} rows")
    return [
        Sheet(partial(_text_rows, text, mark, path), delimiter=mark) for mark in _DELIMITERS
    ], notes


def _text_rows(text: str, delimiter: str, path: Path) -> Rows:
    def lines() -> Iterator[str]:
        for line in _LINE.finditer(text):
            if line.end() - line.start() > LONGEST_LINE:
                raise csv.Error(f"the line is over the limit of {LONGEST_LINE:,} characters")
            yield line[0]
        yield ""  # only an open quote takes this in

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    number, held = 0, None
    try:
        for number, cells in enumerate(reader):
            if held is not None:
                yield number, held
            held = cells
    except csv.Error as error:
        raise InputError(f"{path}, row {number + 1 + (held is not None)}: {error}") from None
    if held:
        raise InputError(f'{path}, row {number + 1}: a quote (") is opened and never closed')


def _worksheets(content: bytes, path: Path) -> list[Sheet]:
    import openpyxl

    @cache
    def workbook(stored_values: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that we skip
            return openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=stored_values, keep_links=False
            )

    def rows(name: str) -> Rows:
        try:
            yield from _worksheet_rows(lambda stored: workbook(stored)[name], path)
        except InputError:
            raise
        except Exception as error:
            raise damaged(error) from None

    def damaged(error: Exception) -> InputError:  # which can take almost any form in openpyxl
        return InputError(f"{path}: this is not a readable xlsx workbook ({str(error)[:100]})")

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked <= MOST_UNPACKED_BYTES:
            return [
                Sheet(
                    partial(rows, sheet.title), sheet.title, hidden=sheet.sheet_state != "visible"
                )
                for sheet in workbook(False).worksheets
            ]
    except Exception as error:
        raise damaged(error) from None
    raise InputError(f"{path}: it unpacks to more than the limit of {MOST_UNPACKED_BYTES >> 20} MB")


def _worksheet_rows(worksheet: Callable[[bool], Any], path: Path) -> Rows:
    """Formulas and their stored values take a pass each; the second runs only if needed."""

    def numbered(stored_values: bool) -> Iterator[tuple[int, Any]]:
        sheet = worksheet(stored_values)
        sheet.reset_dimensions()  # many programs write them wrong
        yield from enumerate(sheet.iter_rows(), 1)

    stored_rows, seen = numbered(True), 0
    for number, cells in numbered(False):
        seen += len(cells)
        if seen > MOST_CELLS or number > MOST_ROWS:
            raise InputError(
                f"{path}: a sheet is over the limit of {MOST_CELLS:,} cells or {MOST_ROWS:,} rows"
            )
        values = [_value(cell) for cell in cells[:MOST_COLUMNS]]
        if formulas := [at for at in range(len(values)) if cells[at].data_type == "f"]:
            stored = next(row for at, row in stored_rows if at == number)
            for at in formulas:
                values[at] = _value(stored[at])
                if values[at] is None and stored[at].data_type != "str":
                    values[at] = Unreadable(
                        "the formula has no stored value; open the workbook and save it"
                    )
        yield number, values


def _value(cell: Any) -> Any:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"the cell holds the error {value}")
    if isinstance(value, datetime):
        if value - _EXCEL_DAY_ZERO < timedelta(days=60):  # a duration shown as h:mm
            return value - _EXCEL_DAY_ZERO
        if value.time() == time() and "h" not in cell.number_format.lower():
            return value.date()
    elif cell.data_type == "n" and value and (zeros := _ONLY_ZEROS.fullmatch(cell.number_format)):
        padded = Padded(value)
        padded.shown = f"{value:0{len(zeros[0])}.{len(zeros[1] or '')}f}"
        if float(padded.shown) == value and not (zeros[1] and padded.is_integer()):
            return padded
    return value
