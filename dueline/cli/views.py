"""Results as the terminal shows them."""

import numpy as np
from rich.table import Table
from rich.text import Text

from dueline.cli.terminal import console, say, show_fixes, show_warnings
from reports.record import RunRecord
from reports.studies.record import StudyRecord
from reports.words import tables
from reports.words.findings import findings
from reports.words.labels import distinct_labels
from reports.words.suggestions import suggestions
from reports.words.warnings import run_warnings
from scheduler.messages import of_level

COSTLIEST_SHOWN = 5
SEQUENCE_SHOWN = 12
VIOLATIONS_SHOWN = 50

_WIDEST_CELL = 24


def show_run(record: RunRecord) -> None:
    """Print a run: its broken rules, its figures, its orders, its warnings and its findings."""
    say(f"{record.name} · {tables.subtitle(record)}", "bold")
    sentences = findings(record)
    if record.kept is not None and not record.own_plan:  # what changed comes before anything else
        console().print(sentences.pop(0), style="bold")
    elif not record.own_plan and record.shows_costs:
        say(f"Stages: {tables.stages_line(record)}")
    for violation in record.violations[:VIOLATIONS_SHOWN]:
        say(f"  {violation.rule}: {violation.message}", "red")
    if len(record.violations) > VIOLATIONS_SHOWN:
        say(f"  summary.json lists {len(record.violations) - VIOLATIONS_SHOWN:,} more", "red")
    _show_table(tables.measures_table(record))
    if not record.schedule.finished.all():
        _show_table(_order_table(record))
    say("")
    show_warnings(run_warnings(record))
    for sentence in sentences:
        console().print(sentence)
    for suggestion in suggestions(record):
        say(suggestion.text)
        show_fixes(suggestion.fixes)


def show_study(study: StudyRecord) -> None:
    """Print a study: its tables, its warnings and its findings."""
    say(f"{study.title} · {study.subtitle}", "bold")
    for heading, table in study.tables.items():
        _show_table(table, heading if len(study.tables) > 1 else None)
    say("")
    show_warnings(of_level("warning", study.messages))
    for sentence in study.findings:
        console().print(sentence)


def _order_table(record: RunRecord) -> tables.DisplayTable:
    """A short plan in full; otherwise the costliest orders."""
    left, by_cost = ~record.schedule.finished, record.costliest
    in_full = left.sum() <= SEQUENCE_SHOWN and not record.simulation
    shown = np.flatnonzero(left) if in_full else by_cost[left[by_cost]][:COSTLIEST_SHOWN]
    columns = tables.order_display(record, shown)
    if not in_full:
        title = "Costliest" if record.shows_costs else "To watch"
        columns["id"] = columns["id"]._replace(title=title)
    measure = "penalty" if record.shows_costs else "days_late"
    wanted = ["id", "start", "completion", "due", measure, "starts_with"]
    if record.simulation:
        finish = "actual_completion" if record.shown_actuals else "due"
        wanted = ["id", finish, "completion", "days_late", "on_time", "confidence"]
        if record.shows_costs:
            wanted[3:] = ["mean_completion", "on_time", "confidence", "mean_penalty"]
            columns["mean_penalty"] = columns["mean_penalty"]._replace(title="Penalty")
    return [columns[name] for name in wanted if name in columns]


def _show_table(columns: tables.DisplayTable, title: str | None = None) -> None:
    """Headings wrap to fit the screen; cells never do, so that a row stays one line."""
    screen = console()
    cells = [
        list(
            map(
                Text, column.texts if column.values else distinct_labels(column.texts, _WIDEST_CELL)
            )
        )
        for column in columns
    ]
    narrow = [
        max(*(cell.cell_len for cell in texts), *map(len, column.title.split(" ")))
        for column, texts in zip(columns, cells, strict=True)
    ]
    widths = [max(least, len(column.title)) for column, least in zip(columns, narrow, strict=True)]
    gaps = len(columns) - 1
    if sum(widths) + 2 * gaps > screen.width:
        widths = narrow
    gap = 2 if sum(widths) + 2 * gaps <= screen.width else 1
    screen.width = max(screen.width, sum(widths) + gap * gaps)

    table = Table(box=None, pad_edge=False, padding=(0, 0, 0, gap), header_style="bold")
    for column, width in zip(columns, widths, strict=True):
        table.add_column(
            Text(column.title), justify="right" if column.values else "left", width=width
        )
    for row in zip(*cells, strict=True):
        table.add_row(*row)
    say(f"\n{title}" if title else "")
    screen.print(table)
