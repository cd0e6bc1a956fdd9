from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler import progress
from scheduler.bounds.prices import ascend, implied_prices, prices_on, regridded
from scheduler.bounds.proof import Proof
from scheduler.feasibility import find_violations
from scheduler.problem import Order
from scheduler.search.state import BEST, SETTLED, new_walk
from scheduler.search.walk import advance
from scheduler.settings import PlanSettings
from scheduler.slots import line_of, schedule_of, slots_in
from scheduler.timing.sequence import cheapest_timing
from sim.planning.methods import make_plan
from tests.oracles import enumerated_optimum, exact_chain_penalty
from tests.samples import problem_of, random_problem
from tests.strategies import problems, steep_problems


def optimum(problem, pin_first=False):
    return enumerated_optimum(
        problem, lambda order: cheapest_timing(problem, order, pin_first).penalty
    )


def in_file_order(problem, pin_first):
    return cheapest_timing(problem, np.arange(len(problem.orders)), pin_first)


@given(problems(6), st.booleans())
def test_the_proven_optimum_equals_enumeration(problem, pin_first):
    plan = make_plan(problem, PlanSettings(first_start="zero" if pin_first else "free"))
    assert plan.optimal
    assert plan.lower_bound == plan.schedule.penalty
    assert plan.schedule.penalty == pytest.approx(optimum(problem, pin_first), rel=1e-8, abs=1e-9)


@given(problems(6), st.booleans())
def test_bound_and_proof_hold_without_help_from_the_search(problem, pin_first):
    best, start = optimum(problem, pin_first), in_file_order(problem, pin_first)
    slots, line = slots_in(start), line_of(problem, pin_first)
    free = regridded(implied_prices(slots, np.zeros(len(slots) + 1)), slots, 24)
    *_, (bound, prices) = islice(ascend(slots, line, [free], start.penalty), 80)
    assert bound <= best + 1e-9

    proof = Proof(slots, line, start.penalty)
    list(proof.run(prices))
    assert proof.ceiling == pytest.approx(best, rel=1e-8, abs=1e-9)


@given(problems(5), st.lists(st.floats(0, 50), min_size=12, max_size=12))
def test_any_prices_give_a_valid_bound(problem, hourly):
    prices = prices_on(np.r_[np.arange(12) * 5.3, np.inf], np.array(hourly))
    slots = slots_in(in_file_order(problem, False))
    bound, _ = next(ascend(slots, line_of(problem), [prices], np.inf))
    assert bound <= optimum(problem) + 1e-9


@settings(max_examples=60)
@given(problems(70).filter(lambda problem: len(problem.orders) > 1), st.booleans())
def test_a_walk_stays_feasible_and_knows_its_cost(problem, pin_first):
    start = in_file_order(problem, pin_first)
    walk = new_walk(slots_in(start), start.penalty)
    advance(walk, line_of(problem, pin_first), 200_000, 1.0, 0)
    for copy, cost in ((SETTLED, "cost"), (BEST, "best_cost")):
        schedule = schedule_of(problem, walk.copies[copy])
        assert sorted(schedule.sequence) == list(range(len(problem.orders)))
        assert find_violations(schedule) == []
        assert schedule.penalty == pytest.approx(walk.status[cost][0], rel=1e-7, abs=1e-5)
        assert (
            schedule.penalty
            >= cheapest_timing(problem, schedule.sequence, pin_first).penalty - 1e-5
        )


@pytest.mark.parametrize("max_wip", [None, 1])
@pytest.mark.parametrize("features", [False, True])
def test_the_search_alone_reaches_what_the_proof_proves(features, max_wip):
    problem = random_problem(14, 3, features=features, max_wip=max_wip)
    plan = make_plan(problem, PlanSettings())
    start = in_file_order(problem, False)
    walk = new_walk(slots_in(start), start.penalty)
    advance(walk, line_of(problem), 3_000_000, 1.0, 0)
    assert plan.optimal
    assert walk.status["best_cost"][0] == pytest.approx(plan.schedule.penalty)


@pytest.mark.parametrize(
    ("orders", "expected"),
    [
        ([Order("only", 5, 2)], 9),
        ([Order("A", 3, -1), Order("B", 1, -1), Order("C", 2, -1)], 4 + 16 + 49),
        ([Order(str(at), 1, 0) for at in range(40)], sum(late**2 for late in range(1, 41))),
        ([Order(str(at), at + 1, 5, 0, 0) for at in range(30)], 0),
        ([Order("A", 2e6, 5e6), Order("B", 1e6, 5e6)], 1e6 - 0.25),
        ([Order("A", 2, 5e6), Order("B", 1, 5e6)], 0.75),
    ],
    ids=["one order", "all overdue", "equal orders", "zero costs", "huge times", "far due"],
)
def test_extreme_order_sets_match_closed_forms(orders, expected):
    plan = make_plan(problem_of(*orders), PlanSettings())
    assert plan.schedule.penalty == pytest.approx(expected)
    assert plan.optimal


def test_the_result_does_not_depend_on_the_workers():
    problem = random_problem(64, 0, features=True, max_wip=3)
    alone, shared = (make_plan(problem, PlanSettings(), threads=workers) for workers in (1, 3))
    assert np.array_equal(alone.schedule.start, shared.schedule.start)
    assert alone.schedule.ids == shared.schedule.ids
    assert 0 < alone.lower_bound == shared.lower_bound < alone.schedule.penalty
    assert not alone.optimal


def test_ctrl_c_keeps_the_best_plan_so_far():
    class Impatient:
        def __enter__(self):
            return self.update

        def __exit__(self, *error):
            pass

        def update(self, share, remark):
            if share > 0.02:
                raise KeyboardInterrupt

    with progress.listening(lambda title: Impatient()):
        plan = make_plan(random_problem(80, 0), PlanSettings(), threads=2)
    assert plan.interrupted
    assert plan.schedule.penalty < plan.stages[0].schedule.penalty
    assert find_violations(plan.schedule) == []


def test_no_time_at_all_still_gives_the_timing_plan():
    plan = make_plan(random_problem(80, 0), PlanSettings(time_limit=1e-9))
    assert plan.schedule.penalty == plan.stages[0].schedule.penalty
    assert plan.lower_bound is None


@given(steep_problems(4))
def test_steep_costs_do_not_fool_the_proof(problem):
    plan = make_plan(problem, PlanSettings())
    expected = enumerated_optimum(problem, lambda order: exact_chain_penalty(problem, order))
    assert plan.schedule.penalty == pytest.approx(expected, rel=1e-6, abs=1e-6)
