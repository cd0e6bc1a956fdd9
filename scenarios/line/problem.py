"""Orders on a scenario's line, before anything is known of the floor."""

from typing import NamedTuple

from scenarios.calendar.clock import Clock
from scenarios.keys.goal import changeover_rate
from scenarios.keys.schema import ScenarioFile
from scenarios.line.changeovers import ReadChangeovers, read_changeovers
from scenarios.readers.order_list import OrderList
from scenarios.state.overtime import UsableOvertime
from scheduler.model.problem import Orders, Problem


class FreshProblem(NamedTuple):
    """A problem in which nothing has started, and how its changeovers were read."""

    problem: Problem
    times: ReadChangeovers
    costs: ReadChangeovers


def fresh_problem(
    orders: Orders, listed: OrderList, keys: ScenarioFile, clock: Clock, overtime: UsableOvertime
) -> FreshProblem:
    """Put orders on the line. The `clock` has all of the `overtime`, and so has the problem."""
    line = keys.line
    times = read_changeovers(clock.document, line.changeovers, listed, orders)
    costs = read_changeovers(clock.document, line.changeover_costs, listed, orders)
    problem = Problem(
        orders,
        times.amounts,
        line.max_wip,
        keys.penalty.tardiness == "quadratic",
        costs.amounts,
        line.shared_start,
        changeover_rate=changeover_rate(keys),
        wall_clock=clock.wall_clock,
        elapsed=clock.elapsed,
        overtime=overtime.in_hours(clock.calendar),
    )
    return FreshProblem(problem, times, costs)
