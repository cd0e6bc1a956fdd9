"""No bound may exceed the optimum, whatever its prices, rewards and grid."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from scheduler.bounds.blocks import all_blocks
from scheduler.bounds.paths import Paths
from scheduler.bounds.prices import ascend, priced_part, prices_on
from scheduler.bounds.proof import Proof
from scheduler.bounds.rewards import Ascent
from scheduler.by_rule import lineup_by_rule
from scheduler.slots.convert import line_of, lone_slots
from tests.samples import enumerated_optimum
from tests.strategies import any_problems, plan_settings

cases = st.tuples(any_problems(5).filter(lambda problem: len(problem.open_orders)), plan_settings)
widths = st.sampled_from([0.05, 0.1, 0.37, 1.0, 4.0])


def prepared(problem, settings):
    """The slots, the line and the open orders' least cost."""
    best = enumerated_optimum(problem, settings)
    assume(not best.overrun)
    sunk = (best.penalties + best.changeover_costs)[: best.started].sum()
    slots = lone_slots(problem, lineup_by_rule(problem, "given").sequence[best.started :])
    return slots, line_of(problem, settings), best.objective - sunk


@given(cases, st.lists(st.floats(0, 50), min_size=12, max_size=12))
def test_prices_give_a_valid_bound_from_any_start(case, hourly):
    slots, line, optimum = prepared(*case)
    prices = prices_on(np.r_[np.arange(12) * 5.3, np.inf], np.array(hourly))
    *_, (bound, _) = islice(ascend(*priced_part(slots, line), [prices], 2 * optimum + 1), 60)
    assert bound <= optimum * (1 + 1e-9) + 1e-7


@given(cases, widths, st.lists(st.floats(0, 300), min_size=5, max_size=5))
def test_paths_give_a_valid_bound_and_the_proof_needs_no_help_from_the_search(case, width, rewards):
    slots, line, optimum = prepared(*case)
    paths = Paths(slots, all_blocks(slots, line), line, np.arange(len(slots)))
    paths.regrid(width)
    ascent = Ascent(paths, np.array(rewards[: len(slots)]))
    *_, (bound, _) = ascent.steps(1.1 * optimum + 1, np.geomspace(2, 0.05, 60))
    assert bound <= optimum * (1 + 1e-9) + 1e-6

    for ceiling in (1.001 * optimum + 0.001, 3 * optimum + 1):
        proof = Proof(slots, paths, ceiling)
        list(proof.attempt(ascent.rewards, 2**10))
        assert proof.bound == proof.ceiling == pytest.approx(optimum, rel=1e-8, abs=1e-6)
