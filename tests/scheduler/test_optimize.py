import gc
import json
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from numba.core.dispatcher import Dispatcher

import dueline
from scheduler import progress
from scheduler.methods.by_rule import lineup_by_rule
from scheduler.model.feasibility import HARD_LIMITS, bad_joins, find_violations
from scheduler.model.problem import Order, Orders
from scheduler.model.settings import PlanSettings
from scheduler.search.compiling import compile_search
from scheduler.search.state import BEST, CURRENT, new_walk
from scheduler.search.walk import advance
from scheduler.slots.convert import line_of, schedule_of, slots_in
from scheduler.timing.sequence import cheapest_timing, is_exact
from sim.planning.methods import make_plan
from tests.oracles import exact_chain_penalty
from tests.samples import DATA, PAPER_ORDERS, enumerated_optimum, problem_of, random_problem
from tests.strategies import any_cases, steep_problems


@settings(max_examples=160)
@given(any_cases(5))
def test_the_plan_equals_enumeration_and_is_proven_if_it_keeps_the_limits(case):
    problem, plan_settings = case
    plan, best = make_plan(problem, plan_settings), enumerated_optimum(problem, plan_settings)
    assert plan.schedule.rank == pytest.approx(best.rank, rel=1e-8, abs=1e-7)
    if best.overrun:
        assert (plan.optimal, plan.lower_bound) == (False, None)
    elif is_exact(line_of(problem, plan_settings)):
        assert (plan.optimal, plan.lower_bound) == (True, plan.schedule.objective)


@pytest.mark.parametrize(
    "case", json.loads((DATA / "model.json").read_text()), ids=lambda case: case["name"]
)
def test_independently_enumerated_optima_are_reached_and_proven(case):
    plan = dueline.plan(dueline.build_scenario(**case["scenario"]))
    assert (plan.penalty, plan.optimal) == (pytest.approx(case["optimum"], abs=1e-5), True)


@pytest.mark.parametrize(("waiting_cost", "optimum"), [(0, 25.4748), (1, 35.8348), (20, 77.4468)])
def test_the_papers_orders_with_shared_heads(waiting_cost, optimum):
    orders = [order._replace(shared_head=0.3, waiting_cost=waiting_cost) for order in PAPER_ORDERS]
    plan = make_plan(problem_of(*orders), PlanSettings())
    assert plan.schedule.penalty == pytest.approx(optimum, abs=1e-4)
    assert (plan.optimal, plan.schedule.joined.any()) == (True, waiting_cost < 20)


@settings(max_examples=70)
@given(any_cases(60).filter(lambda case: len(case[0].open_orders)))
def test_a_walk_stays_feasible_and_knows_its_cost(case):
    problem, plan_settings = case
    start = cheapest_timing(lineup_by_rule(problem, "given"), plan_settings)
    line, sunk = line_of(problem, plan_settings), start.sunk_cost
    walk = new_walk(slots_in(start), line)
    advance(walk, line, 200_000, 1.0, 0)
    for copy, cost in ((CURRENT, "cost"), (BEST, "best_cost")):
        schedule = schedule_of(problem, walk.copies[copy])
        assert sorted(walk.copies[copy]["order"]) == problem.open_orders.tolist()
        assert np.isfinite(problem.rejection_cost[schedule.rejected]).all()
        assert schedule.sequence[start.started :][: line.frozen].tolist() == problem.frozen.tolist()
        assert bad_joins(schedule) == {}
        assert {found.rule for found in find_violations(schedule)} <= set(HARD_LIMITS)
        overruns = (
            line.extras.overrun_price * np.sum(list(schedule.overruns.values()))
            if line.extras
            else 0
        )
        assert schedule.objective - sunk + overruns == pytest.approx(
            walk.status[cost][0], rel=1e-7, abs=1e-3
        )


@pytest.mark.parametrize("max_wip", [None, 1])
@pytest.mark.parametrize("kind", ["plain", "features", "whole model"])
def test_the_search_alone_reaches_what_the_proof_proves(kind, max_wip):
    problem = random_problem(14, 3, features=kind != "plain", max_wip=max_wip)
    if kind == "whole model":
        orders = [
            order._replace(shared_head=0.25, waiting_cost=2, rejection_cost=150)
            for order in problem.orders.records
        ]
        problem = replace(problem, orders=Orders(orders), changeover_costs=problem.changeovers)
    plan, line = make_plan(problem, PlanSettings()), line_of(problem)
    walk = new_walk(slots_in(cheapest_timing(lineup_by_rule(problem, "given"))), line)
    advance(walk, line, 3_000_000, 1.0, 0)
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
    expected = min(
        exact_chain_penalty(problem, order) for order in permutations(problem.open_orders)
    )
    assert plan.schedule.penalty == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("max_wip", [None, 2])
@pytest.mark.parametrize("idle", ["cheapest", "harmless"])
def test_no_kernel_is_left_to_compile_once_the_clock_runs(max_wip, idle):
    problem, rules = random_problem(16, 0, features=True, max_wip=max_wip), PlanSettings(idle=idle)
    compile_search(problem, rules)
    kernels = [each for each in gc.get_objects() if isinstance(each, Dispatcher)]
    before = [len(each.signatures) for each in kernels]
    make_plan(problem, rules)
    assert [len(each.signatures) for each in kernels] == before


def test_a_rejected_order_returns_even_if_making_room_takes_several_moves():
    """Leaving it out costs 297, and no plan without it was found under 2,960."""
    scenario = dueline.load_scenario(DATA.parents[1] / "benchmarks/data/plant/n100-f8-all.yaml")
    assert dueline.plan(scenario).penalty < 2_810
