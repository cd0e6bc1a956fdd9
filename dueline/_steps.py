"""The main path: file → scenario → plan → result → report."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from dueline import __version__
from dueline._results import Plan, Result, Scenario, Study
from reports.files import run_files, study_files
from reports.folder import write_folder
from reports.record import RunRecord
from scenarios import scenario as reading
from scenarios.actuals import read_actuals
from scenarios.document import Document
from scenarios.schedules import read_schedule
from scheduler import schedule as planning
from sim import replications
from sim.methods import plan_for
from sim.parallel import Compute

StrPath = str | PathLike[str]


def load_scenario(path: StrPath, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read a YAML scenario, or a bare CSV or xlsx list of orders.

    `overrides` sets dotted keys, as `--set` does. Bad input raises InputError.
    """
    return Scenario(reading.build_scenario(Document.read(Path(path)).overridden(overrides or {})))


def build_scenario(
    orders: Sequence[Mapping[str, Any]] | pd.DataFrame | Mapping[str, Any], **keys: Any
) -> Scenario:
    """Make a scenario from Python values. The arguments are the keys of a scenario file."""
    return Scenario(reading.build_scenario(Document(deepcopy({"orders": orders, **keys}))))


def plan(scenario: Scenario, *, workers: int | None = None) -> Plan:
    """Plan by the scenario's method. Ctrl-C ends a search early and keeps its best plan."""
    read = scenario._read
    made = plan_for(read.problem, read.plan, read.simulation, Compute(workers).cores)
    record = RunRecord(read.name, made, reproducing_settings(scenario), read.calendar, read.notes)
    return Plan(scenario, record, read.inputs)


def validate(scenario: Scenario, schedule: StrPath, *, workers: int | None = None) -> Plan:
    """Read and check someone's schedule, and plan the scenario to compare it with."""
    checked = read_schedule(Path(schedule), scenario._read)
    own = plan(scenario, workers=workers)
    record = replace(
        own._record,
        plan=planning.Plan("schedule", (planning.Stage("schedule", checked.schedule),)),
        own_plan=own._record.plan,
        violations=tuple(checked.violations),
        notes=(*own._record.notes, *checked.notes),
    )
    return Plan(scenario, record, (*own._inputs, Path(schedule)))


def simulate(
    plan: Plan,
    *,
    actuals: StrPath | None = None,
    workers: int | None = None,
    cluster: str | None = None,
) -> Result:
    """Run a plan on its scenario's line.

    `actuals` is a table of what really happened, to put beside it. `cluster` is the address of a
    Dask scheduler. The numbers do not depend on `workers` or `cluster`.
    """
    read, record, inputs = plan._scenario._read, plan._record, plan._inputs
    if actuals is not None:
        happened, notes = read_actuals(Path(actuals), read)
        record = replace(record, actuals=happened, notes=(*record.notes, *notes))
        inputs = (*inputs, Path(actuals))
    simulation = replications.simulate(record.schedule, read.simulation, Compute(workers, cluster))
    return Result(plan, replace(record, simulation=simulation), inputs)


def report(outcome: Plan | Result | Study, out: StrPath, *, html: bool = True) -> list[Path]:
    """Write the result files into the folder `out`, all or none, and return their paths."""
    if isinstance(outcome, Study):
        return write_folder(Path(out), study_files(outcome._record, html), outcome._inputs)
    return write_folder(Path(out), run_files(outcome._record, html), outcome._inputs)


def reproducing_settings(scenario: Scenario) -> dict[str, Any]:
    read = scenario._read
    source = {"scenario": read.document.path.name} if read.document.path else {}
    return {"dueline": __version__, **source, **read.settings}
