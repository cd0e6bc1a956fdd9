"""Studies: many plans and simulations, side by side."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dueline.api.values import Plan, Scenario, Study, record_of, scenario_of
from dueline.workflow import quotes, studies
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
    study: str = "paper",
    heads: Sequence[float] | None = None,
    waiting_costs: Sequence[float] | None = None,
    workers: int | None = None,
    cluster: str | None = None,
) -> Study:
    """On `sets` of the source paper's random order sets of each size.

    The study `paper` reruns its experiment. `shared-start` measures what starting together saves,
    over `heads` and `waiting_costs`.
    """
    compute = Compute(workers, cluster)
    return Study(studies.experiment(compute, sizes, sets, seed, study, (heads, waiting_costs)))


def quote(
    scenario: Scenario | Plan,
    order: Mapping[str, Any],
    *,
    confidence: float = 0.9,
    due: Any = None,
    workers: int | None = None,
) -> Study:
    """The dates that a new order can be promised for, and what each costs the other orders.

    `order` holds its fields. With `due`, there is one option: the cheapest that meets that date,
    or else the soonest. Given a plan, the order goes into that one. Each option in the summary has
    `order`: the fields to put in `edits.add`, so that later plans keep the promise.
    """
    base = record_of(scenario) if isinstance(scenario, Plan) else None
    fields = dict(order) if due is None else {**order, "due": due}
    return Study(quotes.quote(scenario_of(scenario), fields, confidence, Compute(workers), base)[0])
