"""What the screens show of a plan."""

from dataclasses import fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dueline.board.clock_times import exact_dates
from dueline.board.labels import FIELDS
from reports.data.due_times import overdue
from reports.data.load import load_rows
from reports.data.summary import rows_of
from reports.record import AT_RISK_BELOW, RunRecord
from reports.words.alterations import alterations_table, lateness_sentence
from reports.words.findings import findings
from reports.words.formats import days_or_hours, percent, promised_share, times
from reports.words.load import overload_sentence
from reports.words.order_dates import completions, due_times, starts
from reports.words.overtime import period_text
from reports.words.service import PROMISE_RULE
from reports.words.suggestions import suggestions
from reports.words.tables import DisplayTable
from reports.words.warnings import run_warnings
from scenarios.calendar.working_time import Calendar
from scenarios.scenario import Scenario
from scheduler.arrays import Floats
from scheduler.messages import Message, Place
from scheduler.model.feasibility import TOLERANCE
from scheduler.model.schedule import Service

MOST_SHIFTS = 20_000
_MOST_DETAILS = 6
_MOST_ALTERATIONS = 1000


class PlanView(NamedTuple):
    """A plan and its simulation, as plain values for the screens."""

    rows: list[dict[str, Any]]
    """One for each order, in sequence. Times are working hours."""
    shifts: list[tuple[float, int, str]]
    """For each stretch of work: its first hour, the minute of its day, and that day's name."""
    horizon: float
    now: float | None
    down_until: float
    planned: float
    simulated: float
    is_random: bool
    method: str
    shows_costs: bool
    service: Service
    mean_late: float
    """How many orders are late in an average simulated run."""
    mean_late_hours: float
    left_out: list[str]
    overtime: list[tuple[float, float, str]]
    """For each period that is bought: its first and last hour, and its name."""
    load: list[dict[str, Any]]
    """A row for each day, as the summary has it."""
    overload: str
    findings: list[str]
    suggestions: list[Message]
    warnings: list[Message]
    violations: list[Message]
    alterations: DisplayTable
    """The orders that are new, gone or altered since the previous plan. Empty if none is."""
    lateness: str | None
    """What accounts for a rise in lateness since then."""

    def has_times_of(self, other: "PlanView") -> bool:
        mine, theirs = (
            [(row["id"], row["start_text"], row["end_text"]) for row in plan.rows]
            for plan in (self, other)
        )
        return mine == theirs

    def row_of(self, name: str | None) -> dict[str, Any] | None:
        return next((row for row in self.rows if row["id"] == name), None)

    @property
    def late(self) -> list[str]:
        return [row["id"] for row in self.rows if row["late"] and row["status"] != "finished"]

    @property
    def broken_promises(self) -> list[str]:
        return [row["id"] for row in self.rows if row["broken"]]

    @property
    def overtime_hours(self) -> float:
        return sum(end - start for start, end, _ in self.overtime)


class _WithoutTrials(RunRecord):
    """A record whose sentences leave out what overtime saves, since that takes a search."""

    @cached_property
    def overtime_savings(self) -> list[Any]:
        return []


