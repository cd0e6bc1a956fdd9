"""What a quote says is possible, and at what price, against enumeration."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import dueline
from dueline.api.values import record_of
from scheduler.model.feasibility import HARD_LIMITS, find_violations
from scheduler.model.problem import Order
from sim.planning.methods import make_plan
from sim.planning.quote.method import quote
from sim.settings import SimulationSettings
from tests.oracles import Layout, every_lineup
from tests.samples import DATA, enumerated_optimum
from tests.strategies import FAMILIES, any_cases, hours

ANSWERS = DATA / "quotes"

new_orders = st.builds(
    lambda **fields: Order("new", **fields),
    processing=hours(0.5, 8),
    due=hours(1, 50),
    exclusive=st.sampled_from([0.5, 1]),
    release=st.just(0) | hours(0, 20),
    family=st.sampled_from([None, *FAMILIES]),
)


def soonest_completion(problem, kept):
    """Of the last order, over every lineup of it and the `kept` that keeps the hard limits."""
    new, soonest = len(problem.orders) - 1, np.inf
    for sequence, joined in every_lineup(problem):
        if set(sequence) == {*kept, new}:
            layout, at = Layout(problem, sequence, joined), sequence.tolist().index(new)
            if layout.overrun() < 1e-7:
                soonest = min(soonest, layout.earliest()[at] + layout.lead_time[at])
    return soonest


@settings(max_examples=45)
@given(any_cases(4), new_orders, st.sampled_from(["optimize", "optimize", "timing"]), st.booleans())
def test_a_date_is_refused_only_if_no_plan_meets_it(case, order, method, is_asked):
    problem, planning = case[0], replace(case[1], method=method)
    plan = make_plan(problem, planning)
    assume(not plan.schedule.overrun)
    soonest = soonest_completion(
        problem.with_order(order), problem.still_open(plan.schedule.sequence)
    )
    assume(soonest < np.inf)

    options, _, met = quote(plan, order, (planning, SimulationSettings()), 0.9, is_asked)
    for option in options:
        schedule = option.schedule
        assert {found.rule for found in find_violations(schedule)} <= set(HARD_LIMITS)
        assert schedule.overrun == 0
        assert schedule.completion[schedule.positions[-1]] == pytest.approx(option.due)
        assert schedule.sequence[schedule.started :][: len(problem.frozen)].tolist() == list(
            problem.frozen
        )
        assert option.added_penalty >= 0
    if not (is_asked and met):
        assert options[0].due == pytest.approx(soonest)
    if is_asked and not options[0].left_out:
        assert met == (soonest <= order.due + 1e-9)


@settings(max_examples=30)
@given(any_cases(4), new_orders)
def test_the_price_of_a_date_is_what_the_best_plan_with_it_costs_more(case, order):
    problem, planning = case
    problem = replace(
        problem, previous=None, changeover_costs=type(problem.changeovers)(), changeover_rate=0
    )
    assume(np.isnan(problem.orders.rejection_cost).all())
    plan = make_plan(problem, planning)
    free = order._replace(earliness_cost=0, tardiness_cost=0, finish_by=order.due)
    best = enumerated_optimum(problem.with_order(free), planning)
    assume(not best.overrun and not plan.schedule.overrun)

    (option,), _, met = quote(plan, order, (planning, SimulationSettings()), 0.9, True)
    assert met
    if (added := best.penalty - plan.schedule.penalty) > 1e-6:
        assert option.added_penalty == pytest.approx(added, rel=1e-4, abs=1e-3)


def quoted(name, order, **how):
    return dueline.quote(dueline.load_scenario(ANSWERS / name), order, **how).summary


def test_a_date_that_needs_the_others_in_another_sequence_is_promised():
    answer = quoted("soonest.yaml", {"processing": 2}, due=2)
    (option,) = answer["options"]
    assert (answer["met"], [row["id"] for row in option["orders"]]) == (True, ["quote", "B", "A"])
    assert option["order"] == {"id": "quote", "processing": 2, "due": 2, "confidence": 0.9}


def test_no_option_is_paid_for_by_rearranging_the_others():
    options = quoted("free-but-late.yaml", {"processing": 3, "family": "F1"})["options"]
    assert all(option["added_penalty"] > 0 for option in options if option["made_late"])
    assert (options[-1]["added_penalty"], options[-1]["made_late"]) == (0, [])


def test_an_order_that_may_be_left_out_makes_way_as_a_last_resort():
    orders = [{"id": "B", "processing": 4, "due": 4, "finish_by": 4, "rejection_cost": 7}]
    (option,) = dueline.quote(dueline.build_scenario(orders), {"processing": 2}, due=2).summary[
        "options"
    ]
    assert (option["left_out"], option["added_penalty"]) == (["B"], 7)


def test_a_date_that_only_overtime_can_meet_is_promised_with_its_price():
    saturday = {"start": "2026-03-07 06:00", "end": "2026-03-07 14:00", "cost": 400}
    calendar = {"start": "2026-03-06", "shifts": {"mon-fri": "06:00-14:00"}, "overtime": [saturday]}
    orders = [{"id": "A", "processing": 2, "due": "2026-03-20"}]
    scenario = dueline.build_scenario(orders, calendar=calendar)
    answer = dueline.quote(scenario, {"processing": 12}, due="2026-03-08").summary
    (option,) = answer["options"]
    assert (answer["met"], option["added_overtime_cost"]) == (True, 400)
    assert option["due_at"][:10] == "2026-03-07"

    plan = dueline.plan(scenario.with_overrides({"edits.add": [option["order"]]}))
    assert plan.violations.empty
    assert plan.summary["plan"]["overtime_cost"] == 400


def test_overtime_is_bought_where_it_is_the_cheaper_way_and_is_charged_once():
    saturday = {"start": "2026-03-07 06:00", "end": "2026-03-07 14:00", "cost": 80}
    calendar = {"start": "2026-03-06", "shifts": {"mon-fri": "08:00-16:00"}, "overtime": [saturday]}
    orders = [{"id": "A", "processing": 8, "due": "2026-03-06"}]
    scenario = dueline.build_scenario(orders, calendar=calendar, penalty={"goal": "on_time"})

    def effects(option):
        return option["due_at"][8:16], option["added_late"], option["added_overtime_cost"]

    options = dueline.quote(scenario, {"processing": 4}).summary["options"]
    assert list(map(effects, options)) == [
        ("06T12:00", 1, 0),
        ("07T10:00", 0, 80),
        ("09T12:00", 0, 0),
    ]
    asked = dueline.quote(scenario, {"processing": 4}, due="2026-03-08")
    assert effects(asked.summary["options"][0]) == ("07T10:00", 0, 80)
    assert record_of(asked).findings[0].startswith("08 Mar 24:00 can be promised")


def test_overtime_is_not_called_needed_for_a_promise_that_another_sequence_keeps():
    saturday = {"start": "2026-03-07 06:00", "end": "2026-03-07 14:00", "cost": 80}
    calendar = {"start": "2026-03-06", "shifts": {"mon-fri": "08:00-16:00"}, "overtime": [saturday]}
    orders = [
        {"id": "A", "processing": 8, "due": "2026-03-06"},
        {"id": "N", "processing": 4, "due": "2026-03-08", "confidence": 0.9},
    ]
    scenario = dueline.build_scenario(orders, calendar=calendar, penalty={"goal": "on_time"})
    (bought,) = dueline.plan(scenario).summary["plan"]["overtime"]
    assert (bought["needed"], bought["for"]) == (False, ["A"])
