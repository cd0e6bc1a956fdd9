"""A table on a worksheet, set up to print."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from reports.record import RunRecord
from reports.words.formats import dates, iso, nearest_minute
from scheduler.arrays import Floats

TEXT, WHOLE, NUMBER, SHARE, DATE = "@", "0", "#,##0.00", "0%", "ddd dd mmm yyyy hh:mm"
EXACT = "0.000000000"

_WIDTHS = {WHOLE: 6, NUMBER: 13, SHARE: 10, DATE: 23, EXACT: 20}
_WIDEST_TEXT = 40
_A4 = 9
_LINE_HEIGHT = 15


class Column(NamedTuple):
    title: str
    values: Sequence[Any]
    number_format: str
    printed: bool = True
    hidden: bool = False
    width: int = 0
    """In characters; by default, as its values need."""


class Interlude(NamedTuple):
    """A row between the table's own: a heading, or a lesser step. Its text spans the table."""

    text: str
    is_heading: bool = False


def times_column(record: RunRecord, title: str, hours: Floats, closing: bool = True) -> Column:
    if record.calendar is None:
        return Column(title, hours.tolist(), NUMBER)
    return Column(title, list(map(nearest_minute, dates(hours, record.calendar, closing))), DATE)


def add_table(
    book: Any,
    name: str,
    title: str,
    columns: list[Column],
    interludes: Mapping[int, Sequence[Interlude]] | None = None,
) -> None:
    """`interludes` go before the rows that they are keyed by."""
    sheet, size = book.add_worksheet(name), len(columns[0].values)
    printed = sum(column.printed for column in columns)
    plain = {"valign": "vcenter", "indent": 1, "align": "left"}
    looks = {
        True: book.add_format(plain | {"bold": True, "bg_color": "#D5DFEA", "top": 1}),
        False: book.add_format(plain | {"italic": True, "indent": 4, "bg_color": "#F6F1E4"}),
    }
    rows, row = [], 0
    for at in range(size):
        for text, is_heading in (interludes or {}).get(at, ()):
            row += 1
            sheet.merge_range(row, 0, row, printed - 1, "", looks[is_heading])
            sheet.write_string(row, 0, text, looks[is_heading])
        rows.append(row := row + 1)

    for at, column in enumerate(columns):
        is_text = column.number_format == TEXT
        look = plain | {
            "align": "left" if column.number_format in (TEXT, WHOLE) else "right",
            "text_wrap": is_text,
        }
        header = book.add_format(
            look | {"bold": True, "text_wrap": True, "bottom": 2, "bg_color": "#E8EEF4"}
        )
        cell = book.add_format(
            look | {"num_format": column.number_format, "bottom": 1, "bottom_color": "#C8CED4"}
        )
        width = column.width or _width(column)
        sheet.set_column(at, at, width, None, {"hidden": column.hidden})
        sheet.write_string(0, at, column.title, header)
        for row, value in zip(rows, column.values, strict=True):
            _write(sheet, (row, at), value, cell)

    sheet.set_paper(_A4)
    sheet.set_landscape()
    sheet.set_margins(0.4, 0.4)
    sheet.print_area(0, 0, max(rows, default=0), printed - 1)
    sheet.fit_to_pages(1, 0)
    sheet.set_header("&L" + title[:100].replace("&", "&&") + f"&R{name}")
    sheet.set_footer("&R&P / &N")
    sheet.repeat_rows(0)
    sheet.freeze_panes(1, 0)
    sheet.set_row(0, 2 * _LINE_HEIGHT + 2)


def _width(column: Column) -> int:
    if column.number_format != TEXT:
        return _WIDTHS[column.number_format] + 1
    texts = (*column.title.split(), *filter(None, column.values))
    longest = max(
        (len(text) + sum(letter > "\u2e7f" for letter in text) for text in set(texts)), default=0
    )
    return min(longest + 4, _WIDEST_TEXT)


def _write(sheet: Any, place: tuple[int, int], value: Any, look: Any) -> None:
    if isinstance(value, datetime):
        # Excel has no time zones, so the second of a repeated hour goes as text with its offset.
        if value.fold:
            sheet.write_string(*place, iso(value), look)
        else:
            sheet.write_datetime(*place, value.replace(tzinfo=None), look)
    elif isinstance(value, str):
        sheet.write_string(*place, value, look)
    elif value is None or value != value:
        sheet.write_blank(*place, None, look)
    else:
        sheet.write_number(*place, value, look)