def plan_view(scenario: Scenario, record: RunRecord) -> PlanView:
    """Gather what the screens show of a simulated plan."""
    record = _WithoutTrials(**{each.name: getattr(record, each.name) for each in fields(record)})
    schedule, simulation = record.schedule, record.simulated
    calendar = scenario.matching(schedule).calendar
    orders, floor, sequence = schedule.problem.orders, schedule.problem.floor, schedule.sequence
    was, was_text = _earlier_starts(scenario, record)
    broken = {each.order for each in record.violations if each.rule == PROMISE_RULE}
    slowest = simulation.completion_quantiles[-1]
    details = list(record.carried.items())[:_MOST_DETAILS]
    columns = {
        "id": schedule.ids,
        "family": [orders.families[order] or "" for order in sequence],
        "status": record.statuses,
        "start": schedule.start,
        "freed": schedule.exclusive_end,
        "end": schedule.completion,
        "changeover": schedule.changeovers,
        "due": schedule.due,
        "slowest": slowest,
        "was": was,
        "penalty": schedule.penalties,
        "mean_penalty": simulation.orders.penalty,
        "pinned": np.isfinite(orders.pinned_start[sequence]),
        "late": record.chance_on_time < AT_RISK_BELOW,
        "standing": _standings(record),
        "late_by": [
            days_or_hours(hours) if is_late else ""
            for hours, is_late in zip(schedule.hours_late_on_wall, schedule.is_late, strict=True)
        ],
        "priority": [scenario.priorities[order] or "" for order in sequence],
        "promise": [
            promised_share(share) if np.isfinite(share) else ""
            for share in orders.confidence[sequence].tolist()
        ],
        "broken": [name in broken for name in schedule.ids],
        "chance": list(map(percent, record.chance_on_time)),
        "start_text": starts(record).texts,
        "not_before_text": times(schedule.not_before, calendar),
        "was_text": was_text,
        "end_text": completions(record).texts,
        "due_text": due_times(record).texts,
        "pin": exact_dates(schedule.start, calendar) if calendar else schedule.start,
        "details": [[(name, texts[order]) for name, texts in details] for order in sequence],
    }
    reach = max(schedule.makespan, floor.now, 1.0)
    horizon = float(1.02 * min(max(reach, *slowest, *schedule.due), 2 * reach))
    return PlanView(
        rows_of(columns),
        _shifts(calendar, horizon) if calendar else [],
        horizon,
        floor.now if record.knows_now else None,
        floor.down_until,
        schedule.penalty,
        simulation.penalty.mean,
        simulation.is_random,
        record.plan.method,
        record.shows_costs,
        schedule.service,
        float(simulation.replications.late.mean()),
        float(simulation.replications.late_hours.mean()),
        [orders.ids[order] for order in schedule.rejected],
        [(each.start, each.end, period_text(record, each)) for each in record.overtime],
        load_rows(record),
        overload_sentence(record),
        findings(record),
        suggestions(record),
        run_warnings(record),
        [Message(each.rule, Place(order=each.order), each.cause) for each in record.violations],
        _alterations(record),
        lateness_sentence(record),
    )


def _earlier_starts(scenario: Scenario, record: RunRecord) -> tuple[Floats, list[str]]:
    """Where the previous plan started each order that has moved, as an hour and as a date.

    A date may lie in overtime that this plan does not buy, and so have no hour of its own.
    """
    schedule, widest = record.schedule, scenario.widest
    moved = abs(schedule.shifts) > TOLERANCE
    hours = schedule.start - schedule.shifts
    if not (previous := widest.problem.previous):
        return np.full(len(schedule), np.nan), [""] * len(schedule)
    before = previous.start[schedule.sequence]
    for period in schedule.problem.declined:
        moved |= (period.start - TOLERANCE < before) & (before < period.end - TOLERANCE)
    moved[: schedule.started] = False
    return np.where(moved, hours, np.nan), times(np.where(moved, before, np.nan), widest.calendar)


def _standings(record: RunRecord) -> list[str]:
    """For each position, the way in which it is late or may be; blank if it is on time."""
    schedule, is_random = record.schedule, record.simulated.is_random
    kinds = {
        "late": schedule.is_late & schedule.finished,
        "overdue": schedule.is_late & overdue(record)[schedule.sequence],
        "planned late": schedule.is_late,
        "at risk" if is_random else "late in simulation": record.late_or_at_risk,
    }
    return np.select(list(kinds.values()), list(kinds), "").tolist()


def _alterations(record: RunRecord) -> DisplayTable:
    table = alterations_table(record, _MOST_ALTERATIONS, FIELDS) if record.lateness else []
    return table if table and table[0].texts else []


def _shifts(calendar: Calendar, horizon: float) -> list[tuple[float, int, str]]:
    """List the stretches of work up to `horizon`, for the Gantt's axis."""
    begins = calendar.shift_starts(horizon)[:MOST_SHIFTS]
    ends = np.r_[begins[1:], horizon]
    sides = zip(begins, ends, calendar.dates(begins), calendar.dates(ends, True), strict=True)
    for begin, end, first, last in list(sides):
        if first.utcoffset() != last.utcoffset():  # the clock jumps, so the labels must too
            hours = np.arange(begin + 1 - first.minute / 60, end)
            offsets = np.array([when.utcoffset() for when in calendar.dates(hours)])
            begins = np.union1d(begins, hours[offsets != first.utcoffset()][:1])
    return [
        (hour, 60 * when.hour + when.minute, f"{when:%a} {when.day} {when:%b}")
        for hour, when in zip(begins.tolist(), calendar.dates(begins), strict=True)
    ]
