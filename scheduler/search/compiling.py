"""Compiling the kernels that a problem needs, before any clock starts.

A kernel is compiled by running it on a tiny problem with the same parts of the model. Numba
compiles one kernel at a time. So on a first run, a second process compiles those of the path bound
and the proof meanwhile, and this one finds them in the cache.
"""

import gc
import os
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numba.core import event

from scheduler.bounds.blocks import all_blocks
from scheduler.bounds.paths.relaxation import PathRelaxation
from scheduler.bounds.proof.branching import Proof
from scheduler.bounds.time_prices.prices import implied_prices
from scheduler.bounds.time_prices.relaxation import payments_at
from scheduler.compiler.jit import COMPILING
from scheduler.methods.by_rule import lineup_by_rule
from scheduler.model.lineup import lineup_of
from scheduler.model.problem import Order, Orders, Problem
from scheduler.model.settings import PlanSettings
from scheduler.search.state import new_walk
from scheduler.search.tours.convert import TourSearch, is_tour
from scheduler.search.walk import advance
from scheduler.slots.convert import line_of, lone_slots, slots_in
from scheduler.timing.sequence import cheapest_timing


class Variant(NamedTuple):
    """Which optional parts a line has. Kernels are compiled anew for each mix."""

    with_wip_limit: bool
    with_extras: bool
    with_surcharges: bool


def compile_search(problem: Problem, settings: PlanSettings) -> None:
    """Compile, or load from the cache, every kernel that optimising this problem will call."""
    if not COMPILING:
        return
    line = line_of(problem, settings)
    parts = line.leaving, line.extras, line.surcharges
    compile_variant(settings.rule, Variant(*(part is not None for part in parts)))
    if is_tour(problem, line):
        lineup = lineup_of(problem, problem.open_orders)
        TourSearch(problem, line).improved(lineup, effort=0, seed=0)


@cache
def compile_variant(rule: str, variant: Variant) -> None:
    """Compile a rule, the walk and the bounds for lines with or without those optional parts."""
    problem = _tiny_problem(variant)
    second = _SecondCompiler(variant)
    try:
        with event.install_listener("numba:compile", second):
            _compile_walk_and_prices(problem, rule)
        if second.process:
            second.process.wait()
    finally:
        if second.process:
            second.process.kill()
    _compile_paths_and_proof(problem)


def _tiny_problem(variant: Variant) -> Problem:
    window, fine = float(variant.with_extras), float(variant.with_surcharges)
    orders = [
        Order(str(hours), processing=hours, due=3, exclusive=0.1, due_window=window, late_fine=fine)
        for hours in (1, 2, 3, 4)
    ]
    return Problem(Orders(orders), max_wip=2 if variant.with_wip_limit else None)


def _compile_walk_and_prices(problem: Problem, rule: str) -> None:
    slots, line = slots_in(cheapest_timing(lineup_by_rule(problem, rule))), line_of(problem)
    advance(new_walk(slots, line), line, 1, 0.0, 0)
    payments_at(slots, line, implied_prices(slots, np.zeros(len(slots) + 1)))


def _compile_paths_and_proof(problem: Problem) -> None:
    slots, line = lone_slots(problem, problem.open_orders), line_of(problem)
    blocks = all_blocks(slots, line)
    assert blocks
    paths = PathRelaxation(slots, blocks, line, rank=np.arange(len(slots)))
    paths.regrid(width=0.1)
    proof = Proof(slots, paths, upper_bound=1e3)
    list(proof.attempt(multipliers=np.zeros(len(slots)), capacity=2 ** len(slots)))


class _SecondCompiler(event.Listener):
    """Starts the second process when a kernel turns out not to be cached, if a core is free."""

    def __init__(self, variant: Variant) -> None:
        self.process: subprocess.Popen | None = None
        self._arguments = list(map(str, variant))
        self._may_start = (os.cpu_count() or 1) > 1

    def on_start(self, event: Any) -> None:
        """Numba calls this whenever it begins to compile. Only the first call counts."""
        if not self._may_start:
            return
        self._may_start = False
        paths = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
        with suppress(OSError):  # then this process compiles everything
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, *self._arguments],
                env=os.environ | {"PYTHONPATH": paths},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def on_end(self, event: Any) -> None:
        pass


if __name__ == "__main__":
    gc.disable()
    wanted = Variant(*(argument == "True" for argument in sys.argv[1:]))
    _compile_paths_and_proof(_tiny_problem(wanted))
    os._exit(0)  # tidying up would only keep the first process waiting
