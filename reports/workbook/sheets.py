"""results.xlsx: the schedule to print for the floor, then the orders and the findings."""

import io
from pathlib import Path

import xlsxwriter

from reports.record import RunRecord
from reports.words.choices import rejection_sentence
from reports.words.findings import findings
from reports.words.order_dates import actual_completions, completions
from reports.words.reasons import why_late
from reports.words.suggestions import suggestions
from reports.words.tables import subtitle
from reports.words.warnings import run_warnings
from reports.workbook.dispatch import dispatch_columns, dispatch_interludes
from reports.workbook.printing import (
    NUMBER,
    SHARE,
    TEXT,
    SheetColumn,
    add_table,
    due_column,
    reported_column,
    times_column,
)


def write_workbook(record: RunRecord, path: Path) -> None:
    """Write a run's workbook. A sheet that would have nothing to say is left out."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        add_table(
            book, "Schedule", record.name, dispatch_columns(record), dispatch_interludes(record)
        )
        if record.simulation:
            add_table(book, "Orders", record.name, _orders(record))
        if why := why_late(record):
            names = [record.schedule.ids[position] for position in why]
            add_table(
                book, "Late orders", record.name, _sentences(names, "Why", list(why.values()))
            )
        if rejected := record.schedule.rejected.tolist():
            names = [record.schedule.problem.orders.ids[order] for order in rejected]
            said = [rejection_sentence(record, order) for order in rejected]
            add_table(book, "Left out", record.name, _sentences(names, "Why", said))
        lines = [
            subtitle(record),
            *(f"Warning: {warning.text}" for warning in run_warnings(record)),
            *findings(record),
            *(suggestion.text for suggestion in suggestions(record)),
            *(found.message for found in record.violations),
        ]
        add_table(book, "Summary", record.name, [SheetColumn("Findings", lines, TEXT, width=120)])
    path.write_bytes(content.getvalue())


def _sentences(names: list[str], title: str, sentences: list[str]) -> list[SheetColumn]:
    """The columns of a sheet that has one sentence for each order."""
    return [SheetColumn("Order", names, TEXT), SheetColumn(title, sentences, TEXT, width=100)]


def _orders(record: RunRecord) -> list[SheetColumn]:
    """The columns of the sheet Orders: planned beside simulated, and actual if known."""
    schedule, simulation = record.schedule, record.simulated
    columns = [
        SheetColumn("Order", schedule.ids, TEXT),
        due_column(record),
        reported_column("Planned finish", completions(record)),
        times_column(record, "Simulated finish", simulation.orders.completion),
        SheetColumn("On time", simulation.orders.on_time.tolist(), SHARE),
        SheetColumn("Planned penalty", schedule.penalties.tolist(), NUMBER),
        SheetColumn("Simulated penalty", simulation.orders.penalty.tolist(), NUMBER),
    ]
    if record.actuals:
        columns.append(reported_column("Actual finish", actual_completions(record)))
        columns.append(
            SheetColumn(
                "Actual penalty", record.actuals.penalties[schedule.sequence].tolist(), NUMBER
            )
        )
    return columns
