"""The commands and their own flags. Their work is imported when one of them runs."""

import gc
import sys
import traceback
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import dueline
from dueline.cli import status
from dueline.cli.flags import SCENARIO_FLAGS, shared_flags
from dueline.cli.streams import spell_out_what_cannot_be_shown
from dueline.shadows import refuse_shadows

if TYPE_CHECKING:
    from dueline.cli.commands import Command

_SCENARIO_HELP = "A YAML scenario, or a spreadsheet of orders."

ScenarioPath = Annotated[Path, typer.Argument(metavar="SCENARIO", help=_SCENARIO_HELP)]
Names = Annotated[str | None, typer.Option(metavar="A,B", help="Which to compare, or all.")]

app = typer.Typer(
    help="Plan one production line against due dates, then simulate the plan.",
    epilog="Exit status: 0 done, 1 a rule is broken, 2 bad input, 3 workers or cluster failed.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"dueline {dueline.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


@app.command()
@shared_flags()
def run(
    command: "Command",
    scenarios: Annotated[list[Path], typer.Argument(metavar="SCENARIO...", help=_SCENARIO_HELP)],
) -> None:
    """Plan, simulate, print a summary and write the results."""
    command.run(scenarios)


@app.command()
@shared_flags(without=["cluster"])
def plan(command: "Command", scenario: ScenarioPath) -> None:
    """Plan only. Files are written only with --out."""
    command.plan(scenario)


@app.command()
@shared_flags()
def validate(
    command: "Command",
    scenario: ScenarioPath,
    schedule: Annotated[
        Path, typer.Option(metavar="FILE", help="A table with id, and usually start.")
    ],
) -> None:
    """Check someone's schedule, simulate it, and compare it with dueline's."""
    command.validate(scenario, schedule)


@app.command()
@shared_flags(without=["cluster"])
def quote(
    command: "Command",
    scenario: ScenarioPath,
    order: Annotated[
        str, typer.Option(metavar="FIELD=VALUE,…", help="Such as processing=5,family=cola.")
    ],
    confidence: Annotated[float, typer.Option(help="The chance of meeting each date.")] = 0.9,
    due: Annotated[
        str | None, typer.Option(metavar="TIME", help="The date that is wanted.")
    ] = None,
) -> None:
    """Say when a new order can be promised. Files are written only with --out."""
    command.quote(scenario, order, confidence, due)


@app.command()
@shared_flags()
def compare(
    command: "Command",
    scenario: ScenarioPath,
    methods: Names = None,
    rules: Names = None,
    policies: Names = None,
) -> None:
    """Put methods, rules and policies side by side on the same draws."""
    command.compare(scenario, methods, rules, policies)


@app.command()
@shared_flags()
def sweep(
    command: "Command",
    scenario: ScenarioPath,
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=A,B,C", help="A key and its values; once or twice.")
    ],
) -> None:
    """Ask what if: plan and simulate over one or two keys."""
    command.sweep(scenario, vary)


@app.command()
@shared_flags(without=SCENARIO_FLAGS)
def experiment(
    command: "Command",
    sizes: Annotated[str, typer.Option(metavar="A,B", help="Orders in a set.")] = "5,8,12",
    sets: Annotated[int, typer.Option(help="Random sets of each size.")] = 30,
    seed: int = 0,
    study: Annotated[str, typer.Option(help="paper, or shared-start.")] = "paper",
    heads: Annotated[str | None, typer.Option(metavar="A,B", help="For shared-start.")] = None,
    waiting_costs: Annotated[
        str | None, typer.Option(metavar="A,B", help="For shared-start.")
    ] = None,
) -> None:
    """Rerun the source paper's experiment, or study when starting together pays."""
    command.experiment(study, sizes, sets, seed, heads, waiting_costs)


@app.command()
def serve(
    scenario: Annotated[
        Path | None,
        typer.Argument(
            metavar="[SCENARIO]", help="A scenario, a spreadsheet, or a board's folder."
        ),
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="0 takes the last one, or else a free one.")
    ] = 0,
    no_open: Annotated[bool, typer.Option("--no-open", help="Only print the link.")] = False,
) -> None:
    """Open the planning board in the browser."""
    from dueline.cli.serving import serve_board
    from dueline.cli.terminal import reporting_errors

    with reporting_errors():
        serve_board(scenario, port, not no_open)


@app.command()
def init(
    example: Annotated[
        str,
        typer.Argument(
            help=(
                "starter, paper, variability, breakdowns, robust, bottling, workbook, groups,"
                " limits or on-time."
            )
        ),
    ] = "starter",
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where to write it.")] = Path(),
) -> None:
    """Write a commented example scenario to start from."""
    from dueline.cli.starters import write_example
    from dueline.cli.terminal import reporting_errors

    with reporting_errors():
        write_example(example, out)


@app.command()
def schema() -> None:
    """Print the JSON Schema of a scenario, for editors."""
    import json

    from scenarios.keys.json_schema import json_schema

    typer.echo(json.dumps(json_schema(), indent=2))


def main() -> None:
    """Run the command line, and end with one of the statuses in `status`."""
    gc.set_threshold(50_000)  # looking for garbage less often shortens a small run by a tenth
    spell_out_what_cannot_be_shown()
    try:
        refuse_shadows()
    except ImportError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(status.BAD_INPUT)
    try:
        app(prog_name="dueline")
    except Exception:  # Python's own status for a crash is the one that means a broken rule
        traceback.print_exc()
        typer.echo("This is a fault in dueline, not in your input.", err=True)
        sys.exit(status.INTERNAL_ERROR)
