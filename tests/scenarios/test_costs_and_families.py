"""Fines, priorities, defaults by family and the goal, as a scenario gives them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import dueline
from dueline.api.values import scenario_of
from scenarios.keys.goal import TUNING
from scenarios.readers import edited_orders
from scenarios.readers.new_order import read_new_order
from scenarios.values.text import readable

ONE = [{"id": "A", "processing": 2, "due": 8}]
CALENDAR = {"start": "2026-03-02"}
QUICK = {"plan.method": "timing", "simulation.engine": "fast"}


def read(orders=ONE, **keys):
    return scenario_of(dueline.build_scenario(orders, **keys))


def listed(write, header, cells, **overrides):
    rows = [f"{name},2,8,{cell}" for name, cell in zip("ABCDE", cells, strict=False)]
    path = write("o.csv", "\n".join([f"Order,Duration,Due,{header}", *rows]))
    return dueline.load_scenario(path, QUICK | overrides)


def codes(scenario, level="warning"):
    return [each["code"] for each in scenario.messages if each["level"] == level]


def test_a_priority_multiplies_the_fine_and_the_cost_of_being_late(write):
    keys = {"priorities": {"very urgent": 10, 1: 3}, "defaults.late_fine": 5}
    scenario = listed(write, "Priorität", ["VeryUrgent", "1.0", "01", "Low", ""], **keys)
    orders = scenario.orders
    assert orders.late_fine.tolist() == [50, 15, 15, 5, 5]
    assert orders.tardiness_cost.tolist() == [10, 3, 3, 1, 1]
    assert orders["Priorität"].tolist() == ["VeryUrgent", "1.0", "01", "Low", ""]
    assert "due_off_shift" not in orders
    assert (codes(scenario), "priority_not_listed" in codes(scenario, "note")) == ([], True)
    quoted = read_new_order({"processing": 1, "priority": 1}, scenario_of(scenario)).order
    assert (quoted.late_fine, quoted.tardiness_cost) == (15, 3)


def test_ranks_are_offered_in_both_directions_and_change_nothing_until_then(write):
    scenario = listed(write, "Priority", [2, 10, 1])
    (warning,) = [each for each in scenario.messages if each["level"] == "warning"]
    first, second = (fix["set"]["priorities"] for fix in warning["fixes"][:2])
    assert (first, second) == ({"1": 10, "2": 3.2, "10": 1}, {"10": 10, "2": 3.2, "1": 1})
    assert scenario.orders.tardiness_cost.tolist() == [1, 1, 1]
    assert dueline.plan(scenario).schedule["Priority"].tolist() == ["2", "10", "1"]
    mapped = scenario.with_overrides({"orders.columns.tardiness_cost": "Priority"})
    assert (mapped.orders.tardiness_cost.tolist(), codes(mapped)) == ([2, 10, 1], [])


@pytest.mark.parametrize(
    ("header", "cells", "warnings"),
    [
        ("Fine", ["2026-03-02", "2026-03-03"], []),
        ("Fine", [10, 20], ["unused_column"]),
        ("Late fine (per day)", [10, 20], ["unused_column"]),
        ("Late fine", ["yes", "no"], ["unused_column"]),
        ("Confidence", ["80%", "90%"], ["unused_column"]),
        ("Confidence", ["High", "Low"], []),
        ("Priority", ["Normal", "normal"], []),
        ("Priority", ['"two\nlines"', "High"], ["unused_column"]),
    ],
)
def test_a_column_that_may_mean_something_else_is_only_carried(write, header, cells, warnings):
    scenario = listed(write, header, cells)
    orders = scenario.orders
    assert (codes(scenario), header in orders) == (warnings, True)
    assert (orders.late_fine.any(), orders.confidence.notna().any()) == (False, False)


def test_columns_with_the_fields_own_names_are_read(write):
    orders = listed(write, "Late fine (€),confidence", ["30,90%", ",0.5"]).orders
    assert (orders.late_fine.tolist(), orders.confidence.tolist()) == ([30, 0], [0.9, 0.5])


def test_a_broken_promise_is_a_violation_of_a_plan_and_of_someones_schedule(write):
    orders = [*ONE, {"id": "B", "processing": 7, "due": 8.5, "confidence": 0.9}]
    scenario = dueline.build_scenario(orders, plan={"method": "timing", "idle": "none"})
    assert dueline.plan(scenario).violations[["order", "rule"]].values.tolist() == [
        ["B", "confidence"]
    ]
    assert dueline.validate(scenario, write("p.csv", "id\nA\nB")).violations.rule.tolist() == [
        "confidence"
    ]
    assert dueline.validate(scenario, write("p.csv", "id\nB\nA")).violations.empty


def test_a_value_is_the_orders_then_the_lookups_then_the_familys_then_the_default(write):
    write(
        "o.csv",
        "Order,Item,Family,Qty,Due,late_fine\nA,x,a,6,8,1\nB,x,a,6,8,\nC,y,a,6,8,\nD,y,b,6,8,",
    )
    write("p.csv", "Item,late_fine,Rate (pcs/h)\nx,2,1\ny,,")
    keys = {
        "orders.lookup": {"file": "p.csv", "key": "Item"},
        "families": {"a": {"late_fine": 3, "rate": 2, "processing_factor": 1.5}},
        "defaults": {"late_fine": 4, "unit_time": 2},
        "line.processing_factor": 2,
    }
    scenario = dueline.load_scenario("o.csv", keys)
    assert scenario.orders.late_fine.tolist() == [1, 2, 3, 4]
    assert scenario.orders.processing.tolist() == [18, 18, 9, 24]
    assert set(scenario.with_overrides({"every_order.late_fine": 9}).orders.late_fine) == {9}
    swap = {"B": {"family": "b"}, "C": {"family": "b"}, "D": {"family": "a", "quantity": 12}}
    swapped = scenario.with_overrides({"edits.change": swap}).orders
    assert swapped.late_fine.tolist() == [1, 2, 4, 3]
    assert swapped.processing.tolist() == [18, 12, 24, 18]


def test_a_familys_factor_applies_to_progress():
    order = {"processing": 4, "due": 20, "family": "a", "quantity": 100}
    orders = [order | {"actual_start": 0}, order | {"quantity_done": 75}]
    problem = read(orders, families={"a": {"processing_factor": 2}}, state={"now": 3}).problem
    assert (problem.floor.remaining.tolist(), problem.orders.processing[1]) == ([5], 2)


def test_changes_of_priority_are_listed_and_older_results_show_none(write):
    scenario = listed(write, "Priority", ["High", "Low"])
    dueline.report(dueline.plan(scenario), "before", html=False)
    keys = {"state.previous": "before", "priorities": {"High": 3, "Low": 1}}
    edited = scenario.with_overrides(
        keys | {"edits.change.A": {"priority": "Low", "confidence": 0.9}}
    )
    earlier = scenario_of(edited).earlier_orders
    assert earlier.alterations == [("A", "confidence", None, 0.9), ("A", "priority", "High", "Low")]
    assert (earlier.altered[0].tardiness_cost, earlier.altered[0].confidence) == (3, None)

    snapshot = Path("before/order-list.json")
    stored = json.loads(snapshot.read_text())
    del stored["orders"]["priority"]
    snapshot.write_text(json.dumps(stored))
    replanned = scenario.with_overrides({"state.previous": "before"})
    assert not scenario_of(replanned).earlier_orders.alterations


@pytest.mark.parametrize(("tardiness", "power"), [("quadratic", 2), ("linear", 1)])
def test_the_goal_changes_only_defaults_and_its_settings_reproduce_it(tardiness, power):
    orders = [*ONE, {"processing": 1, "due": 9, "late_fine": 7, "cv": 0.1}]
    penalty = {"goal": "on_time", "tardiness": tardiness}
    scenario = read(orders, penalty=penalty, calendar=CALENDAR, defaults={"earliness_cost": 3})
    first, second = scenario.problem.orders.records
    assert (first.late_fine, second.late_fine, first.earliness_cost) == (TUNING.late_fine, 7, 3)
    week = first.tardiness_cost * TUNING.hours_for_another_fine**power
    assert week == pytest.approx(TUNING.late_fine)
    settings = scenario.settings
    assert (scenario.plan.method, settings["plan"]["method"]) == ("robust", "robust")
    assert settings["line"]["changeover_rate"] == scenario.problem.changeover_rate > 0
    again = read(orders, **settings)
    assert (again.problem.orders.records, again.plan) == ([first, second], scenario.plan)
    assert (scenario.problem.elapsed, again.problem.elapsed) == (True, True)

    own = read(orders, penalty=penalty, plan={"method": "optimize"}, line={"changeover_rate": 0})
    assert (own.plan.method, own.problem.changeover_rate, own.problem.elapsed) == (
        "optimize",
        0,
        False,
    )
    assert read(penalty=penalty).plan.method == "optimize"


@pytest.mark.parametrize(
    "keys",
    [
        {"defaults": {"earliness_cost": 1}},
        {"every_order": {"late_fine": 0}},
        {"families": {"a": {"waiting_cost": 1}}},
        {"edits": {"change": {"A": {"rejection_cost": 1}}}},
        {"edits": {"add": [{"id": "B", "processing": 1, "due": 1, "tardiness_cost": 2}]}},
        {"line": {"changeover_costs": {"default": 1}}},
        {"line": {"changeover_rate": 1}},
        {"penalty": {"goal": "cost"}},
    ],
)
def test_any_cost_or_goal_counts_as_one_given(keys):
    assert read(line={"changeovers": {"default": 1}}).has_no_costs
    assert not read(**keys).has_no_costs


def test_a_fine_or_the_wall_clock_makes_idle_time_harmless():
    def idle(given="auto", **keys):
        return read(plan={"method": "paper", "idle": given}, **keys).plan.idle

    fine, elapsed = {"late_fine": 1}, {"clock": "elapsed"}
    assert idle(defaults=fine) == idle(penalty=elapsed, calendar=CALENDAR) == "harmless"
    assert (idle(penalty=elapsed), idle("none", defaults=fine)) == ("cheapest", "none")


@pytest.mark.parametrize("three", [np.int64(3), np.float32(3), np.array(3), pd.Timedelta(hours=3)])
def test_a_numpy_or_pandas_value_in_edits_is_read_and_recorded(three):
    edits = {"change": {"A": {"processing": three}}, "based_on": {"A": {"release": pd.NA}}}
    settings = json.loads(json.dumps(read(edits=edits).settings))
    assert read(**settings).problem.orders.processing.tolist() == [3]


def test_added_orders_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(edited_orders, "MOST_ORDERS", 1)
    with pytest.raises(dueline.InputError, match=r"edits\.add.* over the limit of 1 orders"):
        read(edits={"add": [{"id": "B", "processing": 1, "due": 1}]})


def test_numbers_in_messages_have_no_exponent():
    numbers = [1e6, 12.5, 1e-6, 0, -100.0]
    assert list(map(readable, numbers)) == ["1,000,000", "12.5", "0.000001", "0", "-100"]
