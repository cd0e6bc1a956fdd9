import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.feasibility import find_violations
from scheduler.problem import Order
from scheduler.slots import line_of, schedule_of, slots_of
from scheduler.timing.sequence import cheapest_timing, earliest_timing, time_slots
from tests.oracles import exact_chain_penalty, solver_timing
from tests.samples import problem_of, random_problem
from tests.strategies import sequenced_problems, steep_problems


@given(sequenced_problems(12), st.booleans())
def test_timing_is_feasible_and_as_cheap_as_a_solvers(case, pin_first):
    problem, sequence = case
    schedule = cheapest_timing(problem, sequence, pin_first)
    assert find_violations(schedule, tolerance=1e-12) == []
    expected, _ = solver_timing(problem, sequence, pin_first)
    assert schedule.penalty == pytest.approx(expected, rel=1e-7, abs=1e-6)


@given(sequenced_problems(), st.booleans())
def test_among_equally_cheap_timings_the_earliest_is_taken(case, pin_first):
    problem, sequence = case
    _, hasty_starts = solver_timing(problem, sequence, pin_first, haste=1e-4)
    starts = cheapest_timing(problem, sequence, pin_first).start
    assert starts == pytest.approx(hasty_starts, abs=0.02)


@pytest.mark.parametrize("quadratic", [True, False])
@pytest.mark.parametrize("max_wip", [None, 1, 2, 3])
@pytest.mark.parametrize("features", [False, True])
def test_long_sequences_match_the_solver(features, max_wip, quadratic):
    problem = random_problem(400, 1, features=features, max_wip=max_wip, quadratic=quadratic)
    sequence = np.argsort(problem.orders.due)
    schedule = cheapest_timing(problem, sequence)
    assert find_violations(schedule, tolerance=1e-9) == []
    assert schedule.penalty == pytest.approx(solver_timing(problem, sequence)[0], rel=1e-7)


def test_earliest_timing_waits_for_the_order_max_wip_places_back():
    long, short = Order("A", 10, 0, exclusive=0.1), Order("B", 1, 0)
    problem = problem_of(long, short, short._replace(id="C"), max_wip=2)
    assert earliest_timing(problem, np.arange(3)).start.tolist() == [0, 1, 10]


@given(steep_problems(), st.sampled_from([0, 99]))
def test_steep_costs_beside_slight_ones_are_timed_exactly(problem, idle_wip_limit):
    sequence = np.arange(len(problem.orders))
    slots = slots_of(problem, sequence)
    time_slots(slots, line_of(problem)._replace(max_wip=idle_wip_limit))
    expected = exact_chain_penalty(problem, sequence)
    assert schedule_of(problem, slots).penalty == pytest.approx(expected, rel=1e-6, abs=1e-6)
