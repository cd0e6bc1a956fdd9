"""Scenarios that use nothing new, against a release in the same run.

Each release works in a process of its own, through the public API, and the two take turns. The
argument is the release's commit; by default, the latest.
"""

import io
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.harness import DATA, heading, row

LATEST_RELEASE = "c00f3ab"
ROUNDS = 5
ROOT = Path(__file__).parent.parent


class Case(NamedTuple):
    """One piece of work to time: `step` of the API, on the files in DATA that match `pattern`."""

    pattern: str
    overrides: dict[str, Any]
    step: str = "plan"
    repeats: int = 1


VARIED = {"simulation.processing.cv": 0.25, "plan.method": "timing"}
CASES = {
    "timing, 1,000 orders": Case("n1000-t3.csv", {"plan.method": "timing"}, repeats=100),
    "optimize, three sets of 25": Case("n25-t?.csv", {}),
    "optimize, 200 orders": Case("n200-t3.csv", {}),
    "optimize, 100 orders with changeovers": Case("plant/n100-f12.yaml", {}),
    "optimize, 100 orders with every rule": Case("plant/n100-f8-all.yaml", {}),
    "optimize, harmless idle time": Case("plant/n100-f8.yaml", {"plan.idle": "harmless"}),
    "robust, 25 orders": Case("n25-t3.csv", VARIED | {"plan.method": "robust"}),
    "simpy, 50 orders": Case("n50-t3.csv", VARIED, "simulate"),
    "fast, 1,000 orders": Case("n1000-t3.csv", VARIED | {"simulation.engine": "fast"}, "simulate"),
}
WORKER = """
import ast, sys, time, dueline
for line in sys.stdin:
    paths, keys, step, repeats = ast.literal_eval(line)
    given = [dueline.load_scenario(path, keys) for path in paths]
    given = list(map(dueline.plan, given)) if step == "simulate" else given
    work, options = getattr(dueline, step), {"workers": 1} if step == "simulate" else {}
    began = time.perf_counter()
    for _ in range(repeats):
        outcomes = [work(each, **options) for each in given]
    seconds = (time.perf_counter() - began) / repeats
    print(seconds, sum(outcome.penalty for outcome in outcomes), flush=True)
"""


def measured(worker: subprocess.Popen, case: Case) -> list[float]:
    """Have a worker do the case, and return the seconds that it took and the total penalty."""
    paths = sorted(map(str, DATA.glob(case.pattern)))
    print(repr((paths, case.overrides, case.step, case.repeats)), file=worker.stdin, flush=True)
    return list(map(float, worker.stdout.readline().split()))


def main(release: str = LATEST_RELEASE) -> None:
    """Unpack a release from git, and print the checkout's results as ratios to it."""
    archive = subprocess.check_output(["git", "archive", release], cwd=ROOT)
    with tempfile.TemporaryDirectory() as released, ExitStack() as stack:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(released, filter="data")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        workers = [
            stack.enter_context(
                subprocess.Popen([sys.executable, "-c", WORKER], cwd=folder, **pipes)
            )
            for folder in (released, ROOT)
        ]
        heading("Work", "The release", "Time now / then", "Penalty now / then")
        for name, case in CASES.items():
            turns = [[measured(worker, case) for worker in workers] for _ in range(ROUNDS + 1)]
            then, now = np.median(turns[1:], axis=0)  # the first round only warms up
            seconds_then, _ = then
            time_ratio, penalty_ratio = now / then
            row(name, f"{seconds_then:.3g} s", f"{time_ratio:.2f}", f"{penalty_ratio:.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
