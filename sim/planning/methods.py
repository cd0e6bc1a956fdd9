"""The table of planning methods. It stands here because some need the simulator."""

from collections.abc import Callable
from typing import NamedTuple

from scheduler.methods.by_rule import paper_plan, timing_plan
from scheduler.model.problem import Problem
from scheduler.model.schedule import Plan
from scheduler.model.settings import PlanSettings
from scheduler.search.compiling import compile_search
from sim.planning.keeping_promises import optimize_keeping_promises
from sim.planning.robust.method import compile_robust, robust_plan
from sim.settings import SimulationSettings

_UNDISTURBED = SimulationSettings()


class Method(NamedTuple):
    """One way to plan, as the rest of the program sees it."""

    plan: Callable[[Problem, PlanSettings, SimulationSettings, int], Plan]
    """The last argument is the number of threads that it may use."""
    compile: Callable[[Problem, PlanSettings], None] = lambda problem, settings: None
    """Compiles here and now, so that worker processes find the kernels cached."""
    seconds_per_order: float = 0.0
    """Roughly how long it takes at default effort; 0 for a method that does not search."""


METHODS = {
    "paper": Method(lambda problem, settings, *_: paper_plan(problem, settings)),
    "timing": Method(lambda problem, settings, *_: timing_plan(problem, settings)),
    "optimize": Method(optimize_keeping_promises, compile_search, seconds_per_order=0.04),
    "robust": Method(robust_plan, compile_robust, seconds_per_order=0.3),
}


def make_plan(
    problem: Problem,
    settings: PlanSettings,
    simulation: SimulationSettings = _UNDISTURBED,
    threads: int = 1,
) -> Plan:
    """Plan by the method that the settings name. `simulation` serves `robust` and promises."""
    return METHODS[settings.method].plan(problem, settings, simulation, threads)


def planning_seconds(problem: Problem, settings: PlanSettings) -> float:
    """Guess how long planning takes, to decide whether worker processes would pay."""
    seconds = METHODS[settings.method].seconds_per_order * len(problem.orders)
    if seconds and settings.time_limit:
        return settings.time_limit
    return seconds
