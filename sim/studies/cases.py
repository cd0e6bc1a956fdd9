"""Planning and simulating many cases side by side, and telling their results apart."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from scheduler.arrays import Floats
from scheduler.model.problem import Problem
from scheduler.model.settings import PlanSettings
from sim.planning.methods import METHODS, make_plan, planning_seconds
from sim.planning.promises import broken_promises
from sim.replications.enough import enough_runs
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
    too_few_runs: str | None = None
    overrun: float = 0.0
    """Planned hours past hard limits."""
    rejected: int = 0
    enough_runs: int | None = None
    """How many replications would do, if there are too few."""
    orders: int = 0
    """How many are in the plan."""
    planned_late: int = 0
    late: Estimate = Estimate(0.0, None, None)
    late_hours: float = 0.0
    changeover_hours: float = 0.0
    broken_promises: int = 0
    """How many orders are clearly on time less often than was promised."""


def score_of(simulation: Simulation) -> Score:
    """Keep what a comparison needs of a simulation."""
    measures, schedule = simulation.replications, simulation.schedule
    return Score(
        policy=simulation.settings.policy,
        planned_penalty=schedule.penalty,
        penalty=simulation.penalty,
        on_time_share=float(measures.on_time_share.mean()),
        mean_wip=float(measures.mean_wip.mean()),
        penalties=measures.penalty,
        is_random=simulation.is_random,
        orders=len(schedule),
        planned_late=schedule.service.late,
        late=estimate_mean(measures.late, simulation.is_random),
        late_hours=float(measures.late_hours.mean()),
        changeover_hours=schedule.service.changeover_hours,
        broken_promises=len(broken_promises(schedule, simulation.settings)),
        too_few_runs=simulation.too_few_runs,
        overrun=schedule.overrun,
        rejected=len(schedule.rejected),
    )


def run_cases(cases: Sequence[Case], compute: Compute, title: str) -> list[list[Score]]:
    """Plan and simulate every case. Return each one's scores, one for each of its policies."""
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
    simulations = (simulate(plan.schedule, settings, Compute(1)) for settings in variants)
    return [score_of(each)._replace(enough_runs=enough_runs(each)) for each in simulations]


def paired_difference(score: Score, other: Score) -> tuple[Estimate, bool]:
    """How much more one plan costs than another on the same draws, and whether it is a tie."""
    difference = estimate_mean(
        score.penalties - other.penalties, score.is_random or other.is_random
    )
    rounding = abs(difference.mean) <= _TIE * max(other.penalty.mean, 1)
    return difference, rounding or difference.could_be_zero


def standing(score: Score) -> tuple[float, int, float]:
    """The key that sorts scores, best first: hard limits, then promises, then cost."""
    return score.overrun, score.broken_promises, score.penalty.mean


def against_best(scores: Sequence[Score]) -> list[tuple[Estimate, str]]:
    """Each score's difference from the best, and a verdict.

    That is `best`, `tie`, `worse`, `overruns` or `breaks promises`.
    """
    best = min(scores, key=standing)
    compared = []
    for score in scores:
        difference, tie = paired_difference(score, best)
        if score is best:
            verdict = "best"
        elif score.overrun > best.overrun:
            verdict = "overruns"
        elif score.broken_promises > best.broken_promises:
            verdict = "breaks promises"
        else:
            verdict = "tie" if tie else "worse"
        compared.append((difference, verdict))
    return compared
