"""dueline's own files come back, after a spreadsheet or a planner has been at them."""

import csv
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

import dueline
from tests.samples import EXAMPLES, OFFICE_HOURS, RESULTS


def written(scenario):
    plan = dueline.plan(scenario)
    dueline.report(plan, "out")
    return plan, pd.read_csv("out/schedule.csv", dtype=str, keep_default_na=False)


def validated(scenario, frame):
    frame.to_csv("edited.csv", index=False)
    return dueline.validate(scenario.with_overrides({"plan.method": "timing"}), "edited.csv")


def three_orders(ids="ABC", **keys):
    orders = [{"id": name, "processing": 2, "due": 3 * at + 3} for at, name in enumerate(ids)]
    return dueline.build_scenario(orders, **keys)


def test_its_own_dates_are_on_time():
    plan = dueline.validate(
        dueline.load_scenario(RESULTS / "own-dates.yaml"), RESULTS / "own-dates.csv"
    )
    assert (plan.penalty, plan.violations.empty) == (0, True)
    assert dueline.simulate(plan).orders["on_time_probability"].tolist() == [1, 1, 1]


@pytest.mark.parametrize("hidden_columns", [True, False])
@pytest.mark.parametrize("dated", [True, False])
def test_the_workbook_saved_as_displayed(write, dated, hidden_columns):
    scenario = dueline.load_scenario(EXAMPLES / "bottling.yaml", {"plan.method": "timing"})
    if not dated:
        scenario = dueline.build_scenario(
            scenario.orders,
            line={"max_wip": 2, "changeovers": {"default": 0.5}},
            plan={"method": "timing"},
        )
    plan, _ = written(scenario)

    def displayed(cell):
        if isinstance(cell.value, datetime):
            return f"{cell.value:%a %d %b %Y %H:%M}"
        decimals = len(cell.number_format.partition(".")[2])
        return f"{cell.value:,.{decimals}f}" if isinstance(cell.value, int | float) else cell.value

    sheet = openpyxl.load_workbook("out/results.xlsx")["Schedule"]
    kept = [cell.column for cell in sheet[1] if hidden_columns or "Exact" not in cell.value]
    with open("saved.csv", "w", newline="", encoding="utf-8") as file:  # noqa: PTH123
        csv.writer(file).writerows([displayed(row[at - 1]) for at in kept] for row in sheet)
    again = dueline.validate(scenario, "saved.csv")
    assert again.violations.empty
    assert again.penalty == pytest.approx(plan.penalty, rel=1e-6 if hidden_columns else 1e-2)
    on_time = [
        (p.schedule["completion"] <= p.schedule["due"] + 1e-9).tolist() for p in (plan, again)
    ]
    assert all(now or not before for before, now in zip(*on_time, strict=True))


def test_a_start_that_is_a_whole_minute_early_is_no_rounding(write):
    path = write("s.csv", "id,start\nA,2026-03-02 08:00\nB,2026-03-02 09:59\nC,2026-03-02 15:00\n")
    plan = dueline.validate(three_orders().with_overrides(OFFICE_HOURS), path)
    assert plan.violations[["order", "rule"]].values.tolist() == [["B", "exclusive"]]


@pytest.mark.parametrize(
    ("column", "value"), [("start", "4.5"), ("start_at", "2026-03-02T13:30:00")]
)
def test_an_edited_start_is_what_the_line_runs(write, column, value):
    scenario = three_orders().with_overrides(OFFICE_HOURS)
    _, frame = written(scenario)
    frame.loc[1, column] = value
    result = dueline.simulate(validated(scenario, frame))
    assert result.orders["mean_start"].tolist() == [1, 4.5, 7]
    assert (result.summary["violations"], result.summary["warnings"]) == ([], [])


def test_an_edit_that_cannot_count_is_warned_of(write):
    scenario = three_orders()
    _, frame = written(scenario)
    (warning,) = validated(scenario, frame.assign(position=[2, 1, 3])).summary["warnings"]
    assert "position does not follow start" in warning


def test_ids_that_a_spreadsheet_took_for_numbers(write):
    scenario = three_orders(["007", "1.10", "12E3", "true"])
    _, frame = written(scenario)
    plan = validated(scenario, frame.assign(id=["7", "1,1", "1.20E+04", "TRUE"]))
    assert (plan.schedule["id"].tolist(), plan.violations.empty) == (
        ["007", "1.10", "12E3", "true"],
        True,
    )

    with pytest.raises(dueline.InputError, match=r'"1.1" could be "1.1" or "1.10"'):
        validated(three_orders(["1.1", "1.10"]), pd.DataFrame({"id": ["1.1", "1.1"]}))


def test_an_order_called_total(write):
    scenario = three_orders(["A", "B", "Total"])
    written(scenario)
    for name in ("out/schedule.csv", "out/results.xlsx"):
        assert dueline.validate(scenario, name).violations.empty
    assert dueline.load_scenario("out/schedule.csv").orders["id"].tolist() == ["A", "B", "Total"]


@pytest.mark.parametrize("calendar", [{}, OFFICE_HOURS])
def test_a_plan_that_leaves_out_every_order_comes_back(write, calendar):
    orders = [{"id": name, "processing": 9, "due": 1, "rejection_cost": 2} for name in "AB"]
    scenario = dueline.build_scenario(orders).with_overrides(calendar)
    plan, frame = written(scenario)
    assert (plan.penalty, len(frame)) == (4, 0)
    for file in ("out/schedule.csv", "out/results.xlsx"):
        checked = dueline.validate(scenario, file)
        assert (checked.penalty, checked.violations.empty) == (4, True)
    later = scenario.with_overrides({"state.now": 1, "state.previous": "out"})
    assert dueline.plan(later).penalty == 4
    with pytest.raises(dueline.InputError, match="no rows under the header"):
        dueline.validate(three_orders(), "out/schedule.csv")
