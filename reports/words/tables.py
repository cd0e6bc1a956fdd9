"""Tables that are ready to show, in the terminal or on a page."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from reports.data.carried import carried_columns
from reports.record import RunRecord
from reports.words import formats
from reports.words.choices import COST_NAMES
from reports.words.formats import exact, percent, promised_share, rough, tenths
from reports.words.order_dates import (
    DueTimes,
    OrderTimes,
    actual_completions,
    completions,
    due_times,
    starts,
)
from reports.words.reasons import why_late
from scheduler.arrays import Floats, Ints
from scheduler.changes.kept import changes_in
from sim.replications.statistics import Estimate

_CARRIED_FIRST = 3
"""How many of the user's own columns stand next to the id. The rest come last."""


class Column(NamedTuple):
    """One column of a table for people to read, with its cells already formatted."""

    title: str
    texts: Sequence[str]
    values: Sequence[float] | None = None
    """The numbers behind the texts, to sort by. None in a column of words."""
    links: Sequence[str | None] | None = None


DisplayTable = list[Column]


def numbers(title: str, values: Iterable[Any], show: Callable[[float], str] = rough) -> Column:
    """A column of numbers, each formatted by `show`. None and NaN appear as a dash."""
    floats = [np.nan if value is None else float(value) for value in values]
    return Column(title, [formats.MISSING if np.isnan(x) else show(x) for x in floats], floats)


def estimates(title: str, values: Sequence[Estimate]) -> Column:
    """A column of means, each with the reach of its 95% interval if it has one: `14.6 ±1.8`."""
    texts = []
    for mean, low, high in values:
        text = rough(mean)
        if low is not None and high is not None and high > mean:
            down = _two_digits(abs(mean - low))
            up = _two_digits(high - mean)
            text += f" ±{up}" if down == up else f" −{down}/+{up}"
        texts.append(text)
    return Column(title, texts, [value.mean for value in values])


def _two_digits(value: float) -> str:
    return rough(float(f"{value:.2g}"))


def measures_table(record: RunRecord) -> DisplayTable:
    """The measures of the line as a whole, in a planned row and a simulated one."""
    schedule, simulation, service = record.schedule, record.simulation, record.schedule.service
    rows = {
        "Planned": (
            service.late,
            service.late_hours,
            schedule.penalty,
            schedule.makespan,
            schedule.mean_wip,
            record.planned_stock.wip.max(),
            schedule.utilisation,
        )
    }
    if simulation:
        measures = simulation.replications
        rows["Simulated"] = (
            measures.late.mean(),
            measures.late_hours.mean(),
            simulation.penalty.mean,
            measures.makespan.mean(),
            measures.mean_wip.mean(),
            measures.peak_wip.max(),
            measures.utilisation.mean(),
        )
    late, hours, penalty, makespan, mean_wip, peak_wip, utilisation = zip(
        *rows.values(), strict=True
    )
    shares = [on_time_share(each, len(schedule), len(schedule.rejected)) for each in late]
    on_time = numbers("On time", shares, percent)
    if not record.shows_costs:
        shown = [
            *service_columns(late, hours, [service.changeover_hours] * len(rows)),
            on_time,
            numbers("Utilisation", utilisation, percent),
        ]
    else:
        shown = [
            numbers("Penalty", penalty, rough if simulation and simulation.is_random else exact),
            numbers("Makespan", makespan),
            on_time,
            numbers("Mean WIP", mean_wip),
            numbers("Peak WIP", peak_wip),
            numbers("Utilisation", utilisation, percent),
        ]
    return [Column("", list(rows)), *shown]


def on_time_share(late: float, planned: int, left_out: int) -> float:
    """The share of all orders that are on time. One that is left out is not."""
    return (planned - late) / (planned + left_out) if planned + left_out else 1.0


def service_columns(
    late: Iterable[float], late_hours: Iterable[float], changeover_hours: Iterable[float]
) -> DisplayTable:
    """The three columns that lead under the goal `on_time`."""
    return [
        numbers("Orders late", late, tenths),
        days_column("Days late", late_hours),
        numbers("Changeovers, h", changeover_hours),
    ]


def days_column(title: str, hours: Iterable[float]) -> Column:
    return numbers(title, (each / 24 for each in hours), tenths)


