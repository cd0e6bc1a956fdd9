"""What each command does, in terms of the public functions."""

import sys
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import typer
from numba.core import event

import dueline
from dueline._results import Plan, Result, Scenario, Study
from dueline.cli import terminal, views
from dueline.cli.arguments import assignments, folder_names, listed, number_or_text
from reports.files import PAGE, json_text, run_file_names, study_file_names
from reports.folder import check_folder
from scenarios.actuals import read_actuals
from scheduler import progress
from scheduler.errors import InputError

RESULTS = Path("results")
BREAKS_A_RULE = 1


class _CompilationNotice(event.Listener):
    """Says once why a first run is slow."""

    given = False

    def on_start(self, event: Any) -> None:
        if not self.given:
            self.given = True
            notice = "Compiling for this machine. It happens once, and takes up to half a minute."
            terminal.say(notice, "dim", stderr=True)

    def on_end(self, event: Any) -> None:
        pass


@dataclass
class Command:
    """The flags that commands share. As a context, it shows progress and reports errors."""

    overrides: list[str] | None
    out: Path | None
    json: bool
    html: bool
    workers: int | None
    cluster: str | None = None
    _noted: set[str] = field(default_factory=set)
    _contexts: ExitStack = field(default_factory=ExitStack)

    def __enter__(self) -> Self:
        self._contexts.enter_context(terminal.reporting_errors())
        self._contexts.enter_context(progress.listening(terminal.progress_bar))
        self._contexts.enter_context(event.install_listener("numba:compile", _CompilationNotice()))
        return self

    def __exit__(self, *error: Any) -> None:
        self._contexts.__exit__(*error)

    def run(self, paths: list[Path], actuals: Path | None) -> None:
        if len(paths) > 1:
            self._run_several(paths, actuals)
            return
        folder = self.out or RESULTS / paths[0].stem
        self._finish(self._simulated(paths[0], actuals, folder), folder)

    def plan(self, path: Path) -> None:
        scenario = self._load(path)
        if self.out:
            check_folder(self.out, run_file_names(simulated=False), scenario._read.inputs)
        self._finish(dueline.plan(scenario, workers=self.workers), self.out)

    def validate(self, path: Path, schedule: Path) -> None:
        scenario, folder = self._load(path), self.out or RESULTS / f"{path.stem}-validate"
        check_folder(folder, run_file_names(self.html), [*scenario._read.inputs, schedule])
        checked = dueline.validate(scenario, schedule, workers=self.workers)
        self._finish(dueline.simulate(checked, **self._compute), folder)
        if checked._record.violations:
            raise typer.Exit(BREAKS_A_RULE)

    def compare(self, path: Path, **choices: str | None) -> None:
        scenario = self._load(path)
        names: dict[str, Any] = {kind: listed(text) for kind, text in choices.items()}
        folder = self._study_folder("compare", path, scenario)
        self._finish(dueline.compare(scenario, **names, **self._compute), folder)

    def sweep(self, path: Path, vary: list[str]) -> None:
        scenario, grid = self._load(path), assignments(vary, "--vary", "KEY=A,B,C")
        folder = self._study_folder("sweep", path, scenario)
        values = {key: list(map(number_or_text, listed(text))) for key, text in grid.items()}
        self._finish(dueline.sweep(scenario, values, **self._compute), folder)

    def experiment(self, sizes: str, sets: int, seed: int) -> None:
        if not all(size.isdecimal() for size in listed(sizes)):
            raise InputError(f'--sizes: "{sizes}" is not a list of whole numbers like 5,8,12')
        folder = self.out or RESULTS / "experiment"
        check_folder(folder, study_file_names("experiment", self.html), [])
        self._finish(
            dueline.experiment(list(map(int, listed(sizes))), sets, seed, **self._compute), folder
        )

    @property
    def _compute(self) -> dict[str, Any]:
        return {"workers": self.workers, "cluster": self.cluster}

    def _load(self, path: Path) -> Scenario:
        scenario = dueline.load_scenario(
            path, assignments(self.overrides or [], "--set", "KEY=VALUE")
        )
        self._show_notes(scenario.notes)
        return scenario

    def _study_folder(self, kind: str, path: Path, scenario: Scenario) -> Path:
        folder = self.out or RESULTS / f"{path.stem}-{kind}"
        check_folder(folder, study_file_names(kind, self.html), scenario._read.inputs)
        return folder

    def _simulated(self, path: Path, actuals: Path | None, folder: Path) -> Result:
        """Whatever can be refused is refused before the long work starts."""
        scenario = self._load(path)
        if actuals:
            read_actuals(actuals, scenario._read)
        check_folder(
            folder, run_file_names(self.html), [*scenario._read.inputs, *filter(None, [actuals])]
        )
        plan = dueline.plan(scenario, workers=self.workers)
        return dueline.simulate(plan, actuals=actuals, **self._compute)

    def _run_several(self, paths: list[Path], actuals: Path | None) -> None:
        from reports.studies import scores  # it loads matplotlib, which one scenario may not need

        root, outcomes, summaries = self.out or RESULTS, [], []
        inputs = list(paths)
        check_folder(root, study_file_names("scenarios", self.html), inputs)
        for path, name in zip(paths, folder_names(paths), strict=True):
            try:
                result = self._simulated(path, actuals, root / name)
                self._show_notes(result._record.notes)
                dueline.report(result, root / name, html=self.html)
            except InputError as error:
                terminal.show_error(error)
                outcomes.append(scores.Outcome(str(path), error=str(error)))
            else:
                outcomes.append(scores.Outcome(str(path), result._record, f"{name}/{PAGE}"))
                summaries += [result.summary] if self.json else []
                inputs += result._inputs
        if any(outcome.record for outcome in outcomes):
            self._finish(
                Study(scores.scenarios(outcomes), tuple(inputs)), root, scenarios=summaries
            )
        if any(outcome.error for outcome in outcomes):
            raise typer.Exit(terminal.BAD_INPUT)

    def _finish(self, outcome: Plan | Result | Study, folder: Path | None, **extra: Any) -> None:
        self._show_notes(outcome._record.notes)
        written = dueline.report(outcome, folder, html=self.html) if folder else []
        if self.json:
            sys.stdout.write(json_text(outcome.summary | extra) + "\n")
            return
        if isinstance(outcome, Study):
            views.show_study(outcome._record)
        else:
            views.show_run(outcome._record)
        if folder:
            terminal.say(f"Results: {folder / PAGE if folder / PAGE in written else folder}", "dim")

    def _show_notes(self, notes: Iterable[str]) -> None:
        for note in notes:
            if note not in self._noted:
                self._noted.add(note)
                terminal.say(note, "dim", stderr=True)
