"""From a document to what the planner and the simulator take."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from scenarios.calendar.clock import Clock
from scenarios.calendar.offers import read_offers
from scenarios.calendar.periods import closed_extra_shifts
from scenarios.calendar.working_time import Calendar
from scenarios.checks.families import family_messages, unknown_family, unused_family_defaults
from scenarios.checks.idle import idle_in_effect
from scenarios.checks.priorities import priority_messages
from scenarios.checks.settings import setting_messages
from scenarios.checks.size import check_families, check_limits
from scenarios.few_warnings import few_of
from scenarios.fixes import offering_fixes, with_working_fixes
from scenarios.garbage import collection_paused
from scenarios.keys import schema
from scenarios.keys.document import Document
from scenarios.keys.goal import counts_elapsed_hours, goal_defaults, with_goal
from scenarios.keys.schema_errors import validated
from scenarios.line.disturbances import simulation_settings
from scenarios.line.downtime import as_closures, first_clash
from scenarios.line.problem import fresh_problem
from scenarios.readers.edited_orders import edited_orders
from scenarios.readers.edits import Edits
from scenarios.readers.floor_files import FloorFile
from scenarios.readers.order_list import order_list
from scenarios.readers.orders import OrderReader
from scenarios.state.actuals import actuals_beside
from scenarios.state.earlier import Earlier
from scenarios.state.history import History
from scenarios.state.now import present_instant, with_clock_read, with_time_of_record
from scenarios.state.overtime import UsableOvertime, earlier_orders_in
from scenarios.state.present import Present
from scenarios.state.previous_overtime import present_overtime
from scenarios.state.tally import Tally
from scenarios.values.python import json_data
from scheduler.changes.lateness import EarlierOrders
from scheduler.errors import InputError
from scheduler.messages import Fix, Message, phrase, warning
from scheduler.model.overtime import choice_of, with_overtime
from scheduler.model.problem import Problem
from scheduler.model.schedule import Schedule
from scheduler.model.settings import PlanSettings
from sim.actuals import Actuals
from sim.settings import SimulationSettings


@dataclass(frozen=True, eq=False)
class Scenario:
    """A scenario that has been read and checked.

    Its hours are those of one choice of overtime: at first, only what is settled. Those of the
    `simulation`'s stops are always the hours of `widest`.
    """

    name: str
    problem: Problem
    plan: PlanSettings
    simulation: SimulationSettings
    clock: Clock
    untried_messages: tuple[Message, ...]
    """Its notes and warnings, before their fixes have been tried."""
    inputs: tuple[Path, ...]
    carried: Mapping[str, list[str]]
    """The order list's other columns, as text, in file order."""
    keys: schema.ScenarioFile
    document: Document
    actuals: Actuals | None
    previous_path: Path | None
    """Not among the inputs, since new results may take its place."""
    earlier_orders: EarlierOrders | None
    history: History
    priorities: Sequence[str | None]
    """Each order's priority, in file order. The problem's costs already allow for them."""
    has_no_costs: bool
    """Whether it gives no cost at all, and no goal either."""
    overtime: UsableOvertime
    files_beside: Sequence[FloorFile]
    """The floor's files, if the plan does not start from them."""
    with_all_overtime: "Scenario | None" = None

    @property
    def widest(self) -> "Scenario":
        """The same scenario with all overtime bought."""
        return self.with_all_overtime or self

    def with_overtime(self, choice: Collection[int]) -> "Scenario":
        """The same scenario in the hours of another choice of overtime. Nothing is read again."""
        widest, periods = self.widest, self.overtime.periods(choice)
        if periods == self.overtime.periods(choice_of(self.problem)):
            return self
        problem = with_overtime(widest.problem, choice)
        clock, actuals = widest.clock.with_overtime(periods), widest.actuals
        if self.files_beside:
            actuals = actuals_beside(self.files_beside, problem, clock.timeline)
        elif actuals:  # these are past, and no overtime that is still on offer can move them
            actuals = replace(actuals, problem=problem)
        earlier = widest.earlier_orders
        return replace(
            self,
            problem=problem,
            clock=clock,
            actuals=actuals,
            earlier_orders=earlier_orders_in(problem, earlier) if earlier else None,
            with_all_overtime=widest,
        )

    def matching(self, schedule: Schedule) -> "Scenario":
        """The same scenario in a schedule's hours, which count the overtime that it buys."""
        return self.with_overtime(choice_of(schedule.problem))

    @property
    def calendar(self) -> Calendar | None:
        return self.clock.calendar

    @property
    def now(self) -> float:
        """The instant from which it plans."""
        return present_instant(self.keys, self.widest.clock)

    @property
    def now_at(self) -> datetime | None:
        """`state.now` on the wall clock, which unlike a model hour may lie between two shifts."""
        return None if self.keys.state.now is None else self.clock.timeline.when(self.now)

    @cached_property
    def messages(self) -> tuple[Message, ...]:
        """Its notes and warnings, each with the fixes that work."""
        if self.with_all_overtime:  # so that the fixes are tried once for all choices
            return self.with_all_overtime.messages
        return self.with_fixes(self.untried_messages)

    def with_fixes(self, messages: Sequence[Message]) -> tuple[Message, ...]:
        """Some of the messages in `untried_messages`, with the fixes that work."""
        return with_working_fixes(messages, self.document, _reread)

    def with_sure_fixes(self, message: Message) -> Message:
        """A message about a plan, whose candidates each remove its very cause.

        Trying one would mean planning again, so it becomes a fix if the scenario still reads.
        """

        def reads(fix: Fix) -> bool:
            try:
                _reread(self.document.overridden(fix.overrides))
            except InputError:
                return False
            return True

        return replace(message, candidates=(), fixes=tuple(filter(reads, message.candidates)))

    @property
    def settings(self) -> dict[str, Any]:
        """Every key in effect but the typed orders, as JSON data."""
        unwanted = {"schedule", "actuals"} | (
            {"orders"} if isinstance(self.keys.orders, list) else set()
        )
        keys = self.keys.model_dump(
            exclude=unwanted, exclude_none=True, by_alias=True, warnings=False
        )
        if not self.keys.state.clock_runs:
            del keys["state"]["clock_runs"]
        keys["defaults"] = goal_defaults(self.keys) | keys["defaults"]
        return json_data(keys)

    def overridden(self, overrides: Mapping[str, Any]) -> "Scenario":
        """Read the scenario again, with these dotted keys set."""
        return build_scenario(self.document.overridden(overrides))

    def stop_warnings(self, schedule: Schedule, can_replan: bool) -> tuple[Message, ...]:
        """A warning, if a schedule works through a stop that only the simulation knows of."""
        stops, calendar = self.simulation.downtime, self.widest.calendar
        for number, stop in enumerate(self.simulation.stops_in(schedule.problem)):
            if name := first_clash(schedule, *stop):
                fixes = []
                if calendar and self.keys.calendar:
                    fixes.append(as_closures(stops, self.keys.calendar, calendar))
                if can_replan:
                    fixes.append(Fix("Plan around disturbances", {"plan.method": "robust"}))
                message = warning(
                    "planned_through_stop",
                    self.document.place(("simulation", "downtime", number))._replace(order=name),
                    f"{name} is planned through this stop, which the planned cost leaves out",
                    phrase(
                        "put a booked stop in `calendar.closures`, or set `plan.method` to robust"
                    ),
                    fixes,
                )
                return (self.with_sure_fixes(message),)
        return ()


