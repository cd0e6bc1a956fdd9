"""The summary of a run, as JSON data. Its fields are part of the public interface."""

from typing import Any

import numpy as np

from reports.data.frames import Columns, actual_columns, schedule_columns, simulated_columns
from reports.record import RunRecord
from scheduler.schedule import Plan
from sim.actuals import Actuals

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
    if record.actuals:
        summary["actuals"] = _actuals(record.actuals) | {"orders": rows_of(actual_columns(record))}
    return summary | {"notes": list(record.notes), "settings": dict(record.settings)}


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

    def spread(samples: Any) -> dict[str, Any]:
        median, high = np.quantile(samples, [0.5, 0.95]).tolist()
        return simulation.estimate(samples)._asdict() | {"p50": median, "p95": high}

    return {
        "replications": simulation.count,
        "shown_replication": simulation.shown_replication,
        "penalty": spread(measures.penalty),
        "makespan": spread(measures.makespan),
        "utilisation": spread(measures.utilisation),
        "on_time_share": spread(measures.on_time_share),
        "wip": {"mean": float(measures.mean_wip.mean()), "peak": int(measures.peak_wip.max())},
        "gap": {cause: float(part.sum()) for cause, part in simulation.gap._asdict().items()},
        "orders": rows_of(simulated_columns(record)),
    }


def _actuals(actuals: Actuals) -> dict[str, Any]:
    cv = actuals.cv
    return {
        "finished": actuals.finished,
        "penalty": float(np.nansum(actuals.penalties)),
        "mean_ratio": float(actuals.ratios.mean()) if len(actuals.ratios) else None,
        "processing": None if cv is None else {"distribution": "lognormal", "cv": round(cv, 3)},
    }
