"""Groups, windows, hard limits, rejection and changeover costs, as a user meets them."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import dueline
from tests.samples import DATA, EXAMPLES, OFFICE_HOURS, RESULTS, refusal

MODEL_CASES = json.loads((DATA / "model.json").read_text())
PARTS = [
    "earliness_penalty",
    "tardiness_penalty",
    "waiting_cost",
    "changeover_cost",
    "rejection_cost",
]


def planned(orders, **keys):
    return dueline.plan(dueline.build_scenario(orders, **keys))


def test_an_order_due_on_friday_is_not_held_until_monday():
    plan = dueline.plan(dueline.load_scenario(RESULTS / "friday.yaml"))
    assert (plan.schedule["completion"] <= plan.schedule["due"]).all()
    assert (plan.penalty, plan.optimal) == (pytest.approx(3), True)
    assert (
        dueline.plan(
            dueline.load_scenario(RESULTS / "friday.yaml", {"plan.idle": "cheapest"})
        ).penalty
        < 3
    )


def test_lightly_loaded_calendars_have_no_order_planned_late():
    rng = np.random.default_rng(0)
    calendar = {key.removeprefix("calendar."): value for key, value in OFFICE_HOURS.items()}
    for _ in range(100):
        orders = [
            {
                "processing": rng.integers(1, 5),
                "due": f"2026-03-{day:02}",
                "earliness_cost": rng.integers(1, 4),
                "tardiness_cost": rng.integers(5, 50),
            }
            for day in rng.choice([4, 5, 6, 10, 11, 13, 17, 20], 6)
        ]
        schedule = planned(orders, calendar=calendar).schedule
        assert (schedule["completion"] <= schedule["due"] + 1e-9).all()


@pytest.mark.parametrize("case", MODEL_CASES, ids=lambda case: case["name"])
def test_a_plans_files_come_back_through_validate_and_its_parts_add_up(case, tmp_path):
    scenario = dueline.build_scenario(**case["scenario"])
    result = dueline.simulate(dueline.plan(scenario))
    for section in (result.summary["plan"], result.summary["simulation"]):
        assert sum(section[part] for part in PARTS) == pytest.approx(case["optimum"], abs=1e-5)
    dueline.report(result, tmp_path, html=False)
    for name in ("schedule.csv", "results.xlsx"):
        again = dueline.validate(scenario, tmp_path / name)
        assert (again.penalty, len(again.violations)) == (pytest.approx(result.plan.penalty), 0)


@pytest.mark.parametrize("case", MODEL_CASES[::3], ids=lambda case: case["name"])
def test_robust_keeps_every_rule_and_is_no_worse_in_simulation(case, tmp_path):
    varied = dueline.build_scenario(
        **case["scenario"], simulation={"processing": {"cv": 0.3}, "engine": "fast"}
    )
    robust, plain = (
        dueline.simulate(dueline.plan(varied.with_overrides({"plan.method": method})))
        for method in ("robust", "optimize")
    )
    assert robust.penalty < 1.02 * plain.penalty
    dueline.report(robust, tmp_path, html=False)
    assert dueline.validate(varied, tmp_path / "schedule.csv").violations.empty


def test_a_group_shares_its_start_and_the_second_waits():
    orders = [{"id": "A", "processing": 10, "due": 10}, {"id": "B", "processing": 5, "due": 13}]
    plan = planned(
        orders, defaults={"shared_head": 0.4, "waiting_cost": 0.25, "tardiness_cost": 100}
    )
    schedule = plan.schedule
    assert schedule[["start", "completion", "waiting"]].to_numpy().tolist() == [
        [0, 10, 0],
        [0, 13, 8],
    ]
    assert (schedule["starts_with"][1], plan.summary["plan"]["waiting_cost"]) == ("A", 2)
    assert dueline.simulate(plan).summary["simulation"]["wip"]["peak"] == 2


def test_validate_refuses_a_group_that_the_line_cannot_form(write):
    orders = [
        {"id": name, "processing": 4, "due": 9, "family": name, "shared_head": 0.5} for name in "AB"
    ]
    checked = dueline.validate(
        dueline.build_scenario(orders), write("s.csv", "id,start,starts_with\nA,0,\nB,0,A\n")
    )
    assert "starts_with" in set(checked.violations["rule"])


def test_limits_in_conflict_give_a_plan_a_violation_and_their_names(cli, write):
    write(
        "s.yaml",
        """
        orders:
          - {id: A, processing: 4, due: 4, finish_by: 5}
          - {id: B, processing: 4, due: 4, finish_by: 6}
          - {id: C, processing: 4, due: 30, finish_by: 40}
    """,
    )
    done = cli("plan", "s.yaml")
    assert (done.exit_code, "A and B are in conflict" in done.stdout) == (1, True)
    summary = json.loads(cli("plan", "s.yaml", "--json").stdout)
    assert [(each["order"], each["rule"], each["hours"]) for each in summary["violations"]] == [
        ("B", "finish_by", 2)
    ]
    assert (summary["plan"]["conflicts"], summary["plan"]["optimal"]) == ([["A", "B"]], False)


def test_a_rejection_says_what_keeping_the_order_would_cost():
    orders = [
        {"id": "A", "processing": 4, "due": 4},
        {"id": "B", "processing": 4, "due": 4, "rejection_cost": 10},
    ]
    summary = planned(orders).summary["plan"]
    assert (summary["rejected"], [order["id"] for order in summary["orders"]]) == (["B"], ["A"])
    assert (
        summary["rejections"][0]["message"]
        == "B is left out for 10; keeping it would cost 16 instead."
    )


@pytest.mark.parametrize("method", ["optimize", "robust"])
def test_a_plan_with_every_order_left_out_is_still_reported(cli, write, method):
    write(
        "s.yaml",
        "orders: [{processing: 9, due: 1, rejection_cost: 2}, {processing: 9, due: 1, rejection_cost: 3}]\nsimulation: {processing: {cv: 0.2}}",
    )
    assert cli("run", "s.yaml", "--set", f"plan.method={method}").exit_code == 0
    summary = json.loads(Path("results/s/summary.json").read_text())
    assert (summary["plan"]["orders"], summary["simulation"]["penalty"]["mean"]) == ([], 5)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ("shared_head: 0.8, exclusive: 0.8", ["shared_head", "exclusive"]),
        ("pinned_start: 2, release: 3", ["pinned_start", "release"]),
        ("due_window: -1", ["due_window"]),
        ("rejection_cost: -1", ["rejection_cost"]),
    ],
)
def test_contradictory_input_is_refused_with_its_place(write, fields, words):
    message = refusal(
        write("s.yaml", f"name: x\norders:\n  - {{processing: 4, due: 9, {fields}}}\n")
    )
    assert all(word in message for word in ["s.yaml, line 3", *words])


def test_the_whole_model_reads_from_tables(write):
    write(
        "o.csv",
        "Order,Processing,Due,Family,Due window,Finish by,Pinned start,Rejection cost,Shared head,Waiting cost\nA,2,9,red,1:30,12,1,50,20%,3\nB,2,9,white,,,,,,\n",
    )
    write("c.csv", "from,to,cost\nred,white,40\nwhite,red,70\n")
    scenario = dueline.load_scenario(
        write("s.yaml", "orders: {file: o.csv}\nline: {changeover_costs: {file: c.csv}}")
    )
    fields = [
        "due_window",
        "finish_by",
        "pinned_start",
        "rejection_cost",
        "shared_head",
        "waiting_cost",
    ]
    assert (scenario.orders.loc[0, fields].tolist(), scenario.warnings) == (
        [1.5, 12, 1, 50, 0.2, 3],
        [],
    )
    assert dueline.plan(scenario).summary["plan"]["changeover_cost"] == 40


def test_the_examples_show_what_they_are_for(cli):
    assert "Starting together: " in cli("run", EXAMPLES / "groups.yaml").stdout
    assert " is left out for " in cli("run", EXAMPLES / "limits.yaml").stdout
    assert pd.read_csv("results/groups/schedule.csv")["starts_with"].notna().any()
    assert "Left out" in openpyxl.load_workbook("results/limits/results.xlsx").sheetnames


def test_studies_take_the_whole_model():
    scenario = dueline.load_scenario(EXAMPLES / "groups.yaml")
    costs = dueline.sweep(scenario, {"every_order.waiting_cost": [0, 4, 1000]}).table[
        "planned_penalty"
    ]
    alone = dueline.plan(scenario.with_overrides({"line.shared_start": 1})).penalty
    assert costs[0] < costs[1] < costs[2] == pytest.approx(alone)
    best = dueline.compare(scenario, methods=["timing", "optimize"], rules=["edd"]).table.iloc[0]
    assert best["method"] == "optimize"


def test_the_shared_start_study_finds_that_dear_waiting_saves_less(cli):
    assert (
        cli(
            "experiment",
            "--study",
            "shared-start",
            "--sizes",
            "5",
            "--sets",
            "6",
            "--heads",
            "0.1,0.4",
            "--waiting-costs",
            "0,1e6",
        ).exit_code
        == 0
    )
    table = pd.read_csv("results/shared-start/shared-start.csv").set_index(
        ["shared_head", "waiting_cost"]
    )
    cut = table["cost_cut_percent"]
    assert cut[0.4, 0] > cut[0.1, 0] > 0 == cut[0.4, 1e6]
    assert table["cost_cut_percent_ci_low"][0.4, 0] < cut[0.4, 0]
    assert table["wip_rise_percent"][0.4, 0] > 0
    assert "<svg" in Path("results/shared-start/report.html").read_text("utf-8")
