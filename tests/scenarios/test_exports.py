"""Small invented exports, each of a kind that is easy to misread, and other files of each kind."""

import pytest

import dueline
from tests.samples import DATA, refusal

EXPORTS = DATA / "exports"
START = {"calendar.start": "2026-03-02 08:00"}


def mapped(**columns):
    return {f"orders.columns.{field}": header for field, header in columns.items()}


DAYS = mapped(id="Los", processing="Stunden", due="Frist_Tage")
LOOKUP = {"orders.lookup": {"sheet": "times", "key": "Product"}}


def check(scenario, expected, warned):
    for field, values in expected.items():
        assert scenario.orders[field].tolist() == pytest.approx(values)
    assert len(scenario.warnings) == bool(warned), scenario.warnings
    assert all(part in scenario.warnings[0] for part in (warned or "").split("|") if part)


@pytest.mark.parametrize(
    ("name", "settings", "expected", "warned"),
    [
        ("unit-word-minutes.csv", START | mapped(id="Los", processing="Laufzeit (Minuten)", due="Termin"), {"processing": [1.5, 0.75, 4]}, None),
        ("unit-word-minutes.csv", START, {"processing": [1.5, 0.75, 4], "id": ["L-11", "L-12", "L-13"]}, None),
        ("unit-word-days.csv", DAYS | {"orders.hours_per_day": 8}, {"processing": [6, 11, 4], "due": [24, 40, 96]}, None),
        ("unit-column-ignored.csv", {}, {"processing": [1.5, 2, 0.5], "due": [8, 12, 16]}, None),
        ("rate-read-as-time.csv", {}, {"processing": [3, 1, 1]}, None),
        ("component-rows-counted.csv", START, {"processing": [3.5, 3.5, 2, 2, 6]}, "Ordem planeada / firme|orders.columns.id"),
        ("component-rows-counted.csv", START | {"orders.repeated": "first"}, {"processing": [3.5, 2, 6]}, None),
        ("repeated-rows-refused.csv", {"orders.repeated": "first"}, {"processing": [3, 5, 2]}, None),
        ("repeated-rows-refused.csv", {"orders.repeated": "sum"}, {"processing": [6, 5, 4]}, None),
        ("repeated-rows-refused.csv", mapped(id="[Order, Component]"), {"id": ["501/resin", "501/pigment", "502/resin", "503/resin", "503/film"]}, None),
        ("totals-row-planned.csv", {}, {"processing": [4, 3, 5]}, None),
        ("weight-ignored.csv", {}, {"tardiness_cost": [1, 1, 1]}, "orders.columns.tardiness_cost"),
        ("weight-ignored.csv", mapped(tardiness_cost="weight"), {"tardiness_cost": [1, 9, 2]}, None),
        ("weight-ignored.csv", {"orders.ignore": "weight"}, {"tardiness_cost": [1, 1, 1]}, None),
        ("setup-column-ignored.csv", {}, {"setup": [1, 2, 0.5], "processing": [4, 3, 2]}, None),
        ("wrong-column-by-synonym.csv", START, {"processing": [4, 6, 5], "due": [78, 97.5, 104]}, None),
        ("finished-orders.csv", {}, {"id": list("ABCD")}, "orders.where_not|Done|Cancelled"),
        ("finished-orders.csv", {"orders.where_not.Status": "[done, cancel*]"}, {"id": ["A", "D"]}, None),
        ("family-case.csv", {"line.changeovers.default": 1}, {}, '"RED" and "Red" and "red"'),
        ("merged-cells.xlsx", {}, {"family": ["red", "red", "blue"], "release": [4, 4, 0]}, None),
        ("filtered-rows.xlsx", {"orders.ignore": "state"}, {"id": list("ABC")}, "1 hidden row|orders.hidden_rows"),
        ("filtered-rows.xlsx", {"orders.hidden_rows": "skip"}, {"id": ["A", "C"]}, None),
        ("percent-cells.xlsx", {}, {"cv": [0.3, 1.2]}, None),
        ("wrong-header-row.csv", {}, {"processing": [4, 6, 2], "id": ["V-1", "V-2", "V-3"]}, None),
        ("title-as-header.csv", {}, {"processing": [4, 6, 2], "due": [12, 20, 30]}, None),
        ("one-row-blocks-export.csv", {"orders.skip_invalid": "true"}, {"processing": [4.25, 2.5, 1]}, "1 row|row 3 (N2)"),
        ("times-on-other-sheet.xlsx", LOOKUP, {"processing": [4, 2.5, 2]}, None),
        ("open-document.ods", {}, {"processing": [4, 3, 5]}, None),
        ("ruled-list.txt", START, {"processing": [4.5, 12.25, 1]}, None),
    ],
)  # fmt: skip
def test_the_right_reading(name, settings, expected, warned):
    check(dueline.load_scenario(EXPORTS / name, settings), expected, warned)


