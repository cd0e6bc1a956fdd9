"""The limits that only a whole scenario can pass."""

import numpy as np

from scenarios.calendar.working_time import REACH, Calendar
from scenarios.keys.document import Document
from scenarios.limits import MOST_FAMILIES, MOST_SIMULATION_STEPS
from scheduler.messages import Fix
from scheduler.model.problem import Problem
from sim.draws import MOST_FAILURES
from sim.settings import SimulationSettings


def check_families(document: Document, problem: Problem) -> None:
    """Refuse so many families that their table of changeovers would not fit in memory."""
    if problem.has_changeovers and len(set(problem.orders.families) - {None}) > MOST_FAMILIES:
        cause = f"the orders are over the limit of {MOST_FAMILIES:,} families"
        raise document.refusal("over_limit", ("line", "changeovers"), cause)


def check_limits(
    document: Document, problem: Problem, simulation: SimulationSettings, calendar: Calendar | None
) -> None:
    """Refuse a scenario that outruns its calendar, or whose simulation could not be carried out."""
    orders, factor = problem.orders, simulation.processing
    widest = np.nan_to_num(orders.cv, nan=factor.cv).max()
    if widest > factor.largest_cv:
        raise document.refusal(
            "spread_too_wide",
            ("simulation", "processing"),
            f"a cv of {widest:g} is more than {factor.distribution} can have with times above 0",
            f"the most is {factor.largest_cv:.3f}",
            [
                Fix(
                    "Draw lognormal times",
                    {
                        "simulation.processing.distribution": "lognormal",
                        "simulation.processing.ratios": None,
                    },
                )
            ],
        )

    most_changeovers = len(orders) * problem.changeover_table.hours.max()
    work = (orders.processing + orders.setup).sum() + most_changeovers
    horizon = max(orders.due.max(), max(orders.ready.max(), problem.floor.resumes) + work)
    if calendar and not (calendar.reaches(horizon) and calendar.reaches(orders.due.min())):
        raise document.refusal("over_limit", ("calendar",), f"the orders run past {REACH}")

    failures = simulation.breakdowns.expected(work, horizon) if simulation.breakdowns else 0
    if failures > MOST_FAILURES:
        cause = f"{failures:,.0f} breakdowns a run is over the limit of {MOST_FAILURES:,}"
        raise document.refusal("over_limit", ("simulation", "breakdowns", "mtbf"), cause)
    replications = simulation.replications_for(orders)
    most = int(MOST_SIMULATION_STEPS // (len(orders) + failures))
    if replications > most:
        cause = f"replications × (orders + breakdowns) is over {MOST_SIMULATION_STEPS:,}"
        fewer = Fix(f"Simulate {most:,} runs", {"simulation.replications": most})
        raise document.refusal("over_limit", ("simulation", "replications"), cause, "", [fewer])
    if (simulation.show_replication or 1) > replications:
        raise document.refusal(
            "no_such_replication",
            ("simulation", "show_replication"),
            f"the last replication is {replications:,}",
            candidates=[Fix("Show a typical run", {"simulation.show_replication": None})],
        )
