"""The main path: file → scenario → plan → result → report."""

import warnings
from collections.abc import Mapping, Sequence
from copy import deepcopy
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from dueline.api.values import Plan, Result, Scenario, Study, record_of, scenario_of
from dueline.workflow import runs
from scenarios import scenario as reading
from scenarios.keys.document import Document
from scenarios.readers.schedules import read_schedule
from sim.workers.compute import Compute

StrPath = str | PathLike[str]


def load_scenario(path: StrPath, overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Read a YAML scenario, or a bare table of orders.

    `overrides` sets dotted keys, as `--set` does. Bad input raises InputError.
    """
    return Scenario(runs.load(Path(path), overrides or {}))


def build_scenario(
    orders: Sequence[Mapping[str, Any]] | pd.DataFrame | Mapping[str, Any], **keys: Any
) -> Scenario:
    """Make a scenario from Python values. The arguments are the keys of a scenario file."""
    return Scenario(reading.build_scenario(Document(deepcopy({"orders": orders, **keys}))))


def plan(scenario: Scenario, *, workers: int | None = None) -> Plan:
    """Plan by the scenario's method. Ctrl-C ends a search early and keeps its best plan."""
    read = scenario_of(scenario)
    return Plan(read, runs.plan(read, Compute(workers)))


def validate(scenario: Scenario, schedule: StrPath, *, workers: int | None = None) -> Plan:
    """Read and check someone's schedule, and plan the scenario to compare it with."""
    read = scenario_of(scenario)
    return Plan(read, runs.validate(read, read_schedule(Path(schedule), read), Compute(workers)))


def move(plan: Plan, order: str, *, position: int | None = None, start: Any = None) -> Plan:
    """The plan with one order in another `position`, from 1, or at another `start`.

    The others make room, and keep any margins that they had.
    """
    read = scenario_of(plan)
    return Plan(read, runs.moved(read, record_of(plan), str(order), position, start))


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
    read, record = scenario_of(plan), record_of(plan)
    if actuals is not None:
        record = runs.beside_actuals(read, record, Path(actuals))
    return Result(plan, runs.simulate(read, record, Compute(workers, cluster)))


def report(outcome: Plan | Result | Study, out: StrPath, *, html: bool = True) -> list[Path]:
    """Write the result files into the folder `out`, all or none, and return their paths.

    An earlier result that someone has edited is kept under another name, with a UserWarning.
    Results that held the previous plan move to a subfolder.
    """
    written = runs.write(record_of(outcome), Path(out), html)
    for notice in () if written.archive else written.notices:
        warnings.warn(notice, stacklevel=2)
    return written.paths
