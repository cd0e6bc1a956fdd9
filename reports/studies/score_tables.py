"""Scores as columns: for programs, and for people."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from reports.words.formats import percent
from reports.words.tables import DisplayTable, estimates, numbers, on_time_share, service_columns
from sim.replications.statistics import Estimate
from sim.studies.cases import Score


def estimate_columns(values: Sequence[Estimate], name: str, prefix: str = "") -> dict[str, Any]:
    mean, low, high = np.array(values, dtype=np.float64).T
    return {name: mean, f"{prefix}ci_low": low, f"{prefix}ci_high": high}


def penalty_columns(scores: Sequence[Score]) -> dict[str, Any]:
    return {
        "planned_penalty": [score.planned_penalty for score in scores],
        **estimate_columns([score.penalty for score in scores], "simulated_penalty"),
        "on_time_share": [score.on_time_share for score in scores],
        "mean_wip": [score.mean_wip for score in scores],
    }


def limit_and_service_columns(scores: Sequence[Score]) -> dict[str, Any]:
    """The columns that end every study's data."""

    def fields(*names: str) -> dict[str, Any]:
        return {name: [getattr(score, name) for score in scores] for name in names}

    late = estimate_columns([score.late for score in scores], "simulated_late", "late_")
    late["late_ci_low"] = late["late_ci_low"].clip(0)
    return (
        fields("overrun", "rejected", "planned_late")
        | late
        | fields("late_hours", "changeover_hours", "broken_promises")
    )


def score_display(scores: Sequence[Score], shows_costs: bool) -> DisplayTable:
    """The measures of each score. A column of exceptions is shown only if it has one."""
    if not shows_costs:
        columns = service_columns(
            (score.late.mean for score in scores),
            (score.late_hours for score in scores),
            (score.changeover_hours for score in scores),
        )
    else:
        shares = [on_time_share(each.late.mean, each.orders, each.rejected) for each in scores]
        columns = [
            numbers("Planned", (score.planned_penalty for score in scores)),
            estimates("Simulated", [score.penalty for score in scores]),
            numbers("On time", shares, percent),
            numbers("WIP", (score.mean_wip for score in scores), "{:.2f}".format),
        ]
    exceptions: dict[str, list[float]] = {
        "Past limits, h": [score.overrun for score in scores],
        "Broken promises": [score.broken_promises for score in scores],
        "Left out": [score.rejected for score in scores],
    }
    return columns + [numbers(title, values) for title, values in exceptions.items() if any(values)]
