"""What the screens show of a scenario and of a quote, as plain values."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from dueline.board.clock_times import redated
from dueline.board.handover import Handover, handover_of
from dueline.board.plan_view import PlanView
from dueline.board.record_view import RecordView
from dueline.board.tables import TableView
from reports.record import RunRecord
from reports.studies.record import StudyRecord
from reports.words.formats import dates, nearest_minute
from reports.words.order_dates import DueTimes
from reports.words.tables import DisplayTable
from reports.words.warnings import run_messages
from scenarios.calendar.working_time import Calendar
from scenarios.keys.schema import EditsKeys, ScenarioFile
from scenarios.readers.factors import priority_key
from scenarios.scenario import Scenario
from scheduler.arrays import Floats
from scheduler.messages import Fix, Message, of_level
from scheduler.model.problem import Changeovers

_CLOSING = ("due", "finish_by")
_NUMBERS = (
    "earliness_cost",
    "exclusive",
    "due_window",
    "rejection_cost",
    "shared_head",
    "waiting_cost",
    "cv",
    "confidence",
)
_AS_WRITTEN = ("processing", "setup", "tardiness_cost", "late_fine")
"""The plan has only what is left of these, or has them multiplied by a factor."""


@dataclass(frozen=True)
class View:
    """All that the screens show of the board's files. With faults, parts of it are missing."""

    messages: list[Message] = field(default_factory=list)
    keys: ScenarioFile | None = None
    tables: dict[str, TableView] = field(default_factory=dict)
    """By the key of each one's options."""
    orders: dict[str, dict[str, Any]] = field(default_factory=dict)
    """By id: the values that a form takes, and `due_text`."""
    families: list[str] = field(default_factory=list)
    changeovers: Changeovers = field(default_factory=Changeovers)
    changeover_costs: Changeovers = field(default_factory=Changeovers)
    priorities: list[str] = field(default_factory=list)
    """Each once: those that the scenario lists, then the others that orders have."""
    disturbed: bool = False
    has_no_costs: bool = False
    inputs: list[str] = field(default_factory=list)
    plan: PlanView | None = None
    set_up_for: str | None = None
    """The line's family, if it is known."""
    changeover_for: str | None = None
    """The order whose changeover is under way."""
    handover: Handover | None = None

    @property
    def record(self) -> RecordView | None:
        return self.handover.record if self.handover else None

    @property
    def faults(self) -> list[Message]:
        return of_level("error", self.messages)

    @property
    def needing_attention(self) -> list[Message]:
        """All that needs a planner's attention: faults, broken rules and warnings."""
        if self.plan:
            return self.plan.violations + self.plan.warnings
        return self.faults + of_level("warning", self.messages)

    def fix_like(self, earlier: Fix) -> Fix | None:
        """The fix that is on offer now in place of one from an earlier view, if any still is."""
        messages = [
            *self.messages,
            *self.needing_attention,
            *(self.plan.suggestions if self.plan else ()),
        ]
        alike = (
            fix
            for message in messages
            for fix in message.fixes
            if (fix.label, fix.overrides.keys()) == (earlier.label, earlier.overrides.keys())
        )
        return next(alike, None)

    @property
    def method(self) -> str:
        """The method by which the board plans."""
        return "robust" if self.disturbed else "optimize"

    @property
    def shows_costs(self) -> bool:
        """Whether the screens speak of costs. Those of the goal `on_time` are only weights."""
        return not self.keys or self.keys.penalty.goal == "cost"

    @property
    def dated(self) -> bool:
        return bool(self.keys and self.keys.calendar)

    @property
    def edits(self) -> EditsKeys:
        return self.keys.edits if self.keys else EditsKeys()


class QuoteView(NamedTuple):
    """The dates that a new order can be promised, with the schedule behind each."""

    findings: list[str]
    warnings: list[Message]
    table: DisplayTable
    orders: list[dict[str, Any]]
    """For each option, the fields with which the order is added."""
    schedules: list[str]


def scenario_view(scenario: Scenario) -> View:
    """Gather what the screens show of a scenario, without its plan."""
    problem, floor = scenario.problem, scenario.problem.floor
    last_family = problem.orders.families[floor.started[-1]] if len(floor.started) else None
    return View(
        messages=list(scenario.messages),
        keys=scenario.keys,
        orders=_orders(scenario.widest),
        families=sorted(set(filter(None, problem.orders.families))),
        changeovers=problem.changeovers,
        changeover_costs=problem.changeover_costs,
        priorities=_priorities(scenario),
        has_no_costs=scenario.has_no_costs,
        disturbed=scenario.simulation.disturbs(problem.orders),
        inputs=list(map(str, scenario.inputs)),
        set_up_for=last_family if floor.family is None else floor.family,
        changeover_for=problem.orders.ids[floor.changeover.order] if floor.changeover else None,
        handover=handover_of(scenario),
    )


def _priorities(scenario: Scenario) -> list[str]:
    spellings: dict[str, str] = {}
    for name in (*scenario.keys.priorities, *sorted(set(filter(None, scenario.priorities)))):
        spellings.setdefault(priority_key(name), name)
    return list(spellings.values())


def _form_times(hours: Floats, calendar: Calendar | None, closing: bool = False) -> list[str]:
    """Write model hours for a form: as local dates to the minute, or as hours. NaN is blank."""
    if calendar is None:
        return ["" if np.isnan(hour) else f"{round(hour, 2):.12g}" for hour in hours]
    return list(map(_form_date, dates(hours, calendar, closing)))


def _form_date(when: datetime | None) -> str:
    return f"{nearest_minute(when):%Y-%m-%dT%H:%M}" if when else ""


def _orders(scenario: Scenario) -> dict[str, dict[str, Any]]:
    """The orders as forms take them. The scenario has all overtime, so that no date is lost."""
    orders, whole = scenario.problem.orders, scenario.history.snapshot.orders
    hours = {name: getattr(orders, name) for name in ("due", "finish_by", "pinned_start")}
    hours["release"] = np.where(orders.release > 0, orders.release, np.nan)
    numbers = {name: getattr(orders, name) for name in _NUMBERS}
    for name in _AS_WRITTEN:
        numbers[name] = np.array([whole.value(order, name) for order in orders.ids])
    due = DueTimes(scenario.problem, scenario.calendar)
    columns: dict[str, Any] = {
        "family": [family or "" for family in orders.families],
        "priority": [priority or "" for priority in scenario.priorities],
        "due_text": due.texts,
        **{
            name: _form_times(values, scenario.calendar, name in _CLOSING)
            for name, values in hours.items()
        },
        **{
            name: [None if np.isnan(value) else value for value in values.tolist()]
            for name, values in numbers.items()
        },
    }
    if scenario.calendar:
        columns["due"] = [
            f"{day:%Y-%m-%d}" if (day := due.day_ended_by(when)) else _form_date(when)
            for when in due.dates
        ]
    rows = zip(*columns.values(), strict=True)
    return {
        name: dict(zip(columns, row, strict=True))
        for name, row in zip(orders.ids, rows, strict=True)
    }


def quote_view(
    base: RunRecord, study: StudyRecord, schedules: list[str], calendar: Calendar | None
) -> QuoteView:
    """What the board shows of a quote into the plan `base`, with each option's schedule."""
    (table,) = study.tables.values()
    orders = [
        option["order"] | {"due": redated(option["order"]["due"], calendar)}
        for option in study.summary["options"]
    ]
    warnings = [
        each for each in of_level("warning", study.messages) if each not in run_messages(base)
    ]
    return QuoteView(study.findings, warnings, table, orders, schedules)
