"""The arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated, NamedTuple

import typer

SCENARIO_HELP = "A YAML scenario, or a spreadsheet of orders."

ScenarioFile = Annotated[Path, typer.Argument(metavar="SCENARIO", help=SCENARIO_HELP)]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, such as plan.method=paper."),
]
Now = Annotated[str | None, typer.Option(metavar="TIME", help="Plan from this time, or from: now.")]
Actuals = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Each order's actual start and finish.")
]
Previous = Annotated[
    Path | None,
    typer.Option(metavar="PATH", help="The plan so far: a schedule, or its results folder."),
]
Out = Annotated[Path | None, typer.Option(metavar="FOLDER", help="Where to write the results.")]
Json = Annotated[bool, typer.Option("--json", help="Print only the summary, as JSON.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip the figures and the HTML page.")]
Workers = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Cores to use; all by default.")
]
Cluster = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster.")]
Strict = Annotated[bool, typer.Option("--strict", help="Stop with status 2 at any warning.")]
Names = Annotated[str | None, typer.Option(metavar="A,B", help="Which to compare, or all.")]


class Given(NamedTuple):
    """The flags that set a scenario's keys."""

    settings: list[str] | None = None
    now: str | None = None
    actuals: Path | None = None
    previous: Path | None = None
