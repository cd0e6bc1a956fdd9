"""The planning methods that need no simulation."""

from scheduler.optimize import optimize
from scheduler.paper import paper_stages
from scheduler.problem import Problem
from scheduler.rules import RULES
from scheduler.schedule import Plan, Stage
from scheduler.settings import PlanSettings
from scheduler.timing import cheapest_timing, earliest_timing


def make_plan(problem: Problem, settings: PlanSettings, workers: int = 1) -> Plan:
    if settings.method == "optimize":
        return optimize(problem, settings, workers)
    sequence = RULES[settings.rule](problem, settings.seed)
    if settings.method == "paper":
        return Plan("paper", paper_stages(problem, sequence, settings.pin_first))
    stages = (
        Stage("sequence", earliest_timing(problem, sequence)),
        Stage("timing", cheapest_timing(problem, sequence, settings.pin_first)),
    )
    return Plan("timing", stages)