@pytest.mark.parametrize(
    ("name", "settings", "named"),
    [
        ("unit-word-days.csv", DAYS, ["orders.hours_per_day"]),
        ("number-coded-dates.csv", START, ["year and month", "orders.units.due"]),
        ("number-coded-dates.csv", {}, ["year and month"]),
        ("repeated-rows-refused.csv", {}, ["orders.repeated", "orders.columns.id: [Order, Item]"]),
        ("formulas-not-calculated.xlsx", {}, ["asks to be recalculated", "all 3 rows"]),
        ("one-row-blocks-export.csv", {}, ["row 3", "orders.skip_invalid"]),
        ("times-on-other-sheet.xlsx", {}, ["orders.lookup"]),
    ],
)
def test_a_refusal_names_the_way_forward(name, settings, named):
    refused = refusal(EXPORTS / name, settings)
    assert [part for part in named if part not in refused] == []
    assert len(refused.splitlines()) <= 3
    assert len(refused.splitlines()) == 1 or name.startswith(("repeated", "one-row"))


def test_changeovers_from_a_table_and_from_setups():
    table = {"line.changeovers.file": "changeover-table-times.csv"}
    for name, settings, expected in (
        ("changeover-table", table, [0, 1, 3]),
        ("setup-column-ignored", {}, [1, 2, 0.5]),
    ):
        plan = dueline.plan(dueline.load_scenario(EXPORTS / f"{name}.csv", settings))
        assert (plan.schedule["changeover"].tolist(), plan.penalty) == (expected, 0)


