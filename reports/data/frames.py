"""A run's results as named columns. The summary, the data frames and the CSV files share them."""

from typing import Any

import numpy as np

from reports.data.carried import carried_columns
from reports.data.overtime import overtime_cells
from reports.record import RunRecord
from reports.words.formats import dates, iso
from reports.words.order_dates import (
    DueTimes,
    OrderTimes,
    actual_completions,
    actual_starts,
    completions,
    due_times,
    starts,
)
from reports.words.reasons import why_late
from scheduler.arrays import Floats
from sim import events
from sim.replications.result import QUANTILES

Columns = dict[str, Any]

_OPENING_EVENTS = (
    events.START,
    events.TURN,
    events.CHANGEOVER_START,
    events.BREAKDOWN_START,
    events.DOWNTIME_START,
)
"""Between two shifts, these are dated at the next one's opening, and others at the closing."""


def dated(record: RunRecord, **hours: Floats) -> Columns:
    """A column `NAME_at` of ISO dates for each named column of hours; none without a calendar."""
    if record.calendar is None:
        return {}
    return {
        f"{name}_at": list(
            map(
                iso,
                dates(values, record.calendar, closing=not name.endswith(("start", "not_before"))),
            )
        )
        for name, values in hours.items()
    }


def _dated_times(record: RunRecord, **times: OrderTimes | DueTimes) -> Columns:
    """Like `dated`, for times that may lie between shifts."""
    if record.calendar is None:
        return {}
    return {f"{name}_at": list(map(iso, each.dates)) for name, each in times.items()}


def schedule_columns(record: RunRecord) -> Columns:
    """The plan, with a row for each order in sequence."""
    schedule = record.schedule
    families = schedule.problem.orders.families
    columns = {
        "id": schedule.ids,
        "position": np.arange(1, len(schedule.ids) + 1),
        "family": [families[order] for order in schedule.sequence],
        "processing": schedule.processing,
        "due": schedule.due,
        "changeover": schedule.changeovers,
        "not_before": schedule.not_before,
        "start": schedule.start,
        "exclusive_end": schedule.exclusive_end,
        "completion": schedule.completion,
        "penalty": schedule.penalties,
        **_dated_times(
            record, start=starts(record), completion=completions(record), due=due_times(record)
        ),
        "status": schedule.statuses,
        "starts_with": schedule.starts_with,
        "waiting": schedule.waiting,
        "changeover_cost": schedule.changeover_costs,
        "changeover_from": schedule.changeover_from,
        "paused": record.paused,
        **dated(record, not_before=schedule.not_before),
    }
    if record.has_overtime_offers:
        columns["overtime"] = overtime_cells(record, np.arange(len(schedule)))
    return columns


def schedule_table(record: RunRecord) -> Columns:
    """The content of schedule.csv: the plan, then the user's own columns."""
    return _with_carried(record, schedule_columns(record))


def _with_carried(record: RunRecord, columns: Columns) -> Columns:
    return columns | carried_columns(record.carried, record.schedule.sequence, columns)


def simulated_columns(record: RunRecord) -> Columns:
    """Each order's statistics over the replications, in sequence."""
    simulation = record.simulated
    means = simulation.orders
    low, high = simulation.on_time_interval
    quantiles = zip(QUANTILES, simulation.completion_quantiles, strict=True)
    return {
        "id": record.schedule.ids,
        "mean_start": means.start,
        "mean_completion": means.completion,
        **{f"completion_p{round(100 * share):02}": values for share, values in quantiles},
        "on_time_probability": means.on_time,
        "on_time_ci_low": low,
        "on_time_ci_high": high,
        "mean_penalty": means.penalty,
        **{f"gap_{cause}": values for cause, values in simulation.gap._asdict().items()},
    } | dated(record, mean_start=means.start, mean_completion=means.completion)


def actual_columns(record: RunRecord) -> Columns:
    """Each order's actual times and penalty, in sequence; nothing if there are no actuals."""
    if record.actuals is None:
        return {}
    sequence = record.schedule.sequence
    start, completion = actual_starts(record), actual_completions(record)
    return {
        "id": record.schedule.ids,
        "actual_start": start.hours,
        "actual_completion": completion.hours,
        "actual_penalty": record.actuals.penalties[sequence],
    } | _dated_times(record, actual_start=start, actual_completion=completion)


def order_columns(record: RunRecord) -> Columns:
    """The content of orders.csv: planned beside simulated, and actual if known."""
    planned = schedule_columns(record)
    kept: Columns = {
        name: planned[name] for name in ("id", "position", "due", "due_at") if name in planned
    }
    names = ("start", "completion", "penalty", "start_at", "completion_at")
    kept |= {f"planned_{name}": planned[name] for name in names if name in planned}
    kept |= simulated_columns(record) | actual_columns(record)
    why = why_late(record)
    kept |= {
        "status": planned["status"],
        "why_late": list(map(why.get, range(len(record.schedule)))),
    }
    return _with_carried(record, kept)


def event_columns(record: RunRecord) -> Columns:
    """The content of events.csv: what happened in the replication that the report shows."""
    simulation, ids = record.simulated, record.schedule.ids
    log = simulation.log.events
    time, kinds, positions = zip(*log, strict=True) if log else ((), (), ())
    columns = {
        "replication": simulation.shown_replication,
        "time": np.array(time),
        "event": kinds,
        "id": [None if at == events.NO_ORDER else ids[at] for at in positions],
    }
    if record.calendar:
        openings = record.calendar.dates(time, closing=False)
        closings = record.calendar.dates(time, closing=True)
        columns["time_at"] = [
            iso(opening if kind in _OPENING_EVENTS else closing)
            for kind, opening, closing in zip(kinds, openings, closings, strict=True)
        ]
    return columns


def wip_columns(record: RunRecord) -> Columns:
    """The content of wip.csv: planned and simulated counts, which hold until the next row."""
    planned, simulated = record.planned_stock, record.simulated_stock
    time = np.unique(np.r_[planned.time, simulated.time].round(9))
    columns = {"time": time}
    for prefix, stock in (("", simulated), ("planned_", planned)):
        at = (np.searchsorted(stock.time.round(9), time, side="right") - 1).clip(0)
        columns |= {
            f"{prefix}wip": stock.wip[at],
            f"{prefix}finished_goods": stock.finished_goods[at],
        }
    return columns | dated(record, time=time)


def replication_columns(record: RunRecord) -> Columns:
    """The content of replications.csv: the line's measures in each replication."""
    simulation = record.simulated
    columns = {
        "replication": np.arange(1, simulation.count + 1),
        **simulation.replications._asdict(),
    }
    return columns | {"peak_wip": simulation.replications.peak_wip.astype(int)}
