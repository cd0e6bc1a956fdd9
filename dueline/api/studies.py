"""Studies: many plans and simulations, side by side."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dueline.api.values import Scenario, Study, scenario_of
from dueline.workflow import studies
from sim.workers.compute import Compute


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
    compute = Compute(workers, cluster)
    return Study(studies.compare(scenario_of(scenario), compute, methods, rules, policies))


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[Any]],
    *,
    workers: int | None = None,
    cluster: str | None = None,
) -> Study:
    """Plan and simulate over one or two dotted keys, such as `{"line.max_wip": [1, 2]}`."""
    return Study(studies.sweep(scenario_of(scenario), Compute(workers, cluster), vary))


def experiment(
    sizes: Sequence[int] = (5, 8, 12),
    sets: int = 30,
    seed: int = 0,
    *,
    workers: int | None = None,
    cluster: str | None = None,
) -> Study:
    """Rerun the source paper's experiment on `sets` random order sets of each size."""
    return Study(studies.experiment(Compute(workers, cluster), sizes, sets, seed))
