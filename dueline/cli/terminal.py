"""The terminal. Results go to standard output; notes, progress and errors to standard error."""

import re
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from dueline.cli import status
from scheduler.errors import InputError, WorkerError
from scheduler.progress import Update

QUIET_SECONDS = 0.5
"""Work that ends sooner shows no progress."""

LOG_SECONDS = 10
"""Between progress lines, where standard error is not a terminal."""

_CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f]")


def console(stderr: bool = False) -> Console:
    """Markup and emoji codes are off, so that users' text stays text."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(text: str, style: str = "", stderr: bool = False) -> None:
    console(stderr).print(_CONTROL.sub("\ufffd", text), style=style, soft_wrap=True)


def show_warnings(warnings: Iterable[str], stderr: bool = False) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", "bold yellow", stderr)


def show_error(error: Exception) -> None:
    say(f"Error: {error}", "red", stderr=True)


@contextmanager
def reporting_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        show_error(error)
        raise typer.Exit(status.BAD_INPUT) from None
    except WorkerError as error:
        show_error(error)
        raise typer.Exit(status.WORKERS_FAILED) from None
    except MemoryError:
        show_error(
            InputError("there is not enough memory for this; try fewer orders or replications")
        )
        raise typer.Exit(status.BAD_INPUT) from None
    except KeyboardInterrupt:
        say("Interrupted. No result is left half written.", stderr=True)
        raise typer.Exit(status.INTERRUPTED) from None


@contextmanager
def progress_bar(title: str) -> Iterator[Update]:
    stderr = console(stderr=True)
    remark_column = TextColumn("{task.fields[remark]}", markup=False)
    columns = (
        TextColumn(title),
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(),
        remark_column,
    )
    bar = Progress(*columns, console=stderr, transient=True, redirect_stdout=False)
    task = bar.add_task(title, total=1, remark="")
    next_shown = time.monotonic() + (QUIET_SECONDS if stderr.is_terminal else LOG_SECONDS / 4)

    def update(share: float, remark: str) -> None:
        nonlocal next_shown
        bar.update(task, completed=share, remark=remark)
        if time.monotonic() < next_shown or share >= 1:
            return
        if stderr.is_terminal:
            bar.start()
        else:
            say(f"{title}: {share:.0%} {remark}".rstrip(), stderr=True)
            next_shown += LOG_SECONDS

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()
