"""The summary of a run, as JSON data. Its fields are part of the public interface."""

import math
from typing import Any

import numpy as np

from reports.data.frames import Columns, actual_columns, schedule_columns, simulated_columns
from reports.record import RunRecord
from reports.words.warnings import run_warnings
from scheduler.problem import Floats
from scheduler.schedule import Plan
from sim.actuals import Actuals
from sim.replications.result import QUANTILES
from sim.replications.statistics import Estimate, estimate_mean
from sim.studies.cases import paired_difference, score_of

SUMMARY_VERSION = 1


def run_summary(record: RunRecord) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "version": SUMMARY_VERSION,
        "name": record.name,
        "plan": _plan(record.plan) | {"orders": rows_of(schedule_columns(record))},
        "violations": [violation._asdict() for violation in record.violations],
        "simulation": _simulation(record) if record.simulation else None,
    }
    if record.own_plan:
        summary["own_plan"] = _plan(record.own_plan)
    if own := record.own_simulation:
        difference, _ = paired_difference(score_of(record.simulated), score_of(own))
        summary["own_plan"]["simulation"] = {
            "penalty": _spread(own.penalty, own.replications.penalty),
            "saving": difference._asdict(),
        }
    if record.actuals:
        summary["actuals"] = _actuals(record.actuals) | {"orders": rows_of(actual_columns(record))}
    return summary | {
        "warnings": run_warnings(record),
        "notes": list(record.notes),
        "settings": dict(record.settings),
    }


def rows_of(columns: Columns) -> list[dict[str, Any]]:
    """Plain Python values, with None for NaN."""
    lists = [
        values.tolist() if hasattr(values, "tolist") else values for values in columns.values()
    ]
    return [
        {name: None if value != value else value for name, value in zip(columns, row, strict=True)}
        for row in zip(*lists, strict=True)
    ]


def _plan(plan: Plan) -> dict[str, Any]:
    schedule = plan.schedule
    return {
        "method": plan.method,
        "penalty": schedule.penalty,
        "earliness_penalty": schedule.earliness_penalty,
        "tardiness_penalty": schedule.tardiness_penalty,
        "makespan": schedule.makespan,
        "lower_bound": plan.lower_bound,
        "optimal": plan.optimal,
        "interrupted": plan.interrupted,
        "stages": [
            {"name": name, "penalty": stage.penalty, "makespan": stage.makespan}
            for name, stage in plan.stages
        ],
    }


def _simulation(record: RunRecord) -> dict[str, Any]:
    simulation = record.simulated
    measures = simulation.replications

    def spread(samples: Floats, most: float = math.inf) -> dict[str, Any]:
        mean, *ends = estimate_mean(samples, simulation.is_random)
        low, high = (end and min(max(end, 0.0), most) for end in ends)
        return _spread(Estimate(mean, low, high), samples)

    return {
        "replications": simulation.count,
        "shown_replication": simulation.shown_replication,
        "penalty": _spread(simulation.penalty, measures.penalty),
        "makespan": spread(measures.makespan),
        "utilisation": spread(measures.utilisation, most=1.0),
        "on_time_share": spread(measures.on_time_share, most=1.0),
        "wip": {"mean": float(measures.mean_wip.mean()), "peak": int(measures.peak_wip.max())},
        "gap": {cause: float(part.sum()) for cause, part in simulation.gap._asdict().items()},
        "orders": rows_of(simulated_columns(record)),
    }


def _spread(estimate: Estimate, samples: Floats) -> dict[str, Any]:
    low, median, high = np.quantile(samples, QUANTILES).tolist()
    return estimate._asdict() | {"p05": low, "p50": median, "p95": high}


def _actuals(actuals: Actuals) -> dict[str, Any]:
    cv = actuals.cv
    return {
        "finished": actuals.finished,
        "penalty": float(np.nansum(actuals.penalties)),
        "mean_ratio": float(actuals.ratios.mean()) if len(actuals.ratios) else None,
        "processing": None if cv is None else {"distribution": "lognormal", "cv": round(cv, 3)},
    }
