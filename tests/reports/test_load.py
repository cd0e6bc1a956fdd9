"""The load by day, against hand calculations and a count of quarter hours."""

import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure

import dueline
from dueline.api.values import record_of
from reports.data.load import LONGER_ROWS, SINGLE_DAYS
from reports.words.load import overload_sentence

DAY_SHIFT = {"start": "2026-03-05 08:00", "shifts": {"mon-fri": ["08:00-16:00"]}}


def planned(orders, **keys):
    orders = [dict(zip(("id", "processing", "due"), order, strict=True)) for order in orders]
    keys = {"plan": {"method": "timing", "idle": "harmless"}} | keys
    return dueline.plan(dueline.build_scenario(orders, **keys))


def load(plan, *fields):
    return [tuple(row[field] for field in fields) for row in plan.summary["load"]]


def test_days_without_a_calendar_match_a_count_of_quarter_hours():
    random = np.random.default_rng(1)
    orders = [
        {
            "id": str(at),
            "processing": int(random.integers(1, 12)),
            "due": int(random.integers(-1, 9)) * 12,
            "exclusive": 0.75,
            "family": "ab"[at % 2],
        }
        for at in range(12)
    ]
    plan = dueline.plan(
        dueline.build_scenario(
            orders,
            line={"changeovers": {"default": 0.5}},
            plan={"method": "timing", "idle": "none"},
        )
    )
    quarters, freed = np.zeros(4 * 24 * len(plan.summary["load"])), 0
    for row in plan.summary["plan"]["orders"]:
        quarters[freed : freed + round(4 * row["changeover"])] = 1
        freed = round(4 * row["exclusive_end"])
        quarters[round(4 * row["start"]) : freed] = 1
    for row, worked in zip(plan.summary["load"], quarters.reshape(-1, 96), strict=True):
        due = [each for each in orders if max(-(-each["due"] // 24), 1) == row["day"]]
        assert (row["line"], row["open"], row["planned"]) == (None, 24, worked.sum() / 4)
        assert row["due"] == 0.75 * sum(order["processing"] for order in due)


@pytest.mark.parametrize(("clock", "friday", "saturday"), [("working", 13, 0), ("elapsed", 6, 7)])
def test_a_plain_date_belongs_to_its_own_day(write, clock, friday, saturday):
    orders = [("A", 7, "2026-03-05"), ("B", 6, "2026-03-06"), ("C", 7, "2026-03-07")]
    plan = planned(orders, calendar=DAY_SHIFT, penalty={"clock": clock})
    assert load(plan, "day", "open", "due") == [
        ("2026-03-05", 8, 7),
        ("2026-03-06", 8, friday),
        ("2026-03-07", 0, saturday),
        ("2026-03-08", 0, 0),
        ("2026-03-09", 8, 0),
    ]
    assert "20 h are due, and the line is open for 16 h" in overload_sentence(record_of(plan))
    dueline.report(plan, "out")
    sheet = openpyxl.load_workbook("out/results.xlsx")["Load"]
    assert [row[-1] for row in sheet.values][3:] == [4, 4, 0]
    for cumulative, label in ((False, "Due, over open"), (True, "Overload")):
        ax = dueline.plot_load(plan, Figure().subplots(), cumulative=cumulative)
        assert label in [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_night_shift_belongs_to_the_day_on_which_it_begins():
    calendar = {"start": "2026-03-05 02:00", "shifts": {"mon-fri": ["22:00-06:00"]}}
    plan = planned([("A", 12, "2026-03-05")], calendar=calendar)
    assert load(plan, "day", "open", "planned", "due") == [
        ("2026-03-04", 4, 4, 0),
        ("2026-03-05", 8, 8, 12),
    ]


def test_only_the_work_that_is_left_counts_and_what_is_overdue_comes_first():
    progress = {
        "A": {"actual_start": 0, "actual_finish": 5},
        "B": {"actual_start": 28, "remaining": 3},
    }
    plan = planned(
        [("A", 5, 6), ("B", 5, 50), ("C", 4, 10)], state={"now": 30}, edits={"change": progress}
    )
    assert load(plan, "day", "open", "planned", "due", "overdue") == [
        (2, 18, 7, 4, 4),
        (3, 24, 0, 3, 0),
    ]


@pytest.mark.parametrize(("keys", "hours"), [({}, 9e8), ({"calendar": DAY_SHIFT}, 2e4)])
def test_a_long_horizon_has_few_rows_and_loses_no_hours(keys, hours):
    plan = planned([("A", hours / 2, hours / 2), ("B", 3, hours)], **keys)
    days, open_hours, worked, due = np.array(load(plan, "days", "open", "planned", "due")).T
    assert len(days) <= SINGLE_DAYS + LONGER_ROWS and set(days[:SINGLE_DAYS]) == {1}
    assert worked.sum() == due.sum() == hours / 2 + 3 and open_hours.sum() == hours
    assert (worked <= open_hours).all()
    ax = dueline.plot_load(plan, Figure().subplots(), cumulative=True)
    assert ax.get_xlim()[1] > SINGLE_DAYS
