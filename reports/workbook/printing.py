"""A table on a worksheet, set up to print."""

import math
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from reports.record import RunRecord
from reports.words.formats import dates, iso, nearest_minute
from reports.words.labels import display_width
from reports.words.order_dates import OrderTimes, due_times
from scheduler.arrays import Floats

# Excel's number formats.
TEXT = "@"
WHOLE = "0"
NUMBER = "#,##0.00"
SHARE = "0%"
FINE_SHARE = "0.0%"
DATE = "ddd dd mmm yyyy hh:mm"
DAY = "ddd dd mmm yyyy"
EXACT = "0.000000000"
_END_OF_DAY = 'ddd dd mmm yyyy "24:00"'

_WIDTHS = {WHOLE: 6, NUMBER: 13, SHARE: 10, FINE_SHARE: 11, DATE: 23, EXACT: 20}
_WIDEST_TEXT = 40
_A4 = 9  # Excel's code for the paper size
_LINE_HEIGHT = 15


class SheetColumn(NamedTuple):
    """One column of a worksheet. Columns that are not printed must follow those that are."""

    title: str
    values: Sequence[Any]
    number_format: str
    printed: bool = True
    hidden: bool = False
    width: int = 0
    """The width in characters, or 0 to fit the values."""


class Interlude(NamedTuple):
    """A row of text across the table, between its own rows: a shift's heading, or a changeover."""

    text: str
    is_heading: bool = False


def times_column(record: RunRecord, title: str, hours: Floats, closing: bool = True) -> SheetColumn:
    """A column of moments: dates if there is a calendar, else hours."""
    if record.calendar is None:
        return SheetColumn(title, hours.tolist(), NUMBER)
    return SheetColumn(
        title, list(map(nearest_minute, dates(hours, record.calendar, closing))), DATE
    )


def reported_column(title: str, times: OrderTimes) -> SheetColumn:
    """Like `times_column`, for times that the floor may have reported."""
    if not times.dates:
        return SheetColumn(title, times.hours.tolist(), NUMBER)
    return SheetColumn(title, list(map(nearest_minute, times.dates)), DATE)


class _EndOfDay(NamedTuple):
    """A day's 24:00. Excel has no such time, so its last second is formatted to read so."""

    last_second: datetime


def due_column(record: RunRecord) -> SheetColumn:
    """The column of each position's due time."""
    due = due_times(record)
    if record.calendar is None:
        return SheetColumn("Due", due.hours.tolist(), NUMBER)
    cells = [
        _EndOfDay(day.replace(second=59))
        if (day := due.day_ended_by(when))
        else nearest_minute(when)
        for when in due.dates
    ]
    return SheetColumn("Due", cells, DATE)


def add_table(
    book: Any,
    name: str,
    title: str,
    columns: list[SheetColumn],
    interludes: Mapping[int, Sequence[Interlude]] | None = None,
) -> None:
    """Add a worksheet called `name` that prints the table on landscape A4, under `title`.

    `interludes` maps the index of a row to the interludes that go before it. Those for the index
    after the last row end the table.
    """
    sheet = book.add_worksheet(name)
    printed = sum(column.printed for column in columns)
    plain = {"valign": "vcenter", "indent": 1, "align": "left"}
    heading = book.add_format(plain | {"bold": True, "bg_color": "#D5DFEA", "top": 1})
    step = book.add_format(plain | {"italic": True, "indent": 4, "bg_color": "#F6F1E4"})
    rows = []  # where each of the table's own rows goes on the sheet
    row, count = 0, len(columns[0].values)
    for at in range(count + 1):
        for text, is_heading in (interludes or {}).get(at, ()):
            row += 1
            banner = heading if is_heading else step
            sheet.merge_range(row, 0, row, printed - 1, "", banner)
            sheet.write_string(row, 0, text, banner)
        if at < count:
            row += 1
            rows.append(row)
    last_row = row

    for at, column in enumerate(columns):
        is_text = column.number_format == TEXT
        look = plain | {
            "align": "left" if column.number_format in (TEXT, WHOLE) else "right",
            "text_wrap": is_text,
        }
        header = book.add_format(
            look | {"bold": True, "text_wrap": True, "bottom": 2, "bg_color": "#E8EEF4"}
        )
        look |= {"bottom": 1, "bottom_color": "#C8CED4"}
        cell = book.add_format(look | {"num_format": column.number_format})
        end_of_day = book.add_format(look | {"num_format": _END_OF_DAY})
        width = column.width or _width(column)
        sheet.set_column(at, at, width, None, {"hidden": column.hidden})
        sheet.write_string(0, at, column.title, header)
        for row, value in zip(rows, column.values, strict=True):
            if isinstance(value, _EndOfDay):
                _write(sheet, (row, at), value.last_second, end_of_day)
            else:
                _write(sheet, (row, at), value, cell)

    sheet.set_paper(_A4)
    sheet.set_landscape()
    sheet.set_margins(0.4, 0.4)
    sheet.print_area(0, 0, last_row, printed - 1)
    sheet.fit_to_pages(1, 0)
    sheet.set_header("&L" + title[:100].replace("&", "&&") + f"&R{name}")
    sheet.set_footer("&R&P / &N")
    sheet.repeat_rows(0)
    sheet.freeze_panes(1, 0)
    sheet.set_row(0, 2 * _LINE_HEIGHT + 2)


def _width(column: SheetColumn) -> int:
    if column.number_format != TEXT:
        return _WIDTHS[column.number_format] + 1
    texts = (*column.title.split(), *filter(None, column.values))
    longest = max(map(display_width, set(texts)), default=0)
    return min(longest + 4, _WIDEST_TEXT)


def _write(sheet: Any, place: tuple[int, int], value: Any, look: Any) -> None:
    """Write one cell by the type of its value, so that text is never taken for a formula."""
    if isinstance(value, datetime):
        # Excel has no time zones, so the second of a repeated hour goes as text with its offset.
        if value.fold:
            sheet.write_string(*place, iso(value), look)
        else:
            sheet.write_datetime(*place, value.replace(tzinfo=None), look)
    elif isinstance(value, date):
        sheet.write_datetime(*place, value, look)
    elif isinstance(value, str):
        sheet.write_string(*place, value, look)
    elif value is None or math.isnan(value):
        sheet.write_blank(*place, None, look)
    else:
        sheet.write_number(*place, value, look)
