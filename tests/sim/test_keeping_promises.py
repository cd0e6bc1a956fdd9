"""Promises hold on fresh draws, through replans, and cost no more than they must."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import dueline
from scheduler.model.problem import Order
from scheduler.model.settings import PlanSettings
from sim.distributions import Factor
from sim.planning.methods import make_plan
from sim.planning.promises import broken_promises
from sim.planning.rehearsal import affordable_runs
from sim.replications.simulate import simulate
from sim.settings import Breakdowns, SimulationSettings
from sim.workers.compute import Compute
from tests.samples import problem_of, random_problem

VARIED = SimulationSettings(20_000, seed=5, engine="fast", processing=Factor("lognormal", 0.25))
SIGMA = math.sqrt(math.log1p(0.25**2))
TEN_HOURS = stats.lognorm(SIGMA, scale=10 * math.exp(-(SIGMA**2) / 2))


def chances(schedule, settings=VARIED):
    on_time = simulate(schedule, settings, Compute(1)).orders.on_time
    return dict(zip(schedule.ids, on_time, strict=True))


@pytest.mark.parametrize("method", ["optimize", "robust"])
@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_one_promised_order_starts_at_its_quantile(method, confidence):
    problem = problem_of(Order("A", 10, 50, tardiness_cost=0.01, confidence=confidence))
    schedule = make_plan(problem, PlanSettings(method), VARIED, 2).schedule
    assert confidence <= TEN_HOURS.cdf(50 - schedule.not_before[0]) <= confidence + 0.025


@pytest.mark.parametrize("policy", ["planned", "asap"])
def test_promises_come_before_any_cost_even_if_that_takes_another_sequence(policy):
    problem, settings = (
        random_problem(9, 4),
        replace(VARIED, policy=policy, breakdowns=Breakdowns(30, 2)),
    )
    before = chances(make_plan(problem, PlanSettings(), settings).schedule, settings)
    roomy = np.flatnonzero(problem.orders.due > 3 * problem.orders.processing + 15)
    promised = sorted(roomy, key=lambda order: before[problem.orders.ids[order]])[:2]
    for order in promised:
        problem = problem.with_values(order, confidence=0.9)
    plan = make_plan(problem, PlanSettings(), settings)
    after = chances(plan.schedule, settings)
    for name in (problem.orders.ids[order] for order in promised):
        assert before[name] < 0.6 < 0.895 < after[name]
    assert broken_promises(plan.schedule, settings) == []
    assert plan.lower_bound < plan.schedule.objective and not plan.optimal


def test_hard_limits_come_first_and_a_broken_promise_is_a_violation():
    orders = [
        {"id": "limit", "processing": 4, "due": 20, "finish_by": 4},
        {"id": "promised", "processing": 4, "due": 8.5, "confidence": 0.9},
    ]
    plan = dueline.plan(dueline.build_scenario(orders, simulation={"processing": {"cv": 0.25}}))
    assert plan.summary["plan"]["overrun"] == 0
    assert plan.violations[["order", "rule"]].values.tolist() == [["promised", "confidence"]]


def test_where_not_all_promises_can_be_kept_as_many_as_possible_are():
    hours = {"long": 9, "A": 2, "B": 2, "C": 2}
    problem = problem_of(*(Order(name, each, 10, confidence=0.9) for name, each in hours.items()))
    steady = replace(VARIED, processing=Factor("lognormal", 0.05))
    schedule = make_plan(problem, PlanSettings(), steady).schedule
    assert [each.order for each in broken_promises(schedule, steady)] == ["long"]


def test_with_nothing_random_a_promised_order_is_on_time_and_never_left_out():
    problem = problem_of(
        Order("dear", 4, 4, tardiness_cost=100),
        Order("promised", 4, 5, confidence=0.9, rejection_cost=1),
    )
    schedule = make_plan(problem, PlanSettings(), SimulationSettings()).schedule
    assert (schedule.ids, schedule.is_late.tolist()) == (["promised", "dear"], [False, True])


@pytest.mark.parametrize("method", ["optimize", "robust"])
def test_a_quoted_date_holds_through_replans_on_fresh_draws(tmp_path, method):
    orders = [{"id": f"J{at}", "processing": 3 + at % 3, "due": 9 + 6 * at} for at in range(5)]
    scenario = dueline.build_scenario(
        orders,
        plan={"method": method},
        simulation={"engine": "fast", "processing": {"cv": 0.25}},
    )
    options = dueline.quote(scenario, {"id": "new", "processing": 8}).summary["options"]
    added = [options[len(options) // 2]["order"]]
    fresh = {"simulation.seed": 99, "simulation.replications": 20_000}
    for day, rush in enumerate(
        [None, {"id": "rush", "processing": 3, "due": 4, "tardiness_cost": 50}]
    ):
        added += filter(None, [rush])
        state = {"state.previous": str(tmp_path / "0")} if day else {}
        plan = dueline.plan(scenario.with_overrides({"edits.add": added} | fresh | state))
        assert plan.violations.empty
        assert dueline.simulate(plan).orders.set_index("id").on_time_probability["new"] >= 0.895
        dueline.report(plan, tmp_path / str(day))


def test_robust_weighs_a_fine_as_the_closed_form_does():
    def expected_cost(lead_time):
        early = lead_time * TEN_HOURS.cdf(lead_time) - TEN_HOURS.expect(ub=lead_time)
        return early + 100 * TEN_HOURS.sf(lead_time)

    problem = problem_of(Order("A", 10, 50, tardiness_cost=0, late_fine=100))
    schedule = make_plan(problem, PlanSettings("robust", idle="harmless"), VARIED, 2).schedule
    least = optimize.minimize_scalar(expected_cost, bounds=(10, 30)).fun
    assert expected_cost(50 - schedule.not_before[0]) < 1.02 * least
    simulated = simulate(schedule, VARIED, Compute(1))
    assert simulated.penalty.mean == pytest.approx(least, rel=0.05)
    assert simulated.costs.late_fines == pytest.approx(100 * simulated.replications.late.mean())


def test_frequent_breakdowns_leave_room_for_fewer_runs():
    problem = problem_of(Order("A", 20, 30), Order("B", 20, 50))
    settings = SimulationSettings(breakdowns=Breakdowns(0.001, 0.0001))
    assert affordable_runs(problem, settings, 20_000_000) * 40_000 < 20_000_000
