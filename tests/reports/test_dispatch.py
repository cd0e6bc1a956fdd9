"""The sheet for the floor, and the user's own columns in every result."""

from pathlib import Path

import openpyxl
import pandas as pd

import dueline
from tests.samples import OFFICE_HOURS

ORDERS = """\
Order,Duration,Due,Family,Article,Qty,Start,=Note
A,3,3,red,007,1200,x,=1+1
B,2,6,white,<b>,1.10,y,
C,4,11,white,'=x,3,z,two
"""


def test_the_users_columns_come_through_as_text(write):
    scenario = dueline.load_scenario(write("o.csv", ORDERS))
    result = dueline.simulate(dueline.plan(scenario))
    dueline.report(result, "out")
    expected = [["007", "1200", "x", "=1+1"], ["<b>", "1.10", "y", ""], ["=x", "3", "z", "two"]]
    headers = ["Article", "Qty", "Start (order list)", "=Note"]
    for frame in (scenario.orders, result.plan.schedule, result.orders):
        assert frame[headers].values.tolist() == expected
    sheet = openpyxl.load_workbook("out/results.xlsx")["Schedule"]
    assert [[cell.value or "" for cell in row[2:6]] for row in sheet] == [headers, *expected]
    assert {cell.data_type for row in sheet for cell in row[2:6] if cell.value} == {"s"}
    assert pd.read_csv("out/schedule.csv", dtype=str)["'=Note"][0] == "'=1+1"
    assert '<td class="words">&lt;b&gt;</td>' in Path("out/report.html").read_text("utf-8")
    for name in ("out/schedule.csv", "out/results.xlsx"):
        assert dueline.validate(scenario, name).penalty == result.plan.penalty
    assert list(scenario.with_overrides({"orders.show": "qty"}).orders)[-1] == "Qty"


def test_the_schedule_runs_by_day_and_shift_with_its_changeovers(write):
    scenario = dueline.load_scenario(
        write("o.csv", ORDERS), OFFICE_HOURS | {"line.changeovers.default": "1:15"}
    )
    dueline.report(dueline.plan(scenario), "out")
    sheet = openpyxl.load_workbook("out/results.xlsx")["Schedule"]
    assert [row[1] or row[0] for row in sheet.values][1:] == [
        "Monday 02 March 2026, 08:00–12:00",
        "A",
        "Changeover from red to white: 1 h 15 min, from 11:00",
        "Monday 02 March 2026, 13:00–17:00",
        "B",
        "C",
    ]
    assert dueline.validate(scenario, "out/results.xlsx").violations.empty