@pytest.mark.parametrize(
    ("text", "expected", "warned"),
    [
        # Units
        ("Order,Czas (minuty),Due\nA,90,8", {}, "refused"),
        ("Order,Duration (minuty),Due\nA,90,8", {"processing": [1.5]}, None),
        ("Order,Duration (минут),Due\nA,90,8", {"processing": [1.5]}, None),
        ("工单号,工时（分钟）,交期\nA,90,8", {"processing": [1.5]}, None),
        ("Nomor SPK,Durasi (menit),Tenggat\nA,90,8", {"processing": [1.5]}, None),
        ("Order,Duration / h,Due\nA,1.5,8", {"processing": [1.5]}, None),
        ("Order,Duration,Due\nA,90 Minuten,8\nB,1 heure 30 min,9", {"processing": [1.5, 1.5]}, None),
        ("Order,Duration (Takte),Due\nA,90,8", {"processing": [90]}, "takte|orders.processing_unit"),
        ("Order,Duration (1/100 h),Due\nA,90,8", {}, "orders.processing_unit"),
        ("Order,Duration (shifts),Due\nA,2,8", {}, "refused"),
        ("Order,Duration,Due week\nA,2,11", {}, "refused"),
        ("Order,Duration (min),Setup,Due\nA,90,30,8", {}, "orders.units.setup"),
        ("Order,Qty,Units per hour,Due\nA,900,300,8", {"processing": [3]}, None),
        ("Auftrag,Menge,Leistung (Stk/min),Termin\nA,900,5,8", {"processing": [3]}, None),
        ("Order,Qty,Run time (min/pc),Due\nA,90,2,8", {"processing": [3]}, None),
        ("Order,Qty,Time per 1000 pcs (h),Due\nA,1500,2,8", {"processing": [3]}, None),
        ("Order,Qty,Cycle time,Due\nA,900,20 min/100 pcs,8", {"processing": [3]}, None),
        ("Order,Qty,Speed,Due\nA,900,5,8", {}, "orders.units.rate"),
        ("Order,Qty (t),Rate (kg/h),Due\nA,2,500,8", {}, "orders.units.rate"),
        ("Order,Qty,Rate,Amount,Due\nA,2,5,10,8", {}, "may be a price"),
        ("Order,Setup time,Run time,Unit,Due\nA,30,90,MIN,8", {"processing": [1.5], "setup": [0.5]}, None),
        ("Order,Duration,Qty,Unit,Due\nA,2,90,M,8", {"processing": [2]}, None),
        ("Order,Duration,Unit,Due\nA,90,IM,8", {}, "orders.units.processing"),
        ("Order,Qty,Cycle time,Due\n,pcs,s,h\nA,900,12,8", {"processing": [3]}, None),
        # Dates
        ("Order,Duration,Due\nA,1,05.03\nB,1,13.03", {}, "day and month|orders.units.due"),
        ("Order,Duration,Due\nA,1,260305", {}, "orders.units.due"),
        ("Order,Duration,Due\nA,1,12.5\nB,1,10.25", {"due": [12.5, 10.25]}, None),
        # Systems
        ("Reference,Product,Quantity To Produce,Expected Duration,Deadline,State\nWH/MO/1,Desk,5,90,8,Confirmed", {"processing": [1.5]}, "orders.processing_unit"),
        ("name,production_item,qty,time_in_mins,expected_delivery_date\nMFG-1,Desk,5,90,8", {"processing": [1.5], "id": ["MFG-1"]}, None),
        ("Prod. Order No.,Quantity,Run Time,Run Time Unit of Meas. Code,Due Date\n101,5,12,MINUTES,8", {"processing": [0.2]}, "for each unit"),
        ("Auftrag;Bearbeitungszeit;Einheit;Eckendtermin;Systemstatus\n1;90;MIN;8;FREI\n2;2;STD;9;FREI TABG", {"processing": [1.5, 2]}, "where_not"),
        ("name,quantity,duration_per,due\nD1,30,00:02:00,8", {"processing": [1]}, None),
        # Headers
        ("Order,Termin,Due,Duration\nA,1,8,2", {"due": [8]}, None),
        ("Line,L1\nWeek,10\n\nOrder,Duration,Due,Country\nA,2,8,PT", {"processing": [2]}, None),
        ("Order,Duration,Due,X\nA,2,8,x", {"exclusive": [1]}, "orders.columns.exclusive"),
        ("Order,Duration,Due,Atraso (dias)\nA,2,8,3", {"tardiness_cost": [1]}, "orders.columns.tardiness_cost"),
        ("Ticket,Duration,Due\nT1,2,8", {"id": ["1"]}, "orders.columns.id"),
        ("Order,Customer,Product,Quantity,Duration,Due,Notes\nA,Acme,Cup,5,2,8,rush", {"processing": [2]}, None),
        # Rows
        ("Order,Duration,Due\n1,2,4\n2,3,6\n3,5,10", {"processing": [2, 3, 5]}, None),
        ("Order,Duration,Due\nA,2,4\nB,3,6\nC,5,10", {"processing": [2, 3, 5]}, None),
        ("Order,Duration,Due\nA1,2,4\nA2,3,6\nYhteensä,5,10", {"processing": [2, 3]}, None),
        ("Order,Duration,Due\nA,2,4\nB,3,6\nÖsszeg,5,\nC,1,7\nD,1,8\nÖsszeg,2,\n,7,", {"processing": [2, 3, 1, 1]}, None),
        ("Order,Duration,Due\nTotal,2,4\nB,3,6\nC,4,10", {"processing": [2, 3, 4]}, None),
        ("Order,Duration,Due\nA,2,4\nB,3,6\nTotal,9,12", {"processing": [2, 3, 9]}, "may be a total"),
        ("| Order | Duration | Due |\n|:--|--:|--:|\n| A | 2 | 4 |\n| Order | Duration | Due |\n| B | 3 | 6 |", {"processing": [2, 3]}, None),
    ],
)  # fmt: skip
def test_other_files_of_each_kind(write, text, expected, warned):
    path = write("o.csv", text)
    if warned == "refused":
        assert "orders." in refusal(path)
    else:
        check(dueline.load_scenario(path), expected, warned)


@pytest.mark.parametrize("odd", ["soon", "2026-02-30", "12", ""])
def test_one_bad_row_in_500_changes_no_other(write, odd):
    rows = [f"N{at},1,{odd if at == 250 else '2026-03-03 00:00'}" for at in range(500)]
    path = write("o.csv", "\n".join(["id,p,d", *rows]))
    assert len(refusal(path, START).splitlines()) == 2
    scenario = dueline.load_scenario(path, START | {"orders.skip_invalid": True})
    check(scenario, {"due": [40] * 499}, "row 252 (N250)")
