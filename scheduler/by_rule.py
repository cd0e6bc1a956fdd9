"""The two methods that keep a rule's sequence and only choose its times."""

from scheduler.paper import paper_stages
from scheduler.problem import Problem
from scheduler.rules import RULES
from scheduler.schedule import Plan, Stage
from scheduler.settings import PlanSettings
from scheduler.timing.sequence import cheapest_timing, earliest_timing


def paper_plan(problem: Problem, settings: PlanSettings) -> Plan:
    sequence = RULES[settings.rule](problem, settings.seed)
    return Plan("paper", paper_stages(problem, sequence, settings.pin_first))


def timing_plan(problem: Problem, settings: PlanSettings) -> Plan:
    sequence = RULES[settings.rule](problem, settings.seed)
    stages = (
        Stage("sequence", earliest_timing(problem, sequence)),
        Stage("timing", cheapest_timing(problem, sequence, settings.pin_first)),
    )
    return Plan("timing", stages)
