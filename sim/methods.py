"""Every planning method, including the one that needs the simulator."""

from scheduler.methods import make_plan
from scheduler.optimize import compile_search
from scheduler.problem import Problem
from scheduler.schedule import Plan
from scheduler.settings import PlanSettings
from sim.robust import compile_training, robust_plan
from sim.settings import SimulationSettings

_SECONDS_AT_50 = {"optimize": 2.0, "robust": 15.0}


def plan_for(
    problem: Problem, settings: PlanSettings, simulation: SimulationSettings, workers: int
) -> Plan:
    if settings.method == "robust":
        return robust_plan(problem, settings, simulation, workers)
    return make_plan(problem, settings, workers)


def compile_method(problem: Problem, settings: PlanSettings) -> None:
    """Compile here and now, so that worker processes find the kernels cached."""
    if settings.method in _SECONDS_AT_50:
        compile_search(problem, settings)
    if settings.method == "robust":
        compile_training()


def planning_seconds(problem: Problem, settings: PlanSettings) -> float:
    """A rough guess, to judge whether worker processes would pay."""
    if settings.method not in _SECONDS_AT_50:
        return 0.0
    return settings.time_limit or _SECONDS_AT_50[settings.method] * len(problem.orders) / 50
