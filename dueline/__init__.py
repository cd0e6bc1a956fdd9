"""Plan one production line against due dates, simulate the plan, and report.

What this module exports is the whole public Python interface:

    scenario = dueline.load_scenario("week.yaml")
    result = dueline.simulate(dueline.plan(scenario))
    dueline.report(result, "results/week")
"""

from typing import TYPE_CHECKING

from dueline.lazy import exported as __getattr__
from dueline.lazy import exported_names as __dir__

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Plan",
    "Result",
    "Scenario",
    "Study",
    "WorkerError",
    "build_scenario",
    "compare",
    "experiment",
    "load_scenario",
    "move",
    "plan",
    "plot_comparison",
    "plot_cut_boxes",
    "plot_cut_distribution",
    "plot_gantt",
    "plot_gap",
    "plot_load",
    "plot_penalties",
    "plot_penalty_distribution",
    "plot_shared_start",
    "plot_sweep",
    "plot_wip",
    "quote",
    "report",
    "simulate",
    "sweep",
    "validate",
]

if TYPE_CHECKING:
    from dueline.api.figures import (
        plot_comparison,
        plot_cut_boxes,
        plot_cut_distribution,
        plot_gantt,
        plot_gap,
        plot_load,
        plot_penalties,
        plot_penalty_distribution,
        plot_shared_start,
        plot_sweep,
        plot_wip,
    )
    from dueline.api.steps import (
        build_scenario,
        load_scenario,
        move,
        plan,
        report,
        simulate,
        validate,
    )
    from dueline.api.studies import compare, experiment, quote, sweep
    from dueline.api.values import Plan, Result, Scenario, Study
    from scheduler.errors import InputError, WorkerError
