"""What a user waits for besides planning: start-up, compilation, reading and the report."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

import dueline
from benchmarks.harness import EXAMPLES, generated_set, heading, median_seconds, row, timed

PAPER = str(EXAMPLES / "paper.yaml")


def python(*arguments: str, **environment: str) -> None:
    command = [sys.executable, *arguments]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)


def commands(folder: Path) -> None:
    cli = partial(python, "-m", "dueline")
    works = {
        "importing numba, pandas and matplotlib": partial(
            python, "-c", "import numba, pandas, matplotlib.figure"
        ),
        "`dueline --help`": partial(cli, "--help"),
        "`dueline run paper.yaml`": partial(cli, "run", PAPER, "--out", str(folder / "paper")),
    }
    heading("Command", "Time", "Against the imports")
    seconds = median_seconds(*works.values())
    for name, took in zip(works, seconds, strict=True):
        row(name, f"{took:.2f} s", f"{took / seconds[0]:.2f}×")
    for method in ("timing", "optimize"):
        arguments = "plan", PAPER, "--set", f"plan.method={method}"
        plan = partial(cli, *arguments, NUMBA_CACHE_DIR=str(folder / "kernels"))
        added = timed(plan)[1] - timed(plan)[1]
        row(f"first compilation for `{method}`", f"{added:.1f} s", f"{added / seconds[0]:.1f}×")


def write_orders(folder: Path, size: int) -> None:
    orders = generated_set(size).orders
    names = ("processing", "due", "earliness_cost", "tardiness_cost", "exclusive")
    frame = pd.DataFrame({"id": orders.ids} | {name: getattr(orders, name) for name in names})
    frame.to_csv(folder / f"{size}.csv", index=False)
    frame.to_excel(folder / f"{size}.xlsx", index=False)
    lines = (f"  - {order}\n" for order in frame.to_dict("records"))
    (folder / f"{size}.yaml").write_text("orders:\n" + "".join(lines))


def reading(folder: Path) -> None:
    sizes = (10_000, 100_000)
    for size in sizes:
        write_orders(folder, size)
    heading("Format", "10,000 orders", "100,000 orders", "Growth", "Against CSV")
    kinds = ("csv", "xlsx", "yaml")
    works = [
        partial(dueline.load_scenario, folder / f"{size}.{kind}")
        for kind in kinds
        for size in sizes
    ]
    seconds = median_seconds(*works, rounds=3)
    for kind, small, large in zip(kinds, seconds[::2], seconds[1::2], strict=True):
        row(
            kind,
            f"{small:.2f} s",
            f"{large:.1f} s",
            f"{large / small:.1f}×",
            f"{large / seconds[1]:.1f}×",
        )


def large_report(folder: Path) -> None:
    simulation = {
        "engine": "fast",
        "processing": {"cv": 0.2},
        "breakdowns": {"mtbf": 60, "mttr": 2},
    }
    scenario = dueline.load_scenario(
        folder / "10000.csv", {"plan.method": "timing", "simulation": simulation}
    )
    _, seconds = timed(dueline.report, dueline.simulate(dueline.plan(scenario)), folder / "large")
    megabytes = (folder / "large" / "report.html").stat().st_size / 1e6
    print(f"\nAll result files for 10,000 orders: {seconds:.1f} s; the page is {megabytes:.1f} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for benchmark in (commands, reading, large_report):
            benchmark(Path(folder))


if __name__ == "__main__":
    main()
