"""From a document to what the planner and the simulator take."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from scenarios import schema
from scenarios.calendar import NEEDS_CALENDAR, Calendar
from scenarios.document import Document, Key
from scenarios.hints import did_you_mean
from scenarios.limits import MOST_FAMILIES, MOST_SIMULATION_STEPS, YEARS_AHEAD, YEARS_BEHIND
from scenarios.orders import OrderReader, order_file, order_table
from scenarios.shifts import ROUND_THE_CLOCK, parse_week
from scenarios.validation import validated
from scheduler.problem import Changeovers, Problem
from scheduler.settings import PlanSettings
from sim.distributions import Factor, observed_cv
from sim.draws import MOST_FAILURES
from sim.settings import Breakdowns, SimulationSettings

_MOST_UNUSED_FAMILIES = 5
_BIAS = 0.02


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    problem: Problem
    plan: PlanSettings
    simulation: SimulationSettings
    calendar: Calendar | None
    notes: tuple[str, ...]
    """How the input was read, and what in it looks unintended."""
    inputs: tuple[Path, ...]
    keys: schema.ScenarioFile
    document: Document

    @property
    def settings(self) -> dict[str, Any]:
        """Every key in effect but the typed orders, as JSON data."""
        unwanted = {"schedule", "actuals"} | (
            {"orders"} if isinstance(self.keys.orders, list) else set()
        )
        return _json_data(self.keys.model_dump(exclude=unwanted, exclude_none=True, warnings=False))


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

    inputs, unit = [document.path] if document.path else [], None
    if isinstance(keys.orders, schema.OrderFile) and frame is None:
        inputs.append(order_file(document, keys.orders))
        unit = keys.orders.processing_unit
    table = order_table(document, keys.orders, frame)
    reader = OrderReader(table, builder.shared("defaults"), builder.shared("every_order"))
    problem = Problem(
        reader.read(builder.calendar, unit),
        Changeovers(**keys.line.changeovers.model_dump()),
        keys.line.max_wip,
        keys.penalty.tardiness == "quadratic",
    )
    simulation = builder.simulation()
    builder.check_limits(problem, simulation)
    doubts = [
        f"{document.place(key)}: {doubt}" for key, doubt in _doubts(keys, problem, simulation)
    ]
    return Scenario(
        name=keys.name or (document.path.stem if document.path else "scenario"),
        problem=problem,
        plan=PlanSettings(**keys.plan.model_dump()),
        simulation=simulation,
        calendar=builder.calendar,
        notes=(*document.notes, *table.notes, *doubts),
        inputs=tuple(inputs),
        keys=keys,
        document=document,
    )


class _Builder:
    def __init__(self, document: Document, keys: schema.ScenarioFile) -> None:
        self._document, self._keys = document, keys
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

    def _hours(self, moment: date | float, key: Key) -> float:
        if not isinstance(moment, date):
            return moment
        try:
            if self.calendar is None:
                raise ValueError(NEEDS_CALENDAR)
            return self.calendar.hours(moment)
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
        downtime = []
        for at, period in enumerate(keys.downtime):
            start = self._hours(period.start, ("simulation", "downtime", at, "start"))
            downtime.append((start, start + period.duration))
        cv = natural_cv if processing.cv is None else processing.cv
        return SimulationSettings(
            **keys.model_dump(exclude={"processing", "breakdowns", "downtime"}),
            processing=Factor(processing.distribution, cv, ratios=ratios),
            breakdowns=breakdowns,
            downtime=tuple(downtime),
        )

    def check_limits(self, problem: Problem, simulation: SimulationSettings) -> None:
        fault, orders = self._document.fault, problem.orders
        if problem.changeovers and len(set(orders.families) - {None}) > MOST_FAMILIES:
            raise fault(
                ("line", "changeovers"),
                f"the orders are over the limit of {MOST_FAMILIES:,} families",
            )

        widest, factor = (
            np.nan_to_num(orders.cv, nan=simulation.processing.cv).max(),
            simulation.processing,
        )
        if widest > factor.largest_cv:
            cause = (
                f"a cv of {widest:g} is more than {factor.distribution} can have with times above 0"
            )
            raise fault(
                ("simulation", "processing"), f"{cause}; the most is {factor.largest_cv:.3f}"
            )

        work = orders.processing.sum() + len(orders) * problem.changeover_table.hours.max()
        horizon = max(orders.due.max(), orders.release.max() + work)
        if self.calendar and not (
            self.calendar.reaches(horizon) and self.calendar.reaches(orders.due.min())
        ):
            limit = f"{YEARS_BEHIND} years before its start and {YEARS_AHEAD} after"
            raise fault(("calendar",), f"the orders run past the calendar's limit of {limit}")

        failures = simulation.breakdowns.expected(work, horizon) if simulation.breakdowns else 0
        if failures > MOST_FAILURES:
            cause = f"{failures:.3g} breakdowns a run is over the limit of {MOST_FAILURES:,}"
            raise fault(("simulation", "breakdowns", "mtbf"), cause)
        replications = simulation.replications_for(orders)
        if replications * (len(orders) + failures) > MOST_SIMULATION_STEPS:
            cause = f"replications × (orders + breakdowns) is over {MOST_SIMULATION_STEPS:.0e}"
            raise fault(("simulation", "replications"), cause)
        if (simulation.show_replication or 1) > replications:
            raise fault(
                ("simulation", "show_replication"), f"the last replication is {replications:,}"
            )


def _doubts(
    keys: schema.ScenarioFile, problem: Problem, simulation: SimulationSettings
) -> Iterator[tuple[Key, str]]:
    """Settings that are valid, but probably do not do what was meant."""
    orders, changeovers = problem.orders, problem.changeovers
    families = set(filter(None, orders.families))
    named = {*changeovers.initial, *changeovers.matrix}.union(*changeovers.matrix.values())
    for name in sorted(named - families)[:_MOST_UNUSED_FAMILIES]:
        hint = did_you_mean(name, families - named)
        yield ("line", "changeovers"), f'no order has the family "{name}"{hint}'
    if changeovers and (count := orders.families.count(None)):
        yield ("line", "changeovers"), f"orders with no family ({count:,}) need no changeover"
    if keys.plan.rule == "lfj" and np.isnan(orders.flexibility).any():
        yield ("plan", "rule"), "orders with no flexibility go last, in file order"

    processing, key = keys.simulation.processing, ("simulation", "processing")
    if processing.ratios and abs((mean := float(np.mean(processing.ratios))) - 1) > _BIAS:
        yield key, f"the ratios average {mean:.2f}, and are scaled to average 1"
    if processing.model_fields_set == {"distribution"} and not simulation.has_variation(orders):
        yield key, "with no cv, processing times do not vary"
