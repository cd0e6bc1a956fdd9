"""No bound may exceed the optimum, whatever its prices, multipliers and grid."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from scheduler.bounds.blocks import all_blocks
from scheduler.bounds.paths.relaxation import PathRelaxation
from scheduler.bounds.paths.rounding import ShadowPrices
from scheduler.bounds.paths.subgradient import SubgradientAscent
from scheduler.bounds.proof.branching import Proof
from scheduler.bounds.search_status import SearchStatus
from scheduler.bounds.time_prices.prices import prices_on
from scheduler.bounds.time_prices.relaxation import without_heads
from scheduler.bounds.time_prices.volume import raise_prices
from scheduler.methods.by_rule import lineup_by_rule
from scheduler.model.problem import Order, Orders, Problem
from scheduler.model.settings import PlanSettings
from scheduler.model.state import Floor
from scheduler.slots.convert import line_of, lone_slots
from scheduler.timing.sequence import is_exact
from tests.samples import enumerated_optimum
from tests.strategies import any_cases

cases = any_cases(5).filter(lambda case: len(case[0].open_orders))
widths = st.sampled_from([0.05, 0.1, 0.37, 1.0, 4.0])


def prepared(problem, settings):
    """The slots, the line and the open orders' least cost."""
    best = enumerated_optimum(problem, settings)
    if best.overrun:
        assume(False)
    slots = lone_slots(problem, lineup_by_rule(problem, "given").sequence[best.started :])
    return slots, line_of(problem, settings), best.objective - best.sunk_cost


@given(cases, st.lists(st.floats(0, 50), min_size=12, max_size=12))
def test_prices_give_a_valid_bound_from_any_start(case, hourly):
    slots, line, optimum = prepared(*case)
    prices = prices_on(np.r_[np.arange(12) * 5.3, np.inf], np.array(hourly))
    steps = raise_prices(*without_heads(slots, line), [prices], 2 * optimum + 1)
    *_, (bound, _) = islice(steps, 60)
    assert bound <= optimum * (1 + 1e-9) + 1e-7


@given(cases, widths, st.lists(st.floats(0, 300), min_size=5, max_size=5))
def test_paths_give_a_valid_bound_and_the_proof_needs_no_help_from_the_search(
    case, width, multipliers
):
    slots, line, optimum = prepared(*case)
    paths = PathRelaxation(slots, all_blocks(slots, line), line, np.arange(len(slots)))
    paths.regrid(width)
    search = SearchStatus(upper_bound=1.1 * optimum + 1, effort_left=0)
    ascent = SubgradientAscent(paths, np.array(multipliers[: len(slots)]), search)
    *_, (bound, _) = ascent.steps(np.geomspace(2, 0.05, 60))
    assert bound <= optimum * (1 + 1e-9) + 1e-6

    for upper_bound in (1.001 * optimum + 0.001, 3 * optimum + 1):
        proof = Proof(slots, paths, upper_bound)
        list(proof.attempt(ascent.multipliers, 2**10))
        assert proof.upper_bound == pytest.approx(optimum, rel=1e-8, abs=1e-6)
        assert proof.lower_bound == proof.upper_bound or not is_exact(line)
        assert proof.lower_bound <= proof.upper_bound + 1e-6


@given(cases, widths, st.lists(st.floats(0, 100), min_size=8, max_size=8), st.booleans())
def test_charging_for_rounding_keeps_the_bound_valid_at_any_prices(case, width, hourly, falling):
    slots, line, optimum = prepared(*case)
    paths = PathRelaxation(slots, all_blocks(slots, line), line, np.arange(len(slots)))
    paths.regrid(width)
    hourly = np.sort(hourly)[::-1] if falling else np.array(hourly)
    paths.charge_for_rounding(ShadowPrices(np.linspace(0, paths.network.horizon, 8), hourly))
    ascent = SubgradientAscent(paths, np.zeros(len(slots)), SearchStatus(1.1 * optimum + 1, 0))
    *_, (bound, _) = ascent.steps(np.geomspace(2, 0.05, 60))
    assert bound <= optimum * (1 + 1e-9) + 1e-6


def test_charging_for_rounding_wins_back_what_a_coarse_grid_loses():
    """Orders of 1.9 h take one cell each, so that on the grid only the last is late at all."""
    problem = Problem(Orders([Order(str(number), 1.9, 12, 0) for number in range(12)]))
    optimum = sum(max(1.9 * count - 12, 0) ** 2 for count in range(1, 13))
    slots, line, bounds = lone_slots(problem, np.arange(12)), line_of(problem), []
    lateness = (1.9 * np.arange(1, 13) - 12).clip(0)
    prices = ShadowPrices(1.9 * np.arange(1, 13), 2 * lateness[::-1].cumsum()[::-1])
    for share in (0, 0.6):
        paths = PathRelaxation(slots, all_blocks(slots, line), line, np.arange(12))
        paths.regrid(1.0)
        paths.charge_for_rounding(prices.understated(share))
        ascent = SubgradientAscent(paths, np.zeros(12), SearchStatus(optimum, 0))
        bounds.append(list(ascent.steps(np.geomspace(2, 0.05, 200)))[-1][0])
    assert bounds[0] < 0.05 * optimum < 0.3 * optimum < bounds[1] <= optimum


def test_a_first_order_that_must_wait_for_room_is_not_pinned_too_early():
    """Two started orders keep it out until 8, where it is less early than at the section's 2."""
    orders = [Order(name, 8, 8, exclusive=0.125) for name in "AB"] + [Order("C", 2, 30, 10)]
    running = np.full(2, np.nan), np.array([6.0, 7.0]), np.zeros(2, bool)
    floor = Floor(2.0, None, 0.0, np.arange(2), np.array([0.0, 1.0]), *running)
    problem = Problem(Orders(orders), max_wip=2, floor=floor)
    slots, line, optimum = prepared(problem, PlanSettings(first_start="zero"))
    paths = PathRelaxation(slots, all_blocks(slots, line), line, np.arange(1))
    paths.regrid(0.1)
    list((proof := Proof(slots, paths, 1.2 * optimum)).attempt(np.zeros(1), 2))
    assert proof.lower_bound == optimum == 200