def order_display(record: RunRecord, positions: Ints) -> dict[str, Column]:
    """Every column that can be shown of the orders at `positions`, for the caller to pick from."""
    schedule, simulation = record.schedule, record.simulation

    def moments(title: str, hours: Floats) -> Column:
        return Column(
            title,
            formats.times(hours[positions], record.calendar, closing=True),
            hours[positions].tolist(),
        )

    def reported(title: str, times: OrderTimes | DueTimes) -> Column:
        texts = times.texts
        return Column(title, [texts[at] for at in positions], times.hours[positions].tolist())

    columns = {
        "position": numbers("#", positions + 1),
        "id": Column("Order", [schedule.ids[at] for at in positions]),
        "due": reported("Due", due_times(record)),
        "start": reported("Planned start", starts(record)),
        "completion": reported("Planned finish", completions(record)),
    }
    if not record.shows_costs:
        columns["days_late"] = days_column(
            "Days late", schedule.hours_late_on_wall[positions] * schedule.is_late[positions]
        )
    if simulation:
        columns["mean_completion"] = moments("Simulated finish", simulation.orders.completion)
        if simulation.is_random:
            columns["completion_p95"] = moments("95% done by", simulation.completion_quantiles[-1])
        columns["on_time"] = numbers("On time", simulation.orders.on_time[positions], percent)
    confidence = schedule.problem.orders.confidence[schedule.sequence[positions]]
    if np.isfinite(confidence).any():
        columns["confidence"] = numbers("Promised", confidence, promised_share)
    if record.shows_costs:
        columns["penalty"] = numbers("Planned penalty", schedule.penalties[positions])
    if simulation and record.shows_costs:
        columns["mean_penalty"] = numbers("Simulated penalty", simulation.orders.penalty[positions])
    if record.knows_now:
        columns["status"] = Column("Status", np.array(record.statuses)[positions].tolist())
    if schedule.joined.any():
        columns["starts_with"] = Column(
            "Starts with", [schedule.starts_with[at] or "" for at in positions]
        )
        columns["waiting"] = numbers("Waits, h", schedule.waiting[positions])
    if actuals := record.shown_actuals:
        columns["actual_completion"] = reported("Actual finish", actual_completions(record))
        if record.shows_costs:
            penalties = actuals.penalties[schedule.sequence][positions]
            columns["actual_penalty"] = numbers("Actual penalty", penalties)
    return columns


def order_table(record: RunRecord, positions: Ints) -> DisplayTable:
    """The full table of the orders at `positions`, including the user's own columns."""
    own = order_display(record, positions).values()
    titles = [column.title for column in own]
    carried = carried_columns(record.carried, record.schedule.sequence[positions], titles)
    theirs = [Column(header, texts) for header, texts in carried.items()]
    position, order_id, *rest = own
    return [position, order_id, *theirs[:_CARRIED_FIRST], *rest, *theirs[_CARRIED_FIRST:]]


def costs_table(record: RunRecord) -> DisplayTable:
    """The penalty split into earliness, lateness and any other part that is not zero."""
    rows = {"Planned": record.schedule.costs}
    if record.simulation:
        rows["Simulated"] = record.simulation.costs
    shown = []
    for part, name in COST_NAMES.items():
        amounts = [getattr(costs, part) for costs in rows.values()]
        if part in ("earliness_penalty", "tardiness_penalty") or any(amounts):
            shown.append(numbers(name.capitalize(), amounts))
    return [Column("", list(rows)), *shown, numbers("Penalty", map(sum, rows.values()))]


def late_table(record: RunRecord, most: int) -> DisplayTable:
    """The `most` costliest orders that are late or at risk, each with the reason."""
    sentences = dict(islice(why_late(record).items(), most))
    columns = order_display(record, np.array(list(sentences), np.int64))
    wanted = ("id", "due", "completion", "days_late", "on_time", "confidence")
    shown = [columns[name] for name in wanted if name in columns]
    return [*shown, Column("Why", list(sentences.values()))]


def moves_table(record: RunRecord, most: int) -> DisplayTable:
    """The first `most` orders that are new or have moved since the previous plan."""
    schedule = record.schedule
    added, moved, _ = changes_in(schedule)
    positions = np.union1d(added, moved)[:most]
    before = np.where(
        np.isin(positions, added), np.nan, (schedule.start - schedule.shifts)[positions]
    )
    columns = order_display(record, positions)
    shifts = schedule.start[positions] - before
    how = [
        "new"
        if np.isnan(hours)
        else f"{formats.duration(abs(hours))} {'later' if hours > 0 else 'earlier'}"
        for hours in shifts
    ]
    return [
        columns["id"],
        Column("Previous start", formats.times(before, record.calendar), before.tolist()),
        columns["start"],
        Column("Change", how, shifts.tolist()),
    ]


def stages_line(record: RunRecord) -> str:
    return " → ".join(f"{name} {exact(stage.penalty)}" for name, stage in record.plan.stages)


def subtitle(record: RunRecord) -> str:
    """The line under a run's title: `5 orders · method paper · 1 replication`."""
    parts = [
        formats.counted(len(record.schedule.problem.orders), "order"),
        f"method {record.plan.method}",
    ]
    if record.simulation:
        parts.append(formats.counted(record.simulation.count, "replication"))
    return " · ".join(parts)