def build_scenario(document: Document) -> Scenario:
    """Read and check a scenario. An InputError has the fixes that work."""
    with offering_fixes(document, _reread):
        return build_without_fixes(document)


def _reread(document: Document) -> Sequence[Message]:
    return build_without_fixes(document).untried_messages


@collection_paused()
def build_without_fixes(document: Document) -> Scenario:
    """Read and check a scenario, trying no fix. Each trial of a fix calls this."""
    document = with_clock_read(document)
    keys, frame = _keys_and_frame(document)
    clock = Clock(document, keys.calendar, counts_elapsed_hours(keys))
    offers = read_offers(keys.calendar, clock)
    clock = clock.with_overtime([offer.period for offer in offers])
    line, earlier = keys.line, Earlier(document, keys)
    record = earlier.record(Tally(clock.timeline, keys.actuals.quantities))
    keys, time_doubts = with_time_of_record(keys, record, document)
    overtime, of_overtime = present_overtime(offers, keys, frame, clock, earlier, record)
    if len(overtime.offers) < len(offers):
        clock = clock.with_overtime(overtime.periods())
        record = earlier.record(Tally(clock.timeline, keys.actuals.quantities))

    listed = order_list(document, keys.orders, frame)
    edits = Edits(document, keys.edits, clock.timeline, earlier.edits)
    read = edited_orders(listed, keys, clock, edits)
    edits.remark_on_unknown_ids(record.ids)
    present = Present(keys, clock, earlier, record, read, edits.in_force)
    clock, orders, rows = present.clock, present.workload.orders, present.workload.rows
    carried = {header: [texts[row] for row in rows] for header, texts in read.carried.items()}
    fresh, times, costs = fresh_problem(orders, listed, keys, clock, overtime)
    simulation, downtime_doubts = simulation_settings(keys.simulation, clock)
    has_costs = read.has_costs or bool(costs.amounts) or line.changeover_rate is not None
    keys = with_goal(keys, simulation.disturbs(orders))
    check_families(document, fresh)
    problem = present.with_floor_and_previous(fresh, overtime)
    present.workload.note_on_record()
    check_limits(document, problem, simulation, clock.calendar)

    remarks = [*listed.remarks, edits.remarks, times.remarks, costs.remarks, *present.remarks]
    found = (
        *document.messages,
        *earlier.messages,
        *time_doubts,
        *(message for each in remarks for message in each.messages),
        *few_of(edits.bases.messages),
        *of_overtime,
        *downtime_doubts,
        *closed_extra_shifts(document, keys.calendar, clock.regular),
        *priority_messages(document, keys.priorities, read.orders.columns["priority"], listed),
        *unused_family_defaults(document, keys, read.orders.columns["family"]),
        *family_messages(document, line, problem, carried),
        *unknown_family(problem, keys.state.family, document.place(("state", "family"))),
        *setting_messages(document, keys, orders, simulation),
    )
    own_path = [document.path] if document.path else []
    widest = Scenario(
        name=keys.name or (document.path.stem if document.path else "scenario"),
        problem=problem,
        plan=_plan_settings(document, keys, problem),
        simulation=simulation,
        clock=clock,
        untried_messages=found,
        inputs=(*own_path, *listed.paths, *times.paths, *costs.paths, *present.paths),
        carried=carried,
        keys=keys,
        document=document,
        actuals=present.actuals(problem),
        previous_path=earlier.schedule_path,
        earlier_orders=present.earlier_orders(problem),
        history=present.history(),
        priorities=[read.orders.columns["priority"][row] for row in rows],
        has_no_costs=not has_costs and "goal" not in keys.penalty.model_fields_set,
        overtime=overtime,
        files_beside=present.files_beside,
    )
    return widest.with_overtime(())


def _keys_and_frame(document: Document) -> tuple[schema.ScenarioFile, Any]:
    """Check a document's keys. Orders that are a data frame are taken out and returned too."""
    orders = document.content.get("orders")
    if not hasattr(orders, "itertuples"):
        return validated(document), None
    content = {**document.content, "orders": {"file": "data frame"}}
    return validated(replace(document, content=content)), orders


def _plan_settings(document: Document, keys: schema.ScenarioFile, problem: Problem) -> PlanSettings:
    of_previous_plan = {"freeze", "change_cost"}
    settings = keys.plan.model_dump(exclude=of_previous_plan)
    return replace(PlanSettings(**settings), idle=idle_in_effect(document, keys, problem))


def bases_for(
    document: Document, edited: Mapping[str, Collection[str]]
) -> dict[str, dict[str, Any]]:
    """What the order list says under edits of these fields, by id, as `edits.based_on` takes it."""
    keys, frame = _keys_and_frame(with_clock_read(document))
    listed = order_list(document, keys.orders, frame)
    return OrderReader(listed, keys, Clock(document, keys.calendar)).bases_for(edited)
