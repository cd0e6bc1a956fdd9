"""What a study has to show."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from reports.data.summary import rows_of
from reports.words.tables import DisplayTable

Draw = Callable[[Any], None]
"""Takes matplotlib axes."""


class Chart(NamedTuple):
    title: str
    draw: Draw
    rows: int = 0
    """For a chart that grows in height with its rows."""


@dataclass(frozen=True, eq=False)
class StudyRecord:
    kind: str
    title: str
    subtitle: str
    findings: list[str]
    tables: dict[str, DisplayTable]
    """By heading."""
    charts: list[Chart]
    frames: dict[str, pd.DataFrame]
    """By file stem. The main one is named after the kind."""
    summary: dict[str, Any]
    inputs: tuple[Path, ...] = ()

    @property
    def warnings(self) -> list[str]:
        return self.summary["warnings"]

    @property
    def notes(self) -> list[str]:
        return self.summary.get("notes", [])


def frame_rows(frame: pd.DataFrame) -> list[dict[str, Any]]:
    return rows_of({name: frame[name] for name in frame})
