"""Studies: many plans and simulations, side by side."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from dueline import __version__
from dueline._results import Scenario, Study
from dueline._steps import reproducing_settings
from reports.studies import experiment as experiment_report
from reports.studies import scores as score_reports
from scenarios.hints import did_you_mean
from scenarios.limits import MOST_EXPERIMENT_ORDERS, MOST_EXPERIMENT_SETS, MOST_SWEEP_POINTS
from scenarios.schema import METHODS, POLICIES
from scheduler.errors import InputError
from scheduler.rules import RULES
from sim.cases import Case, run_cases
from sim.experiment import run_experiment
from sim.parallel import Compute

USUAL_RULES = ("edd", "spt", "slack", "cr")


def compare(
    scenario: Scenario,
    *,
    methods: Sequence[str] | None = None,
    rules: Sequence[str] | None = None,
    policies: Sequence[str] | None = None,
    workers: int | None = None,
    cluster: str | None = None,
) -> Study:
    """Methods, rules and policies side by side on the same draws.

    Rules apply to `paper` and `timing`. By default `timing` takes four usual rules, and `robust`
    and both policies take part if anything disturbs the line. `"all"` stands for every choice.
    """
    read = scenario._read
    disturbed = read.simulation.disturbs(read.problem.orders)
    methods = _chosen("method", methods, METHODS) or [
        m for m in METHODS if disturbed or m != "robust"
    ]
    policies = _chosen("policy", policies, POLICIES) or (
        POLICIES if disturbed else [read.simulation.policy]
    )
    rules_of = {
        "paper": [read.plan.rule],
        "timing": list(dict.fromkeys([read.plan.rule, *USUAL_RULES])),
    }
    if chosen_rules := _chosen("rule", rules, RULES):
        rules_of = dict.fromkeys(rules_of, chosen_rules)

    cases = []
    for method in methods:
        # A robust plan is made for one policy, and under `planned` it can also mimic `asap`.
        own = ("planned",) if method == "robust" and "planned" in policies else tuple(policies)
        for rule in rules_of.get(method, [read.plan.rule]):
            settings = replace(read.plan, method=method, rule=rule)
            cases.append(Case(read.problem, settings, replace(read.simulation, policy=own[0]), own))
    outcomes = run_cases(cases, Compute(workers, cluster), "Comparing")
    scored = [
        (case.plan, score) for case, scores in zip(cases, outcomes, strict=True) for score in scores
    ]
    return Study(score_reports.comparison(_subject(scenario, [scenario]), scored), read.inputs)


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Any]],
    *,
    workers: int | None = None,
    cluster: str | None = None,
) -> Study:
    """Plan and simulate over one or two dotted keys, such as `{"line.max_wip": [1, 2]}`."""
    grid = {
        key: [v.item() if isinstance(v, np.generic) else v for v in values]
        for key, values in vary.items()
    }
    if not 1 <= len(grid) <= 2 or not all(grid.values()):
        raise InputError("a sweep varies one or two keys, each over at least one value")
    if math.prod(map(len, grid.values())) > MOST_SWEEP_POINTS:
        raise InputError(f"the sweep is over the limit of {MOST_SWEEP_POINTS} points")
    points = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    variants = [scenario.with_overrides(point) for point in points]
    reads = [variant._read for variant in variants]
    cases = [
        Case(read.problem, read.plan, read.simulation, (read.simulation.policy,)) for read in reads
    ]
    scores = [score for (score,) in run_cases(cases, Compute(workers, cluster), "Sweeping")]
    inputs = {path for read in (scenario._read, *reads) for path in read.inputs}
    return Study(score_reports.sweep(_subject(scenario, variants), points, scores), tuple(inputs))


def experiment(
    sizes: Sequence[int] = (5, 8, 12),
    sets: int = 30,
    seed: int = 0,
    *,
    workers: int | None = None,
    cluster: str | None = None,
) -> Study:
    """Rerun the source paper's experiment on `sets` random order sets of each size."""
    sizes = list(dict.fromkeys(map(int, sizes)))
    if not sizes or not all(1 <= size <= MOST_EXPERIMENT_ORDERS for size in sizes):
        raise InputError(f"each size must be from 1 to {MOST_EXPERIMENT_ORDERS:,} orders")
    if not 1 <= sets <= MOST_EXPERIMENT_SETS:
        raise InputError(f"sets must be from 1 to {MOST_EXPERIMENT_SETS:,}")
    if seed < 0:
        raise InputError("seed must be at least 0")
    rows = run_experiment(sizes, sets, seed, Compute(workers, cluster))
    settings = {"dueline": __version__, "sizes": sizes, "sets": sets, "seed": seed}
    return Study(experiment_report.experiment(rows, settings))


def _chosen(kind: str, names: Sequence[str] | None, known: Iterable[str]) -> list[str]:
    names = [names] if isinstance(names, str) else list(dict.fromkeys(names or ()))
    if "all" in names:
        return list(known)
    for name in names:
        if name not in known:
            raise InputError(
                f'"{name}" is not a {kind}: choose from {", ".join(known)}'
                f"{did_you_mean(name, known)}"
            )
    return names


def _subject(scenario: Scenario, variants: Sequence[Scenario]) -> score_reports.Subject:
    notes = dict.fromkeys(note for variant in variants for note in variant.notes)
    return score_reports.Subject(scenario.name, reproducing_settings(scenario), list(notes))
