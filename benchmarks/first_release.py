"""Scenarios that use nothing new, against the first release in the same run.

Each release works in a process of its own, through the public API, and the two take turns.
"""

import io
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from benchmarks.harness import DATA, heading, row

RELEASE, ROUNDS = "21340b8", 5
ROOT = Path(__file__).parent.parent
VARIED = {"simulation.processing.cv": 0.25, "plan.method": "timing"}
CASES = {
    "timing, 1,000 orders": ("n1000-t3.csv", {"plan.method": "timing"}, "plan", 100),
    "optimize, three sets of 25": ("n25-t?.csv", {}, "plan", 1),
    "optimize, 200 orders": ("n200-t3.csv", {}, "plan", 1),
    "optimize, 100 orders with changeovers": ("plant/n100-f12.yaml", {}, "plan", 1),
    "robust, 25 orders": ("n25-t3.csv", VARIED | {"plan.method": "robust"}, "plan", 1),
    "simpy, 50 orders": ("n50-t3.csv", VARIED, "simulate", 1),
    "fast, 1,000 orders": ("n1000-t3.csv", VARIED | {"simulation.engine": "fast"}, "simulate", 1),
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


def measured(worker: subprocess.Popen, case: tuple) -> list[float]:
    """Seconds, and the penalty."""
    paths = sorted(map(str, DATA.glob(case[0])))
    print(repr((paths, *case[1:])), file=worker.stdin, flush=True)
    return list(map(float, worker.stdout.readline().split()))


def main() -> None:
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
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
        heading("Work", "First release", "Time now / then", "Penalty now / then")
        for name, case in CASES.items():
            turns = [[measured(worker, case) for worker in workers] for _ in range(ROUNDS + 1)]
            then, now = np.median(turns[1:], axis=0)
            row(name, f"{then[0]:.3g} s", f"{now[0] / then[0]:.2f}", f"{now[1] / then[1]:.3f}")


if __name__ == "__main__":
    main()
