"""From a document to what the planner and the simulator take."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from scenarios.calendar.shifts import ROUND_THE_CLOCK, parse_week
from scenarios.calendar.working_time import NEEDS_CALENDAR, Calendar
from scenarios.changeovers import read_changeovers
from scenarios.doubts import doubts, oddities
from scenarios.downtime import Stop, dated_stop, first_clash
from scenarios.keys import schema
from scenarios.keys.document import Document, Key
from scenarios.keys.schema_errors import validated
from scenarios.over_limits import check_limits
from scenarios.readers.order_list import order_list
from scenarios.readers.orders import OrderReader
from scheduler.problem import Problem
from scheduler.schedule import Schedule
from scheduler.settings import PlanSettings
from sim.distributions import Factor, observed_cv
from sim.settings import Breakdowns, SimulationSettings


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    problem: Problem
    plan: PlanSettings
    simulation: SimulationSettings
    calendar: Calendar | None
    notes: tuple[str, ...]
    """How the input was read."""
    warnings: tuple[str, ...]
    """Where the answer may be wrong or misleading."""
    inputs: tuple[Path, ...]
    carried: Mapping[str, list[str]]
    """The order list's other columns, as text, in file order."""
    keys: schema.ScenarioFile
    document: Document

    @property
    def settings(self) -> dict[str, Any]:
        """Every key in effect but the typed orders, as JSON data."""
        unwanted = {"schedule", "actuals"} | (
            {"orders"} if isinstance(self.keys.orders, list) else set()
        )
        return _json_data(self.keys.model_dump(exclude=unwanted, exclude_none=True, warnings=False))

    def overridden(self, overrides: Mapping[str, Any]) -> "Scenario":
        return build_scenario(self.document.overridden(overrides))

    def unseen_stops(self, schedule: Schedule) -> tuple[str, ...]:
        """A warning, if a schedule works through a stop that only the simulation knows of."""
        for number, stop in enumerate(self.simulation.downtime):
            if name := first_clash(schedule, *stop):
                return (
                    f"{self.document.place(('simulation', 'downtime', number))}: {name} is planned"
                    " through this stop, which the planned cost leaves out; put a booked stop in"
                    " calendar.closures, or set plan.method to robust",
                )
        return ()


def _json_data(value: Any) -> Any:
    if isinstance(value, dict):
        inner = {key: _json_data(item) for key, item in value.items()}
        return {key: item for key, item in inner.items() if item not in ({}, [])}
    if isinstance(value, list):
        return list(map(_json_data, value))
    return str(value) if isinstance(value, date) else value


def build_scenario(document: Document) -> Scenario:
    content, frame = document.content, None
    if hasattr(content.get("orders"), "itertuples"):
        frame, content = content["orders"], {**content, "orders": {"file": "data frame"}}
    keys = validated(replace(document, content=content))
    builder = _Builder(document, keys)

    listed = order_list(document, keys.orders, frame)
    reader = OrderReader(listed, builder.shared("defaults"), builder.shared("every_order"))
    orders, carried = reader.read(builder.calendar)
    changeovers, said, paths = read_changeovers(document, keys.line.changeovers, listed, orders)
    tables = [listed.table.remarks, *([listed.join.table.remarks] if listed.join else []), said]
    problem = Problem(orders, changeovers, keys.line.max_wip, keys.penalty.tardiness == "quadratic")
    simulation = builder.simulation()
    check_limits(document, problem, simulation, builder.calendar)
    notes, warnings = (
        [f"{document.place(key)}: {remark}" for key, remark in remarks]
        for remarks in (oddities(keys, problem), doubts(keys, problem, simulation))
    )
    return Scenario(
        name=keys.name or (document.path.stem if document.path else "scenario"),
        problem=problem,
        plan=PlanSettings(**keys.plan.model_dump()),
        simulation=simulation,
        calendar=builder.calendar,
        notes=(*document.notes, *(note for table in tables for note in table.notes), *notes),
        warnings=(
            *document.warnings,
            *(warning for table in tables for warning in table.warnings),
            *builder.warnings,
            *warnings,
        ),
        inputs=(*filter(None, [document.path]), *listed.paths, *paths),
        carried=carried,
        keys=keys,
        document=document,
    )


class _Builder:
    def __init__(self, document: Document, keys: schema.ScenarioFile) -> None:
        self._document, self._keys = document, keys
        self.warnings: list[str] = []
        self.calendar = self._calendar(keys.calendar) if keys.calendar else None

    def _calendar(self, keys: schema.Calendar) -> Calendar:
        where: Key = ("calendar", "shifts")
        try:
            week = ROUND_THE_CLOCK if keys.shifts is None else parse_week(keys.shifts)
            where = ("calendar",)
            closures = [(closure.start, closure.end) for closure in keys.closures]
            zone = ZoneInfo(keys.timezone) if keys.timezone else None
            return Calendar(keys.start, week, keys.holidays, closures, zone)
        except (ValueError, OverflowError) as error:
            raise self._document.fault(where, str(error)) from None

    def _hours(self, moment: date | float, key: Key, closing: bool = False) -> float:
        if not isinstance(moment, date):
            return moment
        try:
            if self.calendar is None:
                raise ValueError(NEEDS_CALENDAR)
            return self.calendar.hours(moment, closing)
        except ValueError as error:
            raise self._document.fault(key, str(error)) from None

    def shared(self, section: str) -> Mapping[str, Any]:
        values = {name: value for name, value in getattr(self._keys, section) if value is not None}
        if "release" in values:
            values["release"] = self._hours(values["release"], (section, "release"))
        return values

    def simulation(self) -> SimulationSettings:
        keys = self._keys.simulation
        processing, ratios = keys.processing, tuple(keys.processing.ratios)
        natural_cv = observed_cv(np.array(ratios)) if ratios else 0.0
        breakdowns = None
        if stops := keys.breakdowns:
            failure = Factor(stops.failure, shape=stops.shape or 1.0)
            repair = Factor(stops.repair, cv=stops.repair_cv or 0.0)
            breakdowns = Breakdowns(stops.mtbf, stops.mttr, stops.clock, failure, repair)
        downtime = [self._stop(at, period) for at, period in enumerate(keys.downtime)]
        cv = natural_cv if processing.cv is None else processing.cv
        return SimulationSettings(
            **keys.model_dump(exclude={"processing", "breakdowns", "downtime"}),
            processing=Factor(processing.distribution, cv, ratios=ratios),
            breakdowns=breakdowns,
            downtime=tuple(downtime),
        )

    def _stop(self, number: int, keys: schema.Downtime) -> tuple[float, float]:
        key = ("simulation", "downtime", number)
        start = self._hours(keys.start, (*key, "start"))
        if keys.end is not None:
            stop = Stop(start, self._hours(keys.end, (*key, "end"), closing=True))
            if stop.end < start:
                raise self._document.fault(key, "the stop ends before it starts")
        elif self.calendar and isinstance(keys.start, date):
            stop = dated_stop(keys.start, keys.duration or 0.0, self.calendar)
        else:
            stop = Stop(start, start + (keys.duration or 0.0))
        if stop.doubt:
            self.warnings.append(f"{self._document.place(key)}: {stop.doubt}")
        return stop.start, stop.end
