"""The main path: file → scenario → plan → simulation → result files."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from dueline import __version__
from reports.output.files import run_files, study_files
from reports.output.folder import Written, write_folder
from reports.record import RunRecord
from reports.studies.record import StudyRecord
from reports.words.progress import contradiction
from scenarios.calendar.clock import read_moment
from scenarios.calendar.now_fixes import now_fixes
from scenarios.fixes import offering_fixes, with_working_fixes
from scenarios.keys.document import Document
from scenarios.readers.floor_files import FloorFile, read_floor_file, tables_at
from scenarios.readers.schedules import CheckedSchedule, as_previous
from scenarios.scenario import Scenario, build_scenario, build_without_fixes
from scenarios.state.actuals import actuals_beside
from scenarios.state.record_file import RECORD_FILE
from scenarios.values.text import did_you_mean
from scheduler.changes.by_hand import moved_to_position, moved_to_time
from scheduler.changes.kept import held_as_before, kept_schedule
from scheduler.errors import bad_argument, refusal
from scheduler.messages import NOWHERE, Message, Overrides, Place, phrase, quoted, warning
from scheduler.model.feasibility import broken_limits
from scheduler.model.overtime import as_last_bought
from scheduler.model.schedule import Plan, Schedule, Stage
from sim.planning.methods import make_plan
from sim.planning.promises import broken_promises
from sim.replications.result import Simulation
from sim.replications.simulate import simulate as replicate
from sim.workers.compute import Compute


def load(path: Path, overrides: Mapping[str, Any]) -> Scenario:
    return build_scenario(Document.read(path).overridden(overrides))


def plan(scenario: Scenario, compute: Compute) -> RunRecord:
    return record_of(
        scenario, make_plan(scenario.problem, scenario.plan, scenario.simulation, compute.cores)
    )


def record_of(scenario: Scenario, plan: Plan) -> RunRecord:
    """A plan with all that its scenario adds for a report."""
    scenario, robust, kept = scenario.matching(plan.schedule), plan.method == "robust", None
    if scenario.problem.previous:
        kept = kept_schedule(as_last_bought(scenario.problem), scenario.plan)
        kept = held_as_before(kept) if plan.has_margins else kept
    record = RunRecord(
        scenario.name,
        plan,
        reproducing_settings(scenario),
        scenario.calendar,
        scenario.messages,
        ()
        if robust
        else scenario.stop_warnings(plan.schedule, can_replan=plan.method != "schedule"),
        violations=(
            *broken_limits(plan.schedule),
            *broken_promises(plan.schedule, scenario.simulation),
        ),
        actuals=scenario.actuals,
        carried=scenario.carried,
        inputs=scenario.inputs,
        plan_settings=scenario.plan,
        knows_now=scenario.keys.state.now is not None,
        now_at=scenario.now_at,
        previous_path=scenario.previous_path,
        kept=kept,
        earlier_orders=None if kept is None else scenario.matching(kept).earlier_orders,
        history=scenario.history,
        simulation_settings=scenario.simulation,
        goal=scenario.keys.penalty.goal,
        has_no_costs=scenario.has_no_costs,
    )
    return _with_contradiction(scenario, record, {})


def _with_contradiction(scenario: Scenario, record: RunRecord, also: Overrides) -> RunRecord:
    """Warn if the actuals beside a plan contradict it. `also` is what a fix must set besides."""
    actuals = record.shown_actuals
    cause = actuals and contradiction(record, actuals)
    if not (actuals and cause):
        return record
    timeline, hours = scenario.clock.timeline, np.r_[actuals.start, actuals.completion]
    moments = [when for dates in actuals.dates.values() for when in dates if when]
    times = map(timeline.instant, moments or hours[np.isfinite(hours)].tolist())
    # Once the time is known the actuals are part of the plan, so none can contradict it.
    fixes = [
        fix._replace(overrides={**fix.overrides, **also}) for fix in now_fixes(times, timeline)
    ]
    advice = phrase("to plan from the present, set `state.now`.")
    message = warning("floor_contradicts_plan", NOWHERE, cause, advice, fixes)
    return replace(record, messages=(*record.messages, scenario.with_sure_fixes(message)))


def checked_record(
    scenario: Scenario, checked: CheckedSchedule, plan: Plan | None = None
) -> RunRecord:
    """The record of a schedule from a file. `plan` says how it was made, if that is known."""
    record = record_of(scenario, plan or given_plan(checked.schedule))
    promises = [each for each in record.violations if each.rule == "confidence"]
    return replace(
        record,
        violations=(*checked.violations, *promises),
        messages=(*record.messages, *checked.messages),
        inputs=(*record.inputs, checked.path),
    )


def moved(
    scenario: Scenario, record: RunRecord, name: str, position: int | None, start: Any
) -> RunRecord:
    """The plan with one order moved: to a `position` from 1, or to a `start`, an hour or a date."""
    ids, schedule = scenario.problem.orders.ids, record.schedule
    if name not in ids:
        raise refusal(
            "unknown_order", NOWHERE, f"there is no order {quoted(name)}", did_you_mean(name, ids)
        )
    if position is not None and start is None:
        schedule = moved_to_position(schedule, ids.index(name), position - 1, scenario.plan)
    elif start is not None and position is None:
        hours = read_moment(start, "start", scenario.matching(schedule).calendar)
        schedule = moved_to_time(schedule, ids.index(name), hours, scenario.plan)
    else:
        raise bad_argument("give the order a position or a start, and not both")
    return record_of(scenario, given_plan(schedule))


def carried_on(scenario: Scenario, schedule: Path) -> RunRecord:
    """A schedule from before the scenario changed, with only the delays that this forces."""
    previous = as_previous(schedule, scenario)
    scenario = scenario.with_overtime(previous.overtime)
    earlier = replace(scenario.problem, previous=previous)
    kept = held_as_before(kept_schedule(earlier, scenario.plan))
    return record_of(scenario, given_plan(replace(kept, problem=scenario.problem)))


def given_plan(schedule: Schedule) -> Plan:
    return Plan("schedule", (Stage("schedule", schedule),))


def validate(scenario: Scenario, checked: CheckedSchedule, compute: Compute) -> RunRecord:
    return replace(checked_record(scenario, checked), own_plan=plan(scenario, compute).plan)


def simulate(scenario: Scenario, planned: RunRecord, compute: Compute) -> RunRecord:
    """Simulate a plan, and on the same draws any plan that it is compared with."""

    def run(schedule: Schedule) -> Simulation:
        return replicate(schedule, scenario.simulation, compute)

    record = replace(planned, simulation=run(planned.schedule))
    if planned.own_plan:
        return replace(record, own_simulation=run(planned.own_plan.schedule))
    if planned.kept is not None and planned.plan.has_margins:
        return replace(record, kept_simulation=run(planned.kept))
    return record


def beside_actuals(scenario: Scenario, record: RunRecord, path: Path) -> RunRecord:
    """Put actuals that a plan did not know of beside it."""
    if record.knows_now:
        cause = phrase("the plan starts from `state.now`, so give this file as `state.actuals`")
        raise refusal("actuals_too_late", Place(str(path)), cause)
    scenario = scenario.matching(record.schedule)

    def read(scenario: Scenario) -> list[FloorFile]:
        ids, timeline = scenario.problem.orders.ids, scenario.clock.timeline
        off_plan = scenario.history.ids_off_plan
        return [
            read_floor_file(each, scenario.keys, ids, off_plan, timeline)
            for each in tables_at(path)
        ]

    def messages_of(files: Sequence[FloorFile]) -> list[Message]:
        return [message for file in files for message in file.remarks.messages]

    def reread(document: Document) -> Sequence[Message]:
        return messages_of(read(build_without_fixes(document)))

    with offering_fixes(scenario.document, reread):
        files = read(scenario)
    kept = [each for each in record.messages if each.code != "floor_contradicts_plan"]
    record = replace(
        record,
        actuals=actuals_beside(files, scenario.problem, scenario.clock.timeline),
        messages=(*kept, *with_working_fixes(messages_of(files), scenario.document, reread)),
        inputs=(*record.inputs, *(file.path for file in files)),
    )
    return _with_contradiction(scenario, record, {"state.actuals": str(path.absolute())})


def write(record: RunRecord | StudyRecord, folder: Path, html: bool) -> Written:
    """Write results. A record of the floor that they would lose is kept under another name."""
    if isinstance(record, StudyRecord):
        return write_folder(
            folder, study_files(record, html), record.inputs, precious=[RECORD_FILE]
        )
    precious = [RECORD_FILE] if record.history and record.history.would_forget(folder) else []
    return write_folder(
        folder, run_files(record, html), record.inputs, record.previous_path, precious
    )


def reproducing_settings(scenario: Scenario) -> dict[str, Any]:
    """What a summary records so that its run can be repeated."""
    source = {"scenario": scenario.document.path.name} if scenario.document.path else {}
    return {"dueline": __version__, **source, **scenario.settings}
