"""Plan one production line against due dates, simulate the plan, and report.

What this module exports is the whole public Python interface:

    scenario = dueline.load_scenario("week.yaml")
    result = dueline.simulate(dueline.plan(scenario))
    dueline.report(result, "results/week")
"""

from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Plan",
    "Result",
    "Scenario",
    "Study",
    "build_scenario",
    "compare",
    "experiment",
    "load_scenario",
    "plan",
    "plot_comparison",
    "plot_cut_boxes",
    "plot_cut_distribution",
    "plot_gantt",
    "plot_gap",
    "plot_penalties",
    "plot_penalty_distribution",
    "plot_sweep",
    "plot_wip",
    "report",
    "simulate",
    "sweep",
    "validate",
]

if TYPE_CHECKING:
    from dueline._figures import (
        plot_comparison,
        plot_cut_boxes,
        plot_cut_distribution,
        plot_gantt,
        plot_gap,
        plot_penalties,
        plot_penalty_distribution,
        plot_sweep,
        plot_wip,
    )
    from dueline._results import Plan, Result, Scenario, Study
    from dueline._steps import build_scenario, load_scenario, plan, report, simulate, validate
    from dueline._studies import compare, experiment, sweep
    from scheduler.errors import InputError


def __getattr__(name: str) -> Any:
    """Import on first use, so that `dueline --help` does not wait for Numba and pandas."""
    from importlib import import_module

    if name in __all__:
        for home in ("scheduler.errors", "._results", "._steps", "._studies", "._figures"):
            if found := getattr(import_module(home, __name__), name, None):
                return found
    raise AttributeError(f"module 'dueline' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
