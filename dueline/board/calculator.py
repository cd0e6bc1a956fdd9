"""The board's calculations, done by the same steps as any command's.

They read the files in the current folder, and write nothing but results. A new schedule goes back
to the board as text.
"""

import hashlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from dueline.board import views
from dueline.board.folder import PREVIOUS, RESULTS, SCENARIO, SCHEDULE, Origin, stored_text
from dueline.board.plan_view import PlanView, plan_view
from dueline.board.tables import table_views
from dueline.workflow import quotes, runs
from reports.data.frames import schedule_table
from reports.output.files import csv_text
from reports.record import RunRecord
from reports.words.overtime import overtime_table
from reports.words.reasons import why_is_it_late
from reports.words.tables import DisplayTable
from scenarios.keys.document import Document
from scenarios.keys.schema_errors import validated
from scenarios.keys.table_options import TableOptions
from scenarios.readers.based_on import ByOrder
from scenarios.readers.schedules import read_schedule
from scenarios.scenario import Scenario, bases_for
from scenarios.tables.layouts import ACTUALS
from scenarios.tables.preview import Preview, preview
from scheduler.errors import InputError
from scheduler.model.schedule import Plan, Stage
from sim.workers.compute import Compute


class PlanFile(NamedTuple):
    """The text of a schedule for the board to save, and how that schedule came about."""

    text: str
    origin: Origin


class Calculator:
    """Answers the board's requests in a worker. It caches the last scenario and simulation."""

    def __init__(self) -> None:
        self._loaded: tuple[str, Scenario] | None = None
        self._shown: tuple[Any, RunRecord] | None = None

    def view(self, origin: Origin) -> tuple[views.View, PlanFile | None]:
        """Work out all that the screens show, and a schedule to save if there is a new one.

        If the scenario has changed since the plan was made, the plan is carried on.
        """
        view, plan_file = views.View(), None
        with suppress(InputError):  # reading the scenario names the fault, with its fixes
            view = replace(view, keys=validated(Document.read(Path(SCENARIO))))
        try:
            scenario = self._scenario()
            view = views.scenario_view(scenario)
            if Path(SCHEDULE).exists():
                if origin.basis not in (None, _basis(scenario)):
                    plan_file = self._remember(
                        runs.carried_on(scenario, Path(SCHEDULE)), carried=True
                    )
                record = self._shown[1] if plan_file and self._shown else self._record(origin)
                handover = view.handover and view.handover.after(record.schedule)
                view = replace(view, plan=plan_view(scenario, record), handover=handover)
                if origin.basis is None:
                    text = stored_text(Path(SCHEDULE).read_bytes())
                    plan_file = PlanFile(text, replace(origin, basis=_basis(scenario)))
        except InputError as error:
            view = replace(view, messages=[*error.errors, *view.messages])
        if view.keys:
            doubts = [each for each in view.messages if each.level != "note"]
            view = replace(view, tables=table_views(view.keys, doubts, PREVIOUS))
        return view, plan_file

    def floor_table(self, file: str, options: TableOptions) -> Preview:
        return preview(Path(file), ACTUALS, options, [])

    def bases(self, edited: Mapping[str, Collection[str]]) -> ByOrder:
        """What the order list says under edits of these fields; nothing if it cannot be read."""
        with suppress(InputError):
            return bases_for(Document.read(Path(SCENARIO)), edited)
        return {}

    def plan(self) -> PlanFile:
        return _plan_file(self._scenario(), runs.plan(self._scenario(), Compute()))

    def move(
        self, origin: Origin, name: str, places: int | None, start: float | None
    ) -> tuple[PlanView, PlanFile]:
        """Move an order by a number of places or to a start, and return the new plan."""
        scenario, record = self._scenario(), self._record(origin)
        ids = record.schedule.ids
        position = None if places is None or name not in ids else ids.index(name) + 1 + places
        plan_file = self._remember(runs.moved(scenario, record, name, position, start))
        assert self._shown
        return plan_view(scenario, self._shown[1]), plan_file

    def reason(self, origin: Origin, name: str) -> str | None:
        """Explain why an order is late or at risk, if it is."""
        record = self._shown[1] if self._shown else self._record(origin)
        ids = record.schedule.ids
        return why_is_it_late(record, ids.index(name)) if name in ids else None

    def overtime_savings(self, origin: Origin) -> DisplayTable | None:
        """Try the plan without each period that it buys. None if its files have just changed."""
        with suppress(InputError, FileNotFoundError):
            return overtime_table(self._record(origin))
        return None

    def quote(self, origin: Origin, fields: dict[str, Any], confidence: float) -> views.QuoteView:
        """Find the dates that a new order can be promised, each with its schedule."""
        scenario, record = self._scenario(), self._record(origin)
        study, found = quotes.quote(scenario, fields, confidence, Compute(), record)
        texts = [_text_of(offer.record) for offer in found.each]
        return views.quote_view(record, study, texts, scenario.calendar)

    def hand_out(self, origin: Origin) -> list[str]:
        """Write the results, and return notices about any edited files that were set aside."""
        return runs.write(self._record(origin), Path(RESULTS), html=True).notices

    def _scenario(self) -> Scenario:
        if self._loaded is None or self._loaded[0] != _digest(self._loaded[1], with_previous=True):
            scenario = runs.load(Path(SCENARIO), {"simulation.engine": "fast"})
            self._loaded = _digest(scenario, with_previous=True), scenario
        return self._loaded[1]

    def _record(self, origin: Origin) -> RunRecord:
        """The saved plan with its simulation."""
        scenario = self._scenario()
        key = scenario, Path(SCHEDULE).read_bytes(), replace(origin, proposed=False)
        if self._shown is None or self._shown[0] != key:
            checked = read_schedule(Path(SCHEDULE), scenario)
            stages = (Stage(origin.stage, checked.schedule),)
            plan = Plan(
                origin.method, stages, origin.lower_bound, origin.optimal, origin.interrupted
            )
            record = replace(runs.checked_record(scenario, checked, plan), inputs=scenario.inputs)
            self._shown = key, runs.simulate(scenario, record, Compute(1))
        return self._shown[1]

    def _remember(self, record: RunRecord, carried: bool = False) -> PlanFile:
        """Turn a new plan into its file, and cache it so that the file need not be read back."""
        scenario = self._scenario()
        text, origin = _plan_file(scenario, record)
        plan_file = PlanFile(text, replace(origin, carried=carried))
        key = scenario, text.encode(), plan_file.origin
        self._shown = key, runs.simulate(scenario, record, Compute(1))
        return plan_file


def _plan_file(scenario: Scenario, record: RunRecord) -> PlanFile:
    plan = record.plan
    facts = plan.method, plan.stages[-1].name, plan.lower_bound, plan.optimal, plan.interrupted
    return PlanFile(_text_of(record), Origin(_basis(scenario), *facts))


def _text_of(record: RunRecord) -> str:
    return csv_text(pd.DataFrame(schedule_table(record)))


def _basis(scenario: Scenario) -> str:
    return _digest(scenario, with_previous=False)


def _digest(scenario: Scenario, with_previous: bool) -> str:
    digest = hashlib.sha256()
    earlier = [scenario.previous_path, scenario.history.snapshot_path] if with_previous else []
    paths = filter(None, [*scenario.inputs, scenario.history.record_path, *earlier])
    for path in paths:
        digest.update(path.read_bytes() if path.is_file() else b"gone")
    return digest.hexdigest()
