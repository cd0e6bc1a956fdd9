"""Timing a fixed sequence: growth with size, and speed against a QP solver."""

from functools import partial

import numpy as np

from benchmarks.harness import generated_set, heading, median_seconds, row
from scheduler.timing.sequence import cheapest_timing, earliest_timing
from tests.oracles import timing_solver


def main() -> None:
    heading("Line", "10,000 orders", "100,000 orders", "Growth", "Clarabel, 10,000", "Speed-up")
    for max_wip in (None, 2):
        problems = [generated_set(size, max_wip=max_wip) for size in (10_000, 100_000)]
        cases = [(problem, np.argsort(problem.orders.due, kind="stable")) for problem in problems]
        solve = timing_solver(*cases[0])
        # The solver's starts break the rules within its tolerance, so they are mended first.
        theirs = earliest_timing(*cases[0], np.array(solve().x[:10_000])).penalty
        assert 1 - 1e-5 < cheapest_timing(*cases[0]).penalty / theirs < 1 + 1e-12
        ours = [partial(cheapest_timing, *case) for case in cases[: 1 if max_wip else 2]]
        solver, small, *large = median_seconds(solve, *ours, rounds=9)
        growth = [f"{1e3 * large[0]:.1f} ms", f"{large[0] / small:.1f}×"] if large else ["", ""]
        name = f"max_wip {max_wip}" if max_wip else "no limit"
        row(
            name,
            f"{1e3 * small:.1f} ms",
            *growth,
            f"{1e3 * solver:.0f} ms",
            f"{solver / small:.2f}×",
        )


if __name__ == "__main__":
    main()
