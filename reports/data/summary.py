"""The summary of a run, as JSON data. Its fields are part of the public interface."""

import math
from functools import partial
from typing import Any

import numpy as np

from reports.data.frames import Columns, actual_columns, dated, schedule_columns, simulated_columns
from reports.data.load import load_rows
from reports.data.overtime import period_dates
from reports.record import RunRecord
from reports.words.choices import rejection_sentence
from reports.words.formats import iso
from reports.words.reasons import why_late
from reports.words.warnings import message_fields, run_messages
from scheduler.arrays import Floats
from scheduler.changes.kept import changes_in
from scheduler.model.schedule import Plan, Schedule
from sim.actuals import Actuals
from sim.planning.savings import Saving
from sim.replications.result import QUANTILES, Simulation
from sim.replications.statistics import Estimate, estimate_mean
from sim.studies.cases import paired_difference, score_of

SUMMARY_VERSION = 1


def run_summary(record: RunRecord) -> dict[str, Any]:
    """The content of a run's summary.json."""
    summary: dict[str, Any] = {
        "version": SUMMARY_VERSION,
        "name": record.name,
        "plan": _plan(record.plan)
        | _choices(record)
        | {"orders": rows_of(schedule_columns(record))},
        "violations": [violation.as_data() for violation in record.violations],
        "simulation": _simulation(record) if record.simulation else None,
    }
    if record.own_plan:
        summary["own_plan"] = _plan(record.own_plan)
    if own := record.own_simulation:
        difference, _ = paired_difference(score_of(record.simulated), score_of(own))
        summary["own_plan"]["simulation"] = {
            "penalty": _spread(own.penalty, own.replications.penalty),
            "saving": difference._asdict(),
            **_late(own),
        }
    if record.actuals:
        summary["actuals"] = _actuals(record.actuals) | {"orders": rows_of(actual_columns(record))}
    if record.kept is not None:
        summary["changes"] = _changes(record, record.kept)
    return summary | {
        "late_orders": _late_orders(record),
        "load": load_rows(record),
        **message_fields(run_messages(record)),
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
        **schedule.costs._asdict(),
        "incurred_penalty": schedule.incurred_penalty,
        "change_penalty": schedule.change_penalty,
        "overrun": schedule.overrun,
        "rejected": [schedule.problem.orders.ids[order] for order in schedule.rejected],
        "service": schedule.service._asdict(),
        "makespan": schedule.makespan,
        "lower_bound": plan.lower_bound,
        "optimal": plan.optimal,
        "interrupted": plan.interrupted,
        "stages": [
            {"name": name, "penalty": stage.penalty, "makespan": stage.makespan}
            for name, stage in plan.stages
        ],
    }


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _choices(record: RunRecord) -> dict[str, Any]:
    orders = record.schedule.problem.orders
    return {
        "rejections": [
            {
                "id": orders.ids[order],
                "rejection_cost": float(orders.rejection_cost[order]),
                "extra_cost_if_kept": _finite(extra),
                "message": rejection_sentence(record, order),
            }
            for order, extra in record.keeping_costs.items()
        ],
        "conflicts": [[orders.ids[order] for order in conflict] for conflict in record.conflicts],
        "overtime": [_bought(record, saving) for saving in record.overtime_savings],
    }


def _bought(record: RunRecord, saving: Saving) -> dict[str, Any]:
    start, end = period_dates(record, saving.period)
    return {
        "line": None,
        "start_at": iso(start),
        "end_at": iso(end),
        "cost": float(saving.period.cost),
        "saves": _finite(saving.saves),
        "for": [record.schedule.problem.orders.ids[order] for order in saving.orders],
        "needed": bool(saving.is_needed),
    }


def _changes(record: RunRecord, kept: Schedule) -> dict[str, Any]:
    schedule, (added, moved, dropped) = record.schedule, changes_in(record.schedule)
    start = schedule.start[moved]
    columns = {
        "id": [schedule.ids[at] for at in moved],
        "previous_start": start - schedule.shifts[moved],
        "start": start,
    }
    columns |= dated(record, previous_start=start - schedule.shifts[moved], start=start)
    simulated = record.kept_simulation
    return {
        "added": [schedule.ids[at] for at in added],
        "dropped": dropped,
        "moved": rows_of(columns),
        **_order_changes(record),
        "kept_penalty": kept.objective,
        "kept_overrun": kept.overrun,
        "kept_simulated_penalty": simulated and simulated.penalty.mean,
    }


def _order_changes(record: RunRecord) -> dict[str, Any]:
    if record.earlier_orders is None or record.lateness is None:
        return {}
    ids, (before, after, parts) = record.schedule.problem.orders.ids, record.lateness
    causes = [
        {"cause": cause, "id": None if order is None else ids[order], "hours": hours}
        for cause, order, hours in parts
    ]
    return {
        "orders": [each._asdict() for each in record.earlier_orders.alterations],
        "lateness": {"before": before, "after": after, "causes": causes},
    }


def _late_orders(record: RunRecord) -> list[dict[str, Any]]:
    ids, sentences = record.schedule.problem.orders.ids, why_late(record)
    return [
        {
            "id": record.schedule.ids[position],
            "cause": str(reason.cause),
            "reason": sentences[position],
            "cost_on_time": _finite(reason.cost),
            "against": [ids[order] for order in reason.others],
        }
        for position, reason in record.reasons.items()
    ]


def _simulation(record: RunRecord) -> dict[str, Any]:
    simulation = record.simulated
    measures = simulation.replications
    spread = partial(_spread_of_measure, simulation)
    return {
        "replications": simulation.count,
        "shown_replication": simulation.shown_replication,
        "penalty": _spread(simulation.penalty, measures.penalty),
        **simulation.costs._asdict(),
        "makespan": spread(measures.makespan),
        "utilisation": spread(measures.utilisation, most=1.0),
        "on_time_share": spread(measures.on_time_share, most=1.0),
        **_late(simulation),
        "wip": {"mean": float(measures.mean_wip.mean()), "peak": int(measures.peak_wip.max())},
        "gap": {cause: float(part.sum()) for cause, part in simulation.gap._asdict().items()},
        "orders": rows_of(simulated_columns(record)),
    }


def _late(simulation: Simulation) -> dict[str, Any]:
    measures = simulation.replications
    return {
        "late": _spread_of_measure(simulation, measures.late, most=len(simulation.schedule)),
        "late_hours": _spread_of_measure(simulation, measures.late_hours),
    }


def _spread_of_measure(
    simulation: Simulation, samples: Floats, most: float = math.inf
) -> dict[str, Any]:
    """The statistics of a measure that lies from 0 to `most`."""
    mean, *ends = estimate_mean(samples, simulation.is_random)
    low, high = (end and min(max(end, 0.0), float(most)) for end in ends)
    return _spread(Estimate(mean, low, high), samples)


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
        "bias": actuals.bias,
    }
