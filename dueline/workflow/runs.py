"""The main path: file → scenario → plan → simulation → result files."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from dueline import __version__
from reports.output.files import run_files, study_files
from reports.output.folder import Written, write_folder
from reports.record import RunRecord
from reports.studies.record import StudyRecord
from scenarios.keys.document import Document
from scenarios.readers.actuals import ReadActuals
from scenarios.readers.schedules import CheckedSchedule
from scenarios.scenario import Scenario, build_scenario
from scheduler.schedule import Plan, Stage
from sim.planning.methods import make_plan
from sim.replications.simulate import simulate as replicate
from sim.workers.compute import Compute


def load(path: Path, overrides: Mapping[str, Any]) -> Scenario:
    return build_scenario(Document.read(path).overridden(overrides))


def plan(scenario: Scenario, compute: Compute) -> RunRecord:
    made = make_plan(scenario.problem, scenario.plan, scenario.simulation, compute.cores)
    return RunRecord(
        scenario.name,
        made,
        reproducing_settings(scenario),
        scenario.calendar,
        scenario.notes,
        scenario.warnings,
        () if made.method == "robust" else scenario.unseen_stops(made.schedule),
        carried=scenario.carried,
        inputs=scenario.inputs,
    )


def validate(scenario: Scenario, checked: CheckedSchedule, compute: Compute) -> RunRecord:
    own = plan(scenario, compute)
    return replace(
        own,
        plan=Plan("schedule", (Stage("schedule", checked.schedule),)),
        own_plan=own.plan,
        violations=tuple(checked.violations),
        notes=(*own.notes, *checked.notes),
        warnings=(*own.warnings, *checked.warnings),
        unseen_stops=scenario.unseen_stops(checked.schedule),
        inputs=(*own.inputs, checked.path),
    )


def simulate(
    scenario: Scenario, planned: RunRecord, compute: Compute, actuals: ReadActuals | None = None
) -> RunRecord:
    record = replace(planned, simulation=replicate(planned.schedule, scenario.simulation, compute))
    if planned.own_plan:
        own = replicate(planned.own_plan.schedule, scenario.simulation, compute)
        record = replace(record, own_simulation=own)
    if actuals is None:
        return record
    return replace(
        record,
        actuals=actuals.times,
        notes=(*record.notes, *actuals.notes),
        warnings=(*record.warnings, *actuals.warnings),
        inputs=(*record.inputs, actuals.path),
    )


def write(record: RunRecord | StudyRecord, folder: Path, html: bool) -> Written:
    files = run_files(record, html) if isinstance(record, RunRecord) else study_files(record, html)
    return write_folder(folder, files, record.inputs)


def reproducing_settings(scenario: Scenario) -> dict[str, Any]:
    source = {"scenario": scenario.document.path.name} if scenario.document.path else {}
    return {"dueline": __version__, **source, **scenario.settings}
