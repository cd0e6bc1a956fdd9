"""results.xlsx: the schedule to print for the floor, then the orders and the findings."""

import io
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

from reports.data.frames import schedule_columns
from reports.record import RunRecord
from reports.words.findings import findings
from reports.words.formats import dates, iso, nearest_minute
from reports.words.tables import subtitle
from reports.words.warnings import run_warnings
from scheduler.problem import Floats

_TEXT, _WHOLE, _NUMBER, _SHARE, _DATE = "@", "0", "#,##0.00", "0%", "ddd dd mmm yyyy hh:mm"
_WIDTHS = {_WHOLE: 6, _NUMBER: 13, _SHARE: 10, _DATE: 23}
_WIDEST_TEXT = 45
_A4 = 9


class _Column(NamedTuple):
    title: str
    values: Sequence[Any]
    number_format: str
    hidden: bool = False


def write_workbook(record: RunRecord, path: Path) -> None:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _add_table(book, "Schedule", record.name, _schedule(record))
        if record.simulation:
            _add_table(book, "Orders", record.name, _orders(record))
        lines = [
            subtitle(record),
            *(f"Warning: {warning}" for warning in run_warnings(record)),
            *findings(record),
            *(found.message for found in record.violations),
        ]
        _add_table(book, "Summary", record.name, [_Column("Findings", lines, _TEXT)])
    path.write_bytes(content.getvalue())


def _times(record: RunRecord, title: str, hours: Floats, closing: bool = True) -> _Column:
    if record.calendar is None:
        return _Column(title, hours.tolist(), _NUMBER)
    return _Column(title, list(map(nearest_minute, dates(hours, record.calendar, closing))), _DATE)


def _schedule(record: RunRecord) -> list[_Column]:
    schedule, known = record.schedule, schedule_columns(record)
    columns = [
        _Column("#", known["position"].tolist(), _WHOLE),
        _Column("Order", schedule.ids, _TEXT),
    ]
    if any(known["family"]):
        columns.append(_Column("Family", known["family"], _TEXT))
    if known["changeover"].any():
        columns.append(_Column("Changeover (h)", known["changeover"].tolist(), _NUMBER))
    if (schedule.not_before != schedule.start).any():
        columns.append(_times(record, "Not before", schedule.not_before, closing=False))
    return [
        *columns,
        _times(record, "Start", schedule.start, closing=False),
        _times(record, "Finish", schedule.completion),
        _times(record, "Due", schedule.due),
        _Column("Processing (h)", schedule.processing.tolist(), _NUMBER),
        _Column("Exact start", schedule.start.tolist(), "0.000000000", hidden=True),
        _Column("Exact not before", schedule.not_before.tolist(), "0.000000000", hidden=True),
    ]


def _orders(record: RunRecord) -> list[_Column]:
    schedule, simulation = record.schedule, record.simulated
    columns = [
        _Column("Order", schedule.ids, _TEXT),
        _times(record, "Due", schedule.due),
        _times(record, "Planned finish", schedule.completion),
        _times(record, "Simulated finish", simulation.orders.completion),
        _Column("On time", simulation.orders.on_time.tolist(), _SHARE),
        _Column("Planned penalty", schedule.penalties.tolist(), _NUMBER),
        _Column("Simulated penalty", simulation.orders.penalty.tolist(), _NUMBER),
    ]
    if record.actuals:
        columns.append(
            _times(record, "Actual finish", record.actuals.completion[schedule.sequence])
        )
        columns.append(
            _Column("Actual penalty", record.actuals.penalties[schedule.sequence].tolist(), _NUMBER)
        )
    return columns


def _add_table(book: Any, name: str, title: str, columns: list[_Column]) -> None:
    sheet = book.add_worksheet(name)
    sheet.set_paper(_A4)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_header("&L" + title[:100].replace("&", "&&") + f"&R{name}")
    sheet.set_footer("&R&P / &N")
    sheet.repeat_rows(0)
    sheet.freeze_panes(1, 0)
    sheet.set_row(0, 32)
    for at, (heading, values, number_format, hidden) in enumerate(columns):
        is_text = number_format == _TEXT
        look = {
            "align": "left" if is_text else "right",
            "valign": "vcenter",
            "text_wrap": is_text,
            "indent": 1,
        }
        header = book.add_format(
            look | {"bold": True, "text_wrap": True, "bottom": 2, "bg_color": "#E8EEF4"}
        )
        cell = book.add_format(
            look | {"num_format": number_format, "bottom": 1, "bottom_color": "#C8CED4"}
        )
        width = (
            20
            if hidden
            else _WIDTHS.get(number_format)
            or 5 + max(len(text or "") for text in (heading, *values))
        )
        sheet.set_column(
            at,
            at,
            120 if len(columns) == 1 else min(width, _WIDEST_TEXT) + 1,
            None,
            {"hidden": hidden},
        )
        sheet.write_string(0, at, heading, header)
        for row, value in enumerate(values, 1):
            _write(sheet, (row, at), value, cell)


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
