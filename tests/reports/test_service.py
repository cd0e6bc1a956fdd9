"""What results say of orders on time, due times, promises and overtime."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from matplotlib.figure import Figure

import dueline
from dueline.api.values import record_of
from reports.html.pages import run_page
from reports.words.findings import findings
from reports.words.suggestions import suggestions
from reports.words.tables import measures_table
from scheduler.model.feasibility import Violation
from scheduler.model.schedule import Stage

WEEK = """
    calendar: {start: 2026-03-05 08:00, shifts: {mon-fri: ["08:00-16:00"]}}
    penalty: {goal: on_time}
    plan: {method: timing}
    simulation: {engine: fast}
    orders:
      - {id: A, processing: 7, due: 2026-03-05 19:30}
      - {id: B, processing: 6, due: 2026-03-06}
      - {id: C, processing: 7, due: 2026-03-07}
"""
"""There are 16 hours until the weekend, so C ends on Monday at 12:00, 36 hours late."""

SATURDAY = {"start": "2026-03-07 08:00", "end": "2026-03-07 12:00", "cost": 80}


@pytest.fixture
def week(write):
    return dueline.load_scenario(write("week.yaml", WEEK))


def planned(orders, **keys):
    keys = {"plan": {"method": "timing"}, "simulation": {"engine": "fast"}} | keys
    return dueline.plan(dueline.build_scenario(orders, **keys))


def sheet_rows(name):
    return list(openpyxl.load_workbook("out/results.xlsx")[name].values)


def test_results_lead_with_orders_and_days_and_name_no_cost(week):
    result = dueline.simulate(dueline.plan(week))
    summary = result.summary
    service = {"late": 1, "late_hours": 36, "longest_late_hours": 36, "changeover_hours": 0}
    assert summary["plan"]["service"] == pytest.approx(service)
    assert summary["simulation"]["late"].keys() == summary["simulation"]["penalty"].keys()
    assert summary["simulation"]["late"]["mean"] == 1
    assert summary["simulation"]["late_hours"]["p95"] == pytest.approx(36)
    assert list(result.replications)[-3:] == ["on_time_share", "late", "late_hours"]
    sentences = findings(record_of(result))
    assert sentences[0] == "The plan has 1 of 3 orders late, by 1.5 days."
    dueline.report(result, "out")
    page = Path("out/report.html").read_text("utf-8").split("<main>")[1].split("<h2>The line")[0]
    for text in (" ".join(sentences), page, str(sheet_rows("Orders"))):
        assert "penalty" not in text.lower() and "should cost" not in text


def test_due_times_are_shown_as_they_were_given(week):
    plan = dueline.plan(week)
    due = ["2026-03-05T19:30:00", "2026-03-07T00:00:00", "2026-03-08T00:00:00"]
    assert plan.schedule["due_at"].tolist() == due
    result = dueline.simulate(plan)
    dueline.report(result, "out", html=False)
    assert ">06 Mar 24:00<" in run_page(record_of(result))
    cell = openpyxl.load_workbook("out/results.xlsx")["Orders"]["B3"]
    assert cell.value == datetime(2026, 3, 6, 23, 59, 59) and '"24:00"' in cell.number_format
    working = dueline.plan(week.with_overrides({"penalty.clock": "working"}))
    assert working.schedule["due_at"].tolist()[1:] == ["2026-03-06T16:00:00"] * 2


def test_a_due_window_is_drawn_in_hours_of_the_wall_clock(week):
    # B's window opens on Friday at 14:00, which is working hour 14. C's lies in the weekend.
    plan = dueline.plan(week.with_overrides({"defaults.due_window": 10}))
    windows = dueline.plot_gantt(plan, Figure().subplots()).containers[-1]
    assert [(bar.get_x(), bar.get_width()) for bar in windows] == [(1.5, 6.5), (14, 2), (16, 0)]


def test_overdue_planned_late_and_at_risk_are_told_apart():
    orders = [
        {"id": "past", "processing": 1, "due": 5, "cv": 0},
        {"id": "long", "processing": 4, "due": 12, "cv": 0},
        {"id": "tight", "processing": 5, "due": 20},
    ]
    simulation = {"processing": {"distribution": "empirical", "ratios": [0.7, 1.1, 1.1, 1.1]}}
    plan = planned(orders, state={"now": 10}, simulation=simulation | {"engine": "fast"})
    assert findings(record_of(dueline.simulate(plan)))[-3:] == [
        "Overdue: past.",
        "Planned late: long.",
        "At risk, likelier late than on time: tight.",
    ]


def test_an_order_that_is_left_out_is_not_on_time():
    orders = [
        {"id": "A", "processing": 4, "due": 4},
        {"id": "B", "processing": 4, "due": 4, "rejection_cost": 1},
    ]
    record = record_of(dueline.simulate(planned(orders, plan={"method": "optimize"})))
    assert findings(record)[-1] == "Every order that is not left out is on time."
    (on_time,) = (column for column in measures_table(record) if column.title == "On time")
    assert on_time.texts == ["50%", "50%"]


def test_the_goal_is_suggested_only_to_someone_without_costs():
    orders = [{"id": "A", "processing": 4, "due": 3}]
    scenario = dueline.build_scenario(orders, plan={"method": "timing", "idle": "cheapest"})
    (suggestion,) = suggestions(record_of(dueline.plan(scenario)))
    fixed = dueline.plan(scenario.with_overrides(suggestion.fixes[0].overrides))
    assert record_of(fixed).goal == "on_time" and not suggestions(record_of(fixed))
    assert not suggestions(record_of(planned(orders, defaults={"tardiness_cost": 2})))


def test_a_broken_promise_is_not_called_a_hard_limit():
    orders = [{"id": "A", "processing": 4, "due": 4, "confidence": 0.995}]
    plan = planned(orders, simulation={"processing": {"cv": 0.2}, "engine": "fast"})
    record = record_of(dueline.simulate(plan))
    record = replace(
        record,
        plan=replace(record.plan, method="optimize", stages=(Stage("promises", record.schedule),)),
        violations=(Violation("A", "confidence", "A cannot be promised."),),
    )
    text = " ".join(findings(record))
    assert text.startswith("The promise for A is not kept.") and "(99.5% promised)" in text
    assert "hard limit" not in text and "simulated cost" not in text
    assert "Promises not kept" in run_page(record)


def test_bought_overtime_is_in_every_result_and_reads_back(week):
    dear = {"start": "2026-03-05 16:00", "end": "2026-03-05 20:00", "cost": 900}
    offered = week.with_overrides({"calendar.overtime": [dear, SATURDAY]})
    assert "The method timing buys no overtime" in " ".join(
        findings(record_of(dueline.plan(offered)))
    )
    plan = dueline.plan(offered.with_overrides({"plan.method": "optimize"}))
    (bought,) = plan.summary["plan"]["overtime"]
    assert (bought["start_at"], bought["cost"], bought["for"]) == ("2026-03-07T08:00:00", 80, ["C"])
    assert bought["saves"] == pytest.approx(dueline.plan(week).penalty - (plan.penalty - 80))
    assert [row["overtime"] for row in plan.summary["load"]] == [0, 0, 4]
    assert plan.schedule["overtime"].tolist()[-1] == "2026-03-07T08:00:00/2026-03-07T12:00:00"
    dueline.report(plan, "out")
    assert [row[0] for row in sheet_rows("Schedule")][-2:] == [
        "Saturday 07 March 2026, 08:00–12:00, overtime",
        "No new order starts",
    ]
    assert sheet_rows("Overtime")[1][:3] == (datetime(2026, 3, 7, 8), datetime(2026, 3, 7, 12), 4)
    for name in ("out/schedule.csv", "out/results.xlsx"):
        assert dueline.validate(offered, name).penalty == pytest.approx(plan.penalty)


def test_an_extra_shift_has_its_own_heading(week):
    early = {"start": "2026-03-06 05:00", "end": "2026-03-06 07:00"}
    overrides = {"calendar.extra": [early], "edits.change.A.processing": 8, "plan.idle": "none"}
    dueline.report(dueline.plan(week.with_overrides(overrides)), "out")
    assert [row[1] or row[0] for row in sheet_rows("Schedule")][3:] == [
        "Friday 06 March 2026, 05:00–07:00",
        "B",
        "Friday 06 March 2026, 08:00–16:00",
        "C",
    ]


def test_studies_count_late_orders_with_each_plans_own_overtime(week):
    offered = week.with_overrides({"calendar.overtime": [SATURDAY]})
    study = dueline.compare(offered, methods=["timing", "optimize"], rules=["edd"], workers=1)
    assert study.table[["method", "simulated_late"]].values.tolist() == [
        ["optimize", 0],
        ["timing", 1],
    ]
    assert record_of(study).findings[0] == "The best plan, optimize, has no order late."
    study = dueline.sweep(week, {"line.processing_factor": [1, 0.5]}, workers=1)
    assert study.table["late_hours"].tolist() == pytest.approx([36, 0])
    assert "= 0.5 has the fewest late: no order late" in record_of(study).findings[0]
