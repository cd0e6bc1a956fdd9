from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduler.model.feasibility import HARD_LIMITS, find_violations
from scheduler.model.problem import Order, Orders
from scheduler.slots.convert import line_of, schedule_of, slots_of
from scheduler.timing.network import refine_timing
from scheduler.timing.sequence import brought_forward, cheapest_timing, earliest_timing, workspace
from tests.oracles import Layout, exact_chain_penalty, latest_timing, solver_timing
from tests.samples import by_due_time, in_file_order, problem_of, random_problem
from tests.strategies import any_problems, hours, lineups, plan_settings, steep_problems, with_jumps


def open_cost(schedule):
    return schedule.objective - schedule.sunk_cost


@settings(max_examples=250)
@given(lineups(12), plan_settings)
def test_timing_is_feasible_overruns_least_and_is_as_cheap_as_a_solvers(lineup, plan):
    schedule = cheapest_timing(lineup, plan)
    assert {found.rule for found in find_violations(schedule, 1e-11)} <= set(HARD_LIMITS)
    layout = Layout(
        lineup.problem, lineup.sequence[lineup.started :], lineup.joined[lineup.started :]
    )
    assert schedule.overrun == pytest.approx(layout.overrun(), abs=1e-6)
    assert open_cost(schedule) == pytest.approx(solver_timing(lineup, plan)[0], rel=1e-7, abs=1e-5)


@given(lineups(problems=with_jumps(any_problems())), plan_settings)
def test_with_fines_and_the_wall_clock_timing_costs_what_running_all_late_does(lineup, plan):
    plan = replace(plan, idle=plan.idle.replace("cheapest", "harmless"))
    lineup = replace(lineup, problem=replace(lineup.problem, previous=None))
    cost = open_cost(cheapest_timing(lineup, plan))
    assert cost == pytest.approx(latest_timing(lineup, plan), rel=1e-7, abs=1e-5)


@given(lineups(), plan_settings)
def test_among_equally_cheap_timings_the_earliest_is_taken(lineup, plan):
    _, hasty_starts = solver_timing(lineup, plan, haste=1e-4)
    assert cheapest_timing(lineup, plan).start[lineup.started :] == pytest.approx(
        hasty_starts, abs=0.02
    )


@given(lineups(), plan_settings, st.data())
def test_bringing_forward_moves_only_what_the_rules_need(lineup, plan, data):
    plan = replace(plan, first_start="free")
    wishes = np.array(data.draw(st.lists(hours(0, 80), min_size=len(lineup), max_size=len(lineup))))
    wished, earliest = earliest_timing(lineup, wishes), earliest_timing(lineup)
    mended = brought_forward(wished, plan)
    assert (mended.start <= wished.start + 1e-9).all()
    assert mended.overrun == pytest.approx(earliest.overrun, abs=1e-6)
    if plan.idle == "none":
        assert mended.start == pytest.approx(earliest.start)
    elif plan.harmless:
        assert (mended.completion <= np.maximum(lineup.due, earliest.completion) + 1e-9).all()
    elif wished.overrun == earliest.overrun:
        assert mended.start == pytest.approx(wished.start)


@pytest.mark.parametrize("quadratic", [True, False])
@pytest.mark.parametrize("max_wip", [None, 1, 2, 3, 7])
@pytest.mark.parametrize("kind", ["plain", "features", "long tails"])
def test_long_sequences_match_the_solver(kind, max_wip, quadratic):
    problem = random_problem(
        400, 1, features=kind == "features", max_wip=max_wip, quadratic=quadratic
    )
    if kind == "long tails":
        orders = [
            order._replace(exclusive=0.05, due=order.due / 3) for order in problem.orders.records
        ]
        problem = replace(problem, orders=Orders(orders))
    schedule = cheapest_timing(by_due_time(problem))
    assert find_violations(schedule, tolerance=1e-9) == []
    assert schedule.penalty == pytest.approx(solver_timing(schedule)[0], rel=1e-7, abs=1e-5)


def test_earliest_timing_waits_for_the_order_max_wip_places_back():
    long, short = Order("A", 10, 0, exclusive=0.1), Order("B", 1, 0)
    problem = problem_of(long, short, short._replace(id="C"), max_wip=2)
    assert earliest_timing(in_file_order(problem)).start.tolist() == [0, 1, 10]


@given(steep_problems())
def test_steep_costs_beside_slight_ones_are_timed_exactly(problem):
    lineup, expected = in_file_order(problem), exact_chain_penalty(problem, problem.open_orders)
    assert cheapest_timing(lineup).penalty == pytest.approx(expected, rel=1e-6, abs=1e-6)

    slots, idle_limit = slots_of(lineup), line_of(problem)._replace(leaving=np.zeros(99))
    slots = slots.view(np.recarray)
    nodes = workspace(len(slots), idle_limit).nodes.view(np.recarray)
    with np.errstate(all="ignore"):  # as plain Python, and from the worst start
        refine_timing(slots, (0, len(slots)), idle_limit, nodes)
    assert schedule_of(problem, slots).penalty == pytest.approx(expected, rel=1e-6, abs=1e-6)
