"""Studies: many plans and simulations, side by side."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from dueline import __version__
from dueline.workflow.runs import reproducing_settings
from reports.studies import experiment as experiment_report
from reports.studies import scores as score_reports
from reports.studies.record import StudyRecord
from reports.studies.shared_start import shared_start
from scenarios.limits import (
    LARGEST_NUMBER,
    MOST_EXPERIMENT_ORDERS,
    MOST_EXPERIMENT_SETS,
    MOST_SWEEP_POINTS,
)
from scenarios.scenario import Scenario
from scenarios.values.text import did_you_mean
from scheduler.errors import bad_argument
from scheduler.messages import Message
from scheduler.methods.rules import RULES
from sim.planning.methods import METHODS
from sim.settings import POLICIES
from sim.studies.cases import Case, run_cases
from sim.studies.experiment import run_experiment
from sim.studies.shared_start import (
    HEADS,
    LEAST_EXCLUSIVE,
    WAITING_COSTS,
    StudyPoints,
    run_shared_start,
)
from sim.workers.compute import Compute

EXPERIMENTS = {"paper": "experiment", "shared-start": "shared-start"}
"""Each study, and the name of its results."""

USUAL_RULES = ("edd", "spt", "slack", "cr")


def compare(
    scenario: Scenario,
    compute: Compute,
    methods: Sequence[str] | None,
    rules: Sequence[str] | None,
    policies: Sequence[str] | None,
) -> StudyRecord:
    """Plan by several methods and rules, and simulate each under each policy on the same draws."""
    disturbed = scenario.simulation.disturbs(scenario.problem.orders)
    methods = _chosen("method", methods, METHODS) or [
        m for m in METHODS if disturbed or m != "robust"
    ]
    policies = _chosen("policy", policies, POLICIES) or (
        POLICIES if disturbed else [scenario.simulation.policy]
    )
    rules_of = {
        "paper": [scenario.plan.rule],
        "timing": list(dict.fromkeys([scenario.plan.rule, *USUAL_RULES])),
    }
    if chosen_rules := _chosen("rule", rules, RULES):
        rules_of = dict.fromkeys(rules_of, chosen_rules)

    cases = []
    for method in methods:
        # A robust plan is made for one policy, and under `planned` it can also mimic `asap`.
        own = ("planned",) if method == "robust" and "planned" in policies else tuple(policies)
        for rule in rules_of.get(method, [scenario.plan.rule]):
            settings = replace(scenario.plan, method=method, rule=rule)
            cases.append(
                Case(scenario.problem, settings, replace(scenario.simulation, policy=own[0]), own)
            )
    outcomes = run_cases(cases, compute, "Comparing")
    scored = [
        (case.plan, score) for case, scores in zip(cases, outcomes, strict=True) for score in scores
    ]
    return score_reports.comparison(_subject(scenario, [scenario]), scored)


def sweep(scenario: Scenario, compute: Compute, vary: Mapping[str, Iterable[Any]]) -> StudyRecord:
    """Plan and simulate at every combination of the values in `vary`, which is by dotted key."""
    grid = {key: [_plain(value) for value in values] for key, values in vary.items()}
    if not 1 <= len(grid) <= 2 or not all(grid.values()):
        raise bad_argument("a sweep varies one or two keys, each over at least one value")
    if math.prod(map(len, grid.values())) > MOST_SWEEP_POINTS:
        raise bad_argument(f"the sweep is over the limit of {MOST_SWEEP_POINTS} points")
    points = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    variants = [scenario.overridden(point) for point in points]
    cases = [Case(v.problem, v.plan, v.simulation, (v.simulation.policy,)) for v in variants]
    scores = [score for (score,) in run_cases(cases, compute, "Sweeping")]
    return score_reports.sweep(_subject(scenario, variants), points, scores)


def experiment(
    compute: Compute,
    sizes: Sequence[int],
    sets: int,
    seed: int,
    study: str = "paper",
    grid: tuple[Sequence[float] | None, Sequence[float] | None] = (None, None),
) -> StudyRecord:
    """Run a study on random order sets. `grid` has the heads and costs of `shared-start`."""
    if study not in EXPERIMENTS:
        raise bad_argument(f'"{study}" is not a study: choose from {", ".join(EXPERIMENTS)}')
    sizes = list(dict.fromkeys(map(int, sizes)))
    if not sizes or not all(1 <= size <= MOST_EXPERIMENT_ORDERS for size in sizes):
        raise bad_argument(f"each size must be from 1 to {MOST_EXPERIMENT_ORDERS:,} orders")
    if not 1 <= sets <= MOST_EXPERIMENT_SETS:
        raise bad_argument(f"sets must be from 1 to {MOST_EXPERIMENT_SETS:,}")
    if seed < 0:
        raise bad_argument("seed must be at least 0")
    settings = {"dueline": __version__, "sizes": sizes, "sets": sets, "seed": seed}
    if study == "paper":
        if grid != (None, None):
            raise bad_argument("heads and waiting costs belong to the study shared-start")
        return experiment_report.experiment(run_experiment(sizes, sets, seed, compute), settings)

    heads, costs = (
        sorted(set(map(float, usual if given is None else given)))
        for given, usual in zip(grid, (HEADS, WAITING_COSTS), strict=True)
    )
    if not heads or not all(0 < head < LEAST_EXCLUSIVE for head in heads):
        raise bad_argument(
            f"each head must be above 0 and below {LEAST_EXCLUSIVE}, the least exclusive"
        )
    if not costs or not all(0 <= cost <= LARGEST_NUMBER for cost in costs):
        raise bad_argument(f"each waiting cost must be from 0 to {LARGEST_NUMBER:g}")
    rows = run_shared_start(sizes, sets, seed, StudyPoints(heads, costs), compute)
    return shared_start(rows, settings | {"study": study, "heads": heads, "waiting_costs": costs})


def _plain(value: Any) -> Any:
    """A number of any Python or NumPy type as one that JSON can hold."""
    if isinstance(value, np.generic):
        return value.item()
    return float(value) if isinstance(value, Decimal | Fraction) else value


def _chosen(kind: str, names: Sequence[str] | None, known: Iterable[str]) -> list[str]:
    names = [names] if isinstance(names, str) else list(dict.fromkeys(names or ()))
    if "all" in names:
        return list(known)
    for name in names:
        if name not in known:
            raise bad_argument(
                f'"{name}" is not a {kind}: choose from {", ".join(known)}',
                did_you_mean(name, known),
            )
    return names


def _subject(scenario: Scenario, variants: Sequence[Scenario]) -> score_reports.Subject:
    messages: dict[str, Message] = {}
    for variant in variants:  # fixes are tried once for a message that many variants share
        new = [each for each in variant.untried_messages if each.text not in messages]
        if new:
            messages |= {each.text: each for each in variant.with_fixes(new)}
    inputs = dict.fromkeys(path for read in (scenario, *variants) for path in read.inputs)
    settings = reproducing_settings(scenario)
    shows_costs = all(variant.keys.penalty.goal == "cost" for variant in variants)
    return score_reports.Subject(
        scenario.name, settings, list(messages.values()), tuple(inputs), shows_costs
    )
