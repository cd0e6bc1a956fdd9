"""Results as the terminal shows them."""

import numpy as np
from rich.table import Table
from rich.text import Text

from dueline.cli.terminal import console, say
from reports import display
from reports.findings import findings
from reports.formats import shortened
from reports.record import RunRecord
from reports.studies import StudyRecord

COSTLIEST_SHOWN = 5
SEQUENCE_SHOWN = 12
VIOLATIONS_SHOWN = 50

_WIDEST_WORDS = 28


def show_run(record: RunRecord) -> None:
    say(f"{record.name} · {display.subtitle(record)}", "bold")
    if not record.own_plan:
        say(f"Stages: {display.stages_line(record)}")
    for violation in record.violations[:VIOLATIONS_SHOWN]:
        say(f"  {violation.rule}: {violation.message}", "red")
    if len(record.violations) > VIOLATIONS_SHOWN:
        say(f"  summary.json lists {len(record.violations) - VIOLATIONS_SHOWN:,} more", "red")
    _show_table(display.measures_table(record))
    _show_table(_order_table(record))
    say("")
    for sentence in findings(record):
        console().print(sentence, soft_wrap=sentence.startswith("Observed"))


def show_study(study: StudyRecord) -> None:
    say(f"{study.title} · {study.subtitle}", "bold")
    for heading, table in study.tables.items():
        _show_table(table, heading if len(study.tables) > 1 else None)
    say("")
    for sentence in study.findings:
        console().print(sentence)


def _order_table(record: RunRecord) -> display.DisplayTable:
    """A short plan in full; otherwise the costliest orders."""
    size = len(record.schedule.ids)
    in_full = size <= SEQUENCE_SHOWN and not record.simulation
    columns = display.order_columns(
        record, np.arange(size) if in_full else record.costliest[:COSTLIEST_SHOWN]
    )
    if not in_full:
        columns["id"] = columns["id"]._replace(title="Costliest")
    wanted = ["id", "start", "completion", "due", "penalty"]
    if record.simulation:
        finish = "actual_completion" if record.actuals else "due"
        wanted = ["id", finish, "completion", "mean_completion", "on_time", "mean_penalty"]
        columns["mean_penalty"] = columns["mean_penalty"]._replace(title="Penalty")
    table = [columns[name] for name in wanted]
    # Weekdays would not fit three dates in 80 columns.
    return [
        column._replace(texts=[text.partition(" ")[2] or text for text in column.texts])
        if column.values
        else column
        for column in table
    ]


def _show_table(columns: display.DisplayTable, title: str | None = None) -> None:
    table = Table(
        box=None, pad_edge=False, collapse_padding=True, padding=(0, 0, 0, 2), header_style="bold"
    )
    texts = []
    for column in columns:
        words = column.values is None
        texts.append(
            [Text(shortened(text, _WIDEST_WORDS) if words else text) for text in column.texts]
        )
        least = max(text.cell_len for text in texts[-1])
        table.add_column(
            Text(column.title),
            justify="left" if words else "right",
            overflow="fold",
            min_width=None if words else least,
        )
    for row in zip(*texts, strict=True):
        table.add_row(*row)
    say(f"\n{title}" if title else "")
    console().print(table)
