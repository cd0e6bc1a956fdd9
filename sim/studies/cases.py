"""Planning and simulating many cases side by side, and telling their results apart."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from scheduler.problem import Floats, Problem
from scheduler.settings import PlanSettings
from sim.planning.methods import METHODS, make_plan, planning_seconds
from sim.replications.result import Simulation
from sim.replications.simulate import expected_seconds, simulate
from sim.replications.statistics import Estimate, estimate_mean
from sim.settings import SimulationSettings
from sim.workers.compute import Compute

_TIE = 1e-9


class Case(NamedTuple):
    """One plan to make, and the policies to run it under."""

    problem: Problem
    plan: PlanSettings
    simulation: SimulationSettings
    policies: tuple[str, ...]


class Score(NamedTuple):
    """How one plan did under one policy."""

    policy: str
    planned_penalty: float
    penalty: Estimate
    on_time_share: float
    mean_wip: float
    penalties: Floats
    """By replication."""
    is_random: bool


def score_of(simulation: Simulation) -> Score:
    measures = simulation.replications
    return Score(
        simulation.settings.policy,
        simulation.schedule.penalty,
        simulation.penalty,
        float(measures.on_time_share.mean()),
        float(measures.mean_wip.mean()),
        measures.penalty,
        simulation.is_random,
    )


def run_cases(cases: Sequence[Case], compute: Compute, title: str) -> list[list[Score]]:
    """Each case's scores, one for each of its policies."""
    seconds = 0.0
    for problem, plan, simulation, policies in cases:
        METHODS[plan.method].compile(problem, plan)
        seconds += planning_seconds(problem, plan)
        seconds += len(policies) * expected_seconds(
            problem.orders, simulation, problem.orders.due.max()
        )
    threads = max(compute.cores // len(cases), 1)
    return list(compute.map(partial(_run_case, threads), cases, title, seconds))


def _run_case(threads: int, case: Case) -> list[Score]:
    plan = make_plan(case.problem, case.plan, case.simulation, threads)
    if plan.interrupted:  # half a search would make the comparison unfair
        raise KeyboardInterrupt
    variants = [replace(case.simulation, policy=policy) for policy in case.policies]
    return [score_of(simulate(plan.schedule, settings, Compute(1))) for settings in variants]


def against_best(scores: Sequence[Score]) -> list[tuple[Estimate, str]]:
    """Each score's difference from the lowest, paired by replication: `best`, `tie` or `worse`."""
    best = min(scores, key=lambda score: score.penalty.mean)
    judged = []
    for score in scores:
        difference = estimate_mean(score.penalties - best.penalties, score.is_random)
        tie = difference.could_be_zero or difference.mean <= _TIE * max(best.penalty.mean, 1)
        judged.append((difference, "best" if score is best else "tie" if tie else "worse"))
    return judged
