"""results.xlsx: the schedule to print for the floor, then the orders and the findings."""

import io
from pathlib import Path

import numpy as np
import xlsxwriter

from reports.data.load import daily_load
from reports.record import RunRecord
from reports.words.choices import rejection_sentence
from reports.words.findings import findings
from reports.words.order_dates import actual_completions, completions
from reports.words.overtime import beneficiaries
from reports.words.reasons import why_late
from reports.words.suggestions import suggestions
from reports.words.tables import subtitle
from reports.words.warnings import run_warnings
from reports.workbook.dispatch import dispatch_columns, dispatch_interludes
from reports.workbook.printing import (
    DAY,
    FINE_SHARE,
    NUMBER,
    SHARE,
    TEXT,
    WHOLE,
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
        if record.overtime:
            add_table(book, "Overtime", record.name, _overtime(record))
        add_table(book, "Load", record.name, _load(record))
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
    ]
    if not record.shows_costs:
        days = schedule.hours_late_on_wall * schedule.is_late / 24
        columns.append(SheetColumn("Days late", days.tolist(), NUMBER))
    columns += [
        times_column(record, "Simulated finish", simulation.orders.completion),
        SheetColumn("On time", simulation.orders.on_time.tolist(), SHARE),
    ]
    confidence = schedule.problem.orders.confidence[schedule.sequence]
    if np.isfinite(confidence).any():
        columns.append(SheetColumn("Promised", confidence.tolist(), FINE_SHARE))
    if record.shows_costs:
        columns += [
            SheetColumn("Planned penalty", schedule.penalties.tolist(), NUMBER),
            SheetColumn("Simulated penalty", simulation.orders.penalty.tolist(), NUMBER),
        ]
    if record.actuals:
        columns.append(reported_column("Actual finish", actual_completions(record)))
    if record.actuals and record.shows_costs:
        penalties = record.actuals.penalties[schedule.sequence]
        columns.append(SheetColumn("Actual penalty", penalties.tolist(), NUMBER))
    return columns


def _overtime(record: RunRecord) -> list[SheetColumn]:
    """The columns of the sheet Overtime, with a row for each period that is bought."""
    savings = record.overtime_savings
    periods = [saving.period for saving in savings]
    starts, ends = np.array([(period.start, period.end) for period in periods]).T
    return [
        times_column(record, "From", starts, closing=False),
        times_column(record, "Until", ends),
        SheetColumn("Hours", (ends - starts).tolist(), NUMBER),
        SheetColumn("Cost", [period.cost for period in periods], NUMBER),
        SheetColumn("Saves", [saving.saves for saving in savings], NUMBER),
        SheetColumn("For", [beneficiaries(record, saving) for saving in savings], TEXT),
    ]


def _load(record: RunRecord) -> list[SheetColumn]:
    """The columns of the sheet Load, with a row for each day."""
    load = daily_load(record)
    columns = [SheetColumn("Day", load.day, DAY if record.calendar else WHOLE, width=18)]
    if load.days.max() > 1:
        columns.append(SheetColumn("Days in the row", load.days.tolist(), WHOLE, width=12))
    hours = {
        "Open": load.open,
        "Of it overtime": load.overtime if load.overtime.any() else None,
        "Planned": load.planned,
        "Due": load.due,
        "Of it overdue": load.overdue if load.overdue.any() else None,
        "Overload so far": np.cumsum(load.due - load.open).clip(0),
    }
    return columns + [
        SheetColumn(f"{title} (h)", values.tolist(), NUMBER)
        for title, values in hours.items()
        if values is not None
    ]
