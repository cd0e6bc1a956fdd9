"""Inputs that each bring a message which a setting can settle, and the fix that should come first."""

from collections.abc import Mapping
from datetime import date
from types import MappingProxyType
from typing import Any, NamedTuple

from scenarios.state.record_file import COLUMNS, record_text
from tests.samples import DATA, workbook

EXPORTS = DATA / "exports"
CALENDAR = {"calendar": {"start": "2026-03-02 08:00", "shifts": {"mon-fri": ["08:00-16:00"]}}}
TWO = "orders: [{id: A, processing: 4, due: 8, family: red}, {id: B.1, processing: 2, due: 9, family: blue}]\n"
CHANGEOVERS = "line: {changeovers: {default: 1}}\n"
ORDERS = [["Order", "Product", "Qty", "Due"], ["A", "cup", 10, 8], ["B", "lid", 20, 9]]


class Case(NamedTuple):
    code: str
    files: dict[str, Any]
    """The first is the scenario. A dict of rows by sheet is a workbook."""
    first_fix: dict[str, Any]
    overrides: Mapping[str, Any] = MappingProxyType({})

    def write(self, write):
        for name, content in self.files.items():
            if isinstance(content, dict):
                workbook(name, content)
            else:
                write(name, content)
        return next(iter(self.files))


def table(code, text, first_fix, overrides=None):
    return Case(code, {"o.csv": text}, first_fix, overrides or {})


def export(code, name, first_fix, overrides=None):
    return Case(code, {name: (EXPORTS / name).read_bytes()}, first_fix, overrides or {})


def scenario(code, text, first_fix, **tables):
    return Case(
        code, {"s.yaml": text} | {f"{name}.csv": rows for name, rows in tables.items()}, first_fix
    )


def floor(code, rows, first_fix, more="", now=10):
    text = f"{TWO}{more}state: {{now: {now}, actuals: f.csv}}"
    return scenario(code, text, first_fix, f=f"id,actual_start,actual_finish,remaining\n{rows}")


def quantities(code, rows, first_fix):
    text = "orders: [{id: A, quantity: 100, rate: 25, due: 8}, {id: B, processing: 2, due: 9}]\n"
    header = "id,actual_start,actual_finish,quantity_done,quantity_left"
    return scenario(
        code, text + "state: {now: 4, actuals: f.csv}", first_fix, f=f"{header}\n{rows}"
    )


def record(name, start, finish, **more):
    """The text of a floor's record with one report."""
    cells = {
        "id": name,
        "actual_start": start,
        "actual_finish": finish,
        "reported_by": "floor file",
    }
    cells |= {"reported_at": finish or 4, **more}
    return record_text([[cells.get(column, "") for column in COLUMNS]])


def book(code, first_fix, overrides=None, **sheets):
    return Case(code, {"o.xlsx": sheets}, first_fix, overrides or {})


def hours(code, more, first_fix, **tables):
    calendar = f"calendar: {{start: 2026-03-02, shifts: {{mon-fri: ['08:00-16:00']}}, {more}}}\n"
    previous = "state: {previous: p.csv}" if tables else ""
    return scenario(code, TWO + calendar + previous, first_fix, **tables)


def overtime(code, periods, first_fix, more=""):
    offers = (f"{{start: 2026-03-{start}, end: 2026-03-{end}, cost: 9}}" for start, end in periods)
    return hours(code, f"overtime: [{', '.join(offers)}], {more}", first_fix)


def trimmed(number, start, end):
    key = f"calendar.overtime.{number}"
    return {f"{key}.start": f"2026-03-{start}", f"{key}.end": f"2026-03-{end}"}


WEEKDAYS = {"calendar.shifts": {"mon-fri": ["08:00-16:00"]}}
PLAIN = "Order,Duration,Due\nA,2,8\nB,3,9"

CASES = [
    # Files and sheets
    table("wrong_encoding", "Order,Duration,Due,Product\nА-1,2,8,Крышка пластиковая белая\nБ-2,2,9,Стакан бумажный большой".encode("cp1251"), {"orders.encoding": "cp1251"}),
    table("wrong_encoding", "Order,Duration,Due\nPiña,2,8".encode("cp1252"), {"orders.encoding": None}, {"orders.encoding": "utf-8"}),
    book("ambiguous_sheet", {"orders.sheet": "May"}, May=[["id", "processing", "due"], ["A", 1, 2]], June=[["id", "processing", "due"], ["B", 1, 2]]),
    book("no_such_sheet", {"orders.sheet": "June"}, {"orders.sheet": "Jun"}, May=[["id", "processing", "due"], ["A", 1, 2]], June=[["id", "processing", "due"], ["B", 1, 2]]),
    # Columns
    table("missing_column", "Order,Duration,Lot,Fertig bis\nA,2,7,2026-03-03\nB,1,8,2026-03-04", {"orders.columns.due": "Fertig bis"}, CALENDAR),
    table("missing_column", "Order,Customer,[Czas],Due\nA,Acme,90,8", {"orders.columns.processing": '"[Czas]"'}),
    table("ambiguous_column", "Order,Duration,Due date,Delivery date,Deadline\nA,2,8,9,10", {"orders.columns.due": "Due date"}),
    table("no_such_column", PLAIN, {"orders.columns.processing": "Duration"}, {"orders.columns.processing": "Duraton"}),
    table("no_such_column", PLAIN, {"orders.where": {"Order": ["A"]}}, {"orders.where.Ordr": "A"}),
    table("no_such_column", "Order,Duration,Due,Customer\nA,2,8,Acme", {"orders.show": ["Customer"]}, {"orders.show": "Custmer"}),
    table("unknown_field", PLAIN, {"orders.units": {"processing": "min"}}, {"orders.units.procesing": "min"}),
    export("unused_column", "weight-ignored.csv", {"orders.columns.tardiness_cost": "weight"}),
    table("unused_column", "Order,Duration,Due,X\nA,2,8,x", {"orders.ignore": ["X"]}),
    table("unused_column", "Order,Due date,Duration,Product,Time\nA,2026-03-03,2,cup,14:00", {"orders.columns.due_time_of_day": "Time"}, CALENDAR),
    export("unused_column", "component-rows-counted.csv", {"orders.columns.id": "Ordem planeada / firme", "orders.repeated": "first"}, CALENDAR),
    table("time_of_day_or_duration", "Order,Due date,Time,Czas\nA,2026-03-03,14:00,2", {"orders.columns.processing": "Czas"}, CALENDAR),
    export("status_column", "finished-orders.csv", {"orders.where_not.Status": ["Cancelled", "Done"]}),
    table("status_column", "Order,Duration,Due,Sts. status\nA,2,8,Z1\nB,2,8,Z2", {"orders.ignore": ["Sts. status"]}),
    table("status_column", "Order,Duration,Due,Status\nA,2,8,Closed\nB,2,8,Partly finished\nC,1,8,To be completed", {"orders.where_not.Status": ["Closed"]}),
    table("status_column", "Order,Duration,Due,Status\nA,2,8,Closed\nB,2,8,Cancelled\nC,1,8,Open", {"orders.where_not.status": ["Closed", "Cancelled"]}, {"orders.where_not.status": "Closed"}),
    table("progress_not_used", "Order,Duration,Due,Actual start,Actual finish\nA,2,8,1,3\nB,3,9,,", {"state.now": 3}),
    # Units and ambiguous values
    table("unit_in_doubt", "Order,Duration (Takte),Due\nA,90,8", {"orders.processing_unit": "hours"}),
    table("unit_in_doubt", "Order,Duration (min),Setup,Due\nA,90,30,8", {"orders.units.setup": "minutes"}),
    table("unit_in_doubt", "Order,Expected Duration,Due\nA,90,8", {"orders.processing_unit": "minutes"}),
    table("unit_in_doubt", "Order,Qty,Speed,Due\nA,900,5,8", {"orders.units.rate": "pcs/h"}),
    table("unit_in_doubt", "Order,Duration,Unit,Due\nA,90,IM,8", {"orders.units.processing": "hours"}),
    table("unit_in_doubt", "Order,Qty,Cycle time,Due\nA,600,12,8", {"orders.processing_unit": "seconds"}),
    table("unit_in_doubt", "Order,Duration (days),Setup,Due\nA,0.5,30,8", {"orders.units.setup": "minutes"}, {"orders.hours_per_day": 8}),
    table("unit_not_fixed", "Order,Duration (shifts),Due\nA,2,8", {"orders.processing_unit": "days", "orders.hours_per_day": 8}),
    table("unit_for_each_piece", "Order,Qty,Run time (min/pc),Due\nA,90,2,8", {"orders.columns": {"unit_time": "Run time (min/pc)"}}, {"orders.columns.processing": "Run time (min/pc)"}),
    table("day_length_unknown", "Order,Duration (days),Due\nA,2,8", {"orders.hours_per_day": 8}),
    table("ambiguous_decimal", "Order;Duration;Due\nA;1,500;8", {"orders.decimal": ","}),
    table("ambiguous_date_order", "Order,Duration,Due\nA,1,03/04/2026\nB,1,03/09/2026", {"orders.date_order": "mdy"}, CALENDAR),
    table("ambiguous_date_order", "Order,Duration,Due\nA,1,04/03/2026\nB,1,09/03/2026", {"orders.date_order": "dmy"}, CALENDAR),
    table("ambiguous_month", "Order,Duration,Due\nA,1,5 listopad 2026", {"orders.language": "cs"}, CALENDAR),
    table("coded_dates", "Order,Duration,Due\nA,1,05.03\nB,1,13.03", {"orders.units.due": "hours"}),
    table("needs_calendar", "Order,Duration,Due\nA,1,2021-03-04", {"calendar.start": "2021-03-01"} | WEEKDAYS),
    table("needs_calendar", f"Order,Duration,Due\nA,1,{date.today().year + 1}-03-04", {"calendar.start": str(date.today())} | WEEKDAYS),
    table("needs_calendar", "Order,Duration,Due\nA,1,03/04/2021\nB,1,03/05/2021", {"calendar.start": "2021-03-01"} | WEEKDAYS),
    table("needs_timezone", "Order,Duration,Due\nA,1,2026-03-04 10:00+02:00", {"calendar.timezone": "Etc/GMT-2"}, CALENDAR),
    # Work
    table("no_times", "Order,Qty,Czas,Due\nA,90,2,8", {"orders.columns.processing": "Czas"}),
    table("no_run_time", "Order,Qty,Rate,Due\nA,90,2,8\nB,90,,8", {"orders.skip_invalid": True}),
    table("rate_or_price", "Order,Qty,Rate,Amount,Due\nA,2,5,10,8", {"orders.columns.rate": "Rate"}),
    table("quantities_differ", "Order,Qty (t),Rate (kg/h),Due\nA,2,500,8", {"orders.units.rate": "1 pcs/1 hours"}),
    table("whole_or_each", "Prod. Order No.,Quantity,Run Time,Run Time Unit of Meas. Code,Due Date\n101,5,12,MINUTES,8", {"orders.columns.unit_time": "Run Time"}),
    table("times_disagree", "Order,Qty,Duration,Unit time (h),Due\nA,90,1,2,8", {"orders.ignore": ["Duration"]}),
    export("no_times", "times-on-other-sheet.xlsx", {"orders.lookup": {"sheet": "times", "key": "Product"}}),
    book("unused_sheet", {"orders.lookup": {"sheet": "Products", "key": "Product"}}, Orders=[["Order", "Product", "Duration", "Due"], ["A", "cup", 1, 8]], Products=[["Product", "Family"], ["cup", "red"]]),
    book("whole_or_each", {"orders.lookup": {"sheet": "Products", "key": "Product"}, "orders.lookup.columns.unit_time": "Duration"}, Orders=ORDERS, Products=[["Product", "Duration"], ["cup", 1], ["lid", 2]]),
    book("given_twice", {"orders.lookup.where.Plant": "North"}, {"orders.lookup": {"sheet": "T", "key": "Product"}}, Orders=ORDERS[:2], T=[["Product", "Plant", "Rate"], ["cup", "North", 1], ["cup", "South", 2]]),
    book("no_such_column", {"orders.lookup.key": "Product"}, {"orders.lookup": {"sheet": "T", "key": "SKU"}}, Orders=ORDERS[:2], T=[["Product", "Rate"], ["cup", 1]]),
    book("no_such_column", {"orders.lookup.key": "Product"}, {"orders.lookup.sheet": "T"}, Orders=ORDERS[:2], T=[["Product", "Rate"], ["cup", 1]]),
    table("no_such_sheet", PLAIN, {"orders.lookup": None}, {"orders.lookup.key": "Order"}),
    # Rows
    export("repeated_id", "repeated-rows-refused.csv", {"orders.repeated": "first"}),
    table("repeated_id", "Order,Step,Duration,Due\nA,cut,2,8\nA,sew,3,8", {"orders.repeated": "sum"}),
    table("repeated_id", "Order,Item,Duration,Due\nA,x,2,8\nA,y,3,20", {"orders.columns.id": ["Order", "Item"]}),
    table("rows_differ", "Order,Item,Duration,Due\nA,x,2,8\nA,y,3,20", {"orders.columns.id": ["Order", "Item"]}, {"orders.repeated": "first"}),
    export("hidden_rows", "filtered-rows.xlsx", {"orders.hidden_rows": "skip"}),
    table("maybe_a_total", "Order,Duration,Due\nA,2,4\nB,3,6\nTotal,9,12", {"orders.where_not.Order": ["Total"]}),
    table("no_rows", "Order,Duration,Due,Plant\nA,2,8,North", {"orders.where.Plant": "North"}, {"orders.where.Plant": "Nort"}),
    table("not_a_duration", "Order,Duration,Due\nA,soon,8\nB,1,8", {"orders.skip_invalid": True}),
    # The scenario's keys
    scenario("unknown_key", TWO + "plan: {metod: paper}", {"plan.metod": None, "plan.method": "paper"}),
    scenario("unknown_key", TWO + "max_wip: 2", {"max_wip": None, "line.max_wip": "2"}),
    scenario("unknown_key", "orders: [{procesing: 2, due: 3}]", {"orders.0.procesing": None, "orders.0.processing": "2"}),
    scenario("unknown_choice", TWO + "plan: {method: optimise}", {"plan.method": "optimize"}),
    scenario("unknown_choice", TWO + "calendar: {start: 2026-03-02, timezone: Europe/Lisboa}", {"calendar.timezone": "Europe/Lisbon"}),
    scenario("too_large", TWO + "defaults: {exclusive: 80}", {"defaults.exclusive": "80%"}),
    scenario("too_large", "orders: [{processing: 2, due: 3, exclusive: 75}]", {"orders.0.exclusive": "75%"}),
    scenario("ambiguous_date_order", TWO + "calendar: {start: 02/03/2026}", {"calendar.start": "2026-03-02"}),
    scenario("keys_disagree", TWO + "simulation: {breakdowns: {mtbf: 9, mttr: 1, shape: 2}}", {"simulation.breakdowns.failure": "weibull"}),
    scenario("keys_disagree", TWO + "simulation: {downtime: [{start: 1, end: 2, duration: 3}]}", {"simulation.downtime.0.duration": None}),
    scenario("fields_disagree", "orders: [{quantity: 2, due: 3, rate: 1, unit_time: 2}]", {"orders.0.unit_time": None}),
    scenario("fields_disagree", "orders: [{id: A, processing: 2, due: 3, shared_head: 0.9, exclusive: 0.5}]", {"edits.change.A.shared_head": 0}),
    scenario("pin_too_early", "orders: [{id: A.1, processing: 2, due: 9, release: 3, pinned_start: 1}]", {'edits.change."A.1".pinned_start': None}),
    scenario("name_cut_at_comment", "orders:\n- processing: 2\n  due: 3\n  id: Lot #7", {"orders.0.id": "Lot #7"}),
    scenario("order_without_id", "orders: [{id: A, processing: 2, due: 3}, {processing: 2, due: 3}]", {"orders.1.id": 2}),
    scenario("needs_calendar", TWO + "state: {now: 2021-03-03 10:00}", {"calendar.start": "2021-03-01"} | WEEKDAYS),
    scenario("no_working_time", TWO + "calendar: {start: 2026-03-02, shifts: {mon: []}}", {"calendar.shifts": None}),
    scenario("edit_misspelt", TWO + "edits: {change: {a: {due: 5}}}", {"edits.change": {"A": {"due": "5"}}}),
    scenario("blank_value", TWO + "edits: {change: {A: {due: null, setup: 1}}}", {"edits.change.A": {"setup": "1"}}),
    scenario("no_orders", TWO + "edits: {remove: [A, B.1]}", {"edits.remove": None}),
    # Changeovers and families
    scenario("family_misspelt", TWO + "line: {changeovers: {matrix: {Red: {blue: 2}}}}", {"line.changeovers.matrix": {"red": {"blue": 2}}}),
    table("families_alike", "Order,Duration,Due,Family\nA,1,2,red\nB,1,2,Red\nC,1,2,red", {"edits.change.B.family": "red"}, {"line.changeovers.default": 1}),
    scenario("family_misspelt", TWO + "line: {changeovers: {file: c.csv}}", {"edits.change.A.family": "RED"}, c="from,to,time\nRED,blue,1"),
    table("no_family", "Order,Duration,Due,Flavour\nA,1,2,x\nB,1,2,x", {"orders.columns.family": "Flavour"}, {"line.changeovers.default": 1}),
    scenario("unknown_family", TWO + CHANGEOVERS + "state: {family: blu}", {"state.family": "blue"}),
    scenario("unit_in_doubt", TWO + "line: {changeovers: {file: c.csv}}", {"line.changeovers.unit": "minutes"}, c="from,to,time\nred,blue,45"),
    scenario("missing_column", TWO + "line: {changeovers: {file: c.csv}}", {"line.changeovers.columns.time": "Czas"}, c="from,to,Czas,Kto\nred,blue,1,Ann"),
    scenario("not_changeovers", TWO + "line: {changeovers: {file: c.csv}}", {"line.changeovers.columns": {"from": "Z", "to": "Na"}}, c="Z,Na,time\nred,blue,1"),
    scenario("no_such_sheet", TWO + "line: {changeovers: {sheet: Setups}}", {"line.changeovers.sheet": "none"}),
    book("not_changeovers", {"line.changeovers.sheet": "none"}, Orders=[["id", "processing", "due"], ["A", 1, 2]], Changeovers=[["to be filled in"]]),
    # Simulation
    scenario("ratios_biased", TWO + "simulation: {processing: {distribution: empirical, ratios: [1, 2]}}", {"line.processing_factor": 1.5, "simulation.processing.ratios": [0.6667, 1.3333]}),
    scenario("no_spread", TWO + "simulation: {processing: {distribution: gamma}}", {"simulation.processing.cv": 0.15}),
    scenario("spread_too_wide", TWO + "simulation: {processing: {distribution: uniform, cv: 0.9}}", {"simulation.processing.distribution": "lognormal", "simulation.processing.ratios": None}),
    scenario("no_such_replication", TWO + "simulation: {show_replication: 5}", {"simulation.show_replication": None}),
    Case("stop_length_in_doubt", {"s.yaml": TWO + "simulation: {downtime: [{start: 2026-03-02 14:00, duration: 6}]}"}, {"simulation.downtime.0.end": "2026-03-02 16:00", "simulation.downtime.0.duration": None}, CALENDAR),
    # The floor and the previous plan
    floor("after_now", "A,1,12,", {"state.now": 12}),
    floor("should_have_finished", "B.1,1,,", {'edits.change."B.1".actual_finish': 3}),
    floor("start_missing", "A,,7,", {"edits.change.A.actual_start": 3}),
    floor("start_missing", "A,,,1", {"edits.change.A.actual_start": 7}),
    floor("remaining_too_long", "A,9,,90", {"actuals.units.remaining": "minutes"}),
    floor("remaining_too_long", "A,9,,9000", {"actuals.ignore": ["remaining"]}),
    floor("unknown_order", "A,0,4,\nZ,5,,", {"actuals.where_not.id": ["Z"]}),
    floor("too_much_overlap", "A,0,4,\nB.1,2,4,", {"edits.change.A.exclusive": "50%"}),
    floor("too_much_overlap", "A,0,4,\nB.1,2,4,", {"line.max_wip": 2}, "line: {max_wip: 1}\ndefaults: {exclusive: 0.4}\n"),
    floor("last_family_unknown", "Z,0,4,", {"state.family": "blue", "state.family_since": 10}, CHANGEOVERS),
    scenario("unknown_order", TWO + "state: {actuals: f.csv}", {"state.now": 4}, f="id,start,finish\nZ,0,4"),
    scenario("missing_column", TWO + "state: {now: 4, actuals: f.csv}", {"actuals.columns.actual_finish": "Gotowe"}, f="id,start,Gotowe\nA,0,4"),
    scenario("progress_not_used", TWO + "edits: {change: {A: {actual_start: 2}}}", {"state.now": 2}),
    Case("now_before_start", {"s.yaml": TWO + "state: {now: 2026-02-26 10:00}"}, {"calendar.start": "2026-02-26"}, CALENDAR),
    scenario("floor_silent", TWO + "state: {now: 5, previous: p.csv}", {"edits.change.A.actual_start": 0, "edits.change.A.actual_finish": 4, 'edits.change."B.1".actual_start': 4}, p="id,start\nA,0\nB.1,4"),
    scenario("edit_gave_way", TWO + "edits: {change: {A: {due: 20}}, based_on: {A: {due: TBC}}}", {"edits.change.A": {}}),
    floor("edit_gave_way", "A,0,4,", {"edits.change.A": {}}, "edits: {change: {A: {actual_finish: 3}}, based_on: {A: {actual_finish: 5}}}\n"),
    floor("edit_gave_way", "A,0,4,", {"edits.change.A": {}}, "edits: {change: {A: {actual_finish: 3}}, restore: [A]}\n"),
    scenario("start_missing", TWO + "edits: {change: {A: {actual_finish: 5}}}\nstate: {now: 6, actuals: f.csv}", {"edits.change.A.paused": False}, f="id,start,finish,paused\nA,0,2,yes"),
    scenario("quantities_in_doubt", "orders: [{id: A, quantity: 100, rate: 10, due: 9}]\nstate: {now: 5, actuals: [f.csv, g.csv]}", {"edits.change.A.quantity_done": 70}, f="id,quantity_done\nA,40", g="id,quantity_done\nA,30"),
    scenario("quantities_in_doubt", "orders: [{id: A, quantity: 100, rate: 10, due: 9}]\nstate: {now: 9, actuals: [f.csv, g.csv]}", {"actuals.quantities": "running_total"}, f="id,start,finish,paused,quantity_done\nA,0,4,yes,40", g="id,start,quantity_done\nA,5,50"),
    scenario("ends_before_start", TWO + "edits: {change: {A: {actual_start: 3}}}\nstate: {now: 4, actuals: f.csv}", {"edits.change.A.paused": False}, f="id,start,finish,paused\nA,0,2,yes"),
    scenario("unknown_order", TWO + "state: {now: 2, changeover: {for: b.1, start: 1}}", {"state.changeover.for": "B.1"}),
    scenario("after_now", TWO + "state: {now: 2, changeover: {for: A, start: 3}}", {"state.now": 3}),
    scenario("gone_unreported", TWO + CHANGEOVERS + "state: {now: 5, previous: p.csv}", {"state.family": "blue", "state.family_since": 5}, p="id,start,family\nZ,0,blue\nA,6,red\nB.1,11,blue"),
    quantities("finished_short", "A,0,4,50,", {"edits.change.A.paused": True}),
    quantities("more_made_than_ordered", "A,0,,150,", {"edits.change.A.actual_finish": 4}),
    floor("pause_missing", "A,0,,\nB.1,1,2,\nA,2,,", {"edits.change.A.remaining": 1}, now=3),
    scenario("made_after_stop", "orders: [{id: A, quantity: 100, rate: 10, due: 9}]\nstate: {now: 9, actuals: [f.csv, g.csv]}", {"edits.change.A.paused": False}, f="id,start,finish,paused,quantity_done\nA,0,4,yes,40", g="id,quantity_done\nA,70"),
    scenario("running_order_gone", TWO + "state: {now: 4, record: r.csv}", {"edits.change.Z.actual_finish": 4}, r=record("Z", 0, "", processing=9)),
    quantities("quantity_missing", "B,,,5,", {"actuals.ignore": ["quantity_done"]}),
    quantities("more_left_than_ordered", "A,,,,500", {"edits.change.A.quantity": 500}),
    quantities("quantities_in_doubt", "A,0,1,20,\nA,3,,30,", {"actuals.quantities": "added"}),
    scenario("should_have_finished", TWO + "state: {now: 9, actuals: f.csv}", {"edits.change.A.actual_finish": 5, "edits.change.A.paused": False}, f="id,start,finish,paused\nA,0,5,yes"),
    scenario("ran_on_other_line", "orders: {file: o.csv, where: {Line: L1}}\nstate: {now: 5, actuals: f.csv}", {"actuals.ignore": ["Line"]}, o="Order,Line,Duration,Due\nA,L1,2,8\nB,L1,2,9", f="Order,Line,Start,Finish\nA,L1,0,2\nB,L2,2,4"),
    scenario("now_missing", TWO + "state: {record: r.csv}", {"state.now": 4}, r=record("A", 0, 4)),
    scenario("edit_gave_way", TWO + CHANGEOVERS + "state: {now: 5, family: blue, record: r.csv}", {"state.family": None}, r=record("", 0, "", family="blue", reported_by="hand") + record("A", 0.5, 4.5).partition("\n")[2]),
    scenario("quantity_cut", "orders: [{id: A, quantity: 40, rate: 10, due: 9}]\nstate: {now: 5, record: r.csv}", {"edits.change.A.quantity_left": 40}, r=record("A", "", "", quantity_done=60, quantity=100)),
    scenario("id_used_again", "orders: [{id: A, processing: 4, due: 2026-03-20}, {id: B, processing: 1, due: 2026-03-20}]\ncalendar: {start: 2026-03-02}\nstate: {now: 2026-03-16, keep_finished: 24, record: r.csv}", {"edits.change.A.actual_start": None}, r=record("A", "2026-03-02 08:00", "2026-03-02 12:00", due="2026-03-03")),
    scenario("previous_unrelated", TWO + "state: {previous: p.csv}", {"state.previous": None}, p="id,start\nY,0\nZ,4"),
    scenario("no_starts", TWO + "state: {previous: p.csv}", {"state.previous": None}, p="id\nA\nB.1"),
    Case("starts_disagree", {"s.yaml": TWO + "state: {previous: p.csv}", "p.csv": "id,start,start_at\nA,0,2026-03-03 08:00"}, {"schedule.ignore": ["start"]}, CALENDAR),
    # Fines, priorities and families
    table("too_small", "Order,Duration,Due,Late fine\nA,2,8,-50\nB,3,9,20", {"edits.change.A.late_fine": 50}),
    scenario("too_small", TWO + "defaults: {late_fine: -50}", {"defaults.late_fine": 50}),
    scenario("keys_disagree", TWO + "defaults: {late_fine: 50}\nplan: {idle: cheapest}", {"plan.idle": "harmless"}),
    table("unused_column", "Order,Duration,Due,Priority\nA,2,8,Normal\nB,3,9,Urgent", {"priorities": {"Urgent": 10, "Normal": 1}}),
    scenario("priorities_missing", TWO + "defaults: {priority: B}\nedits: {change: {A: {priority: A}}}", {"priorities": {"A": 10, "B": 1}}),
    scenario("no_priority", TWO + "priorities: {High: 3}", {"priorities": None}),
    scenario("given_twice", TWO + "defaults: {priority: High}\npriorities: {High: 3, high: 2}", {"priorities": {"High": 3}}),
    scenario("family_misspelt", TWO + "families: {Red: {setup: 1}}", {"families": {"red": {"setup": "1"}}}),
    scenario("family_not_used", TWO + "families: {white: {setup: 1}}", {"families": {}}),
    # Extra shifts and overtime
    hours("ends_before_start", "extra: [{start: 2026-03-07 22:00, end: 2026-03-07 06:00}]", {"calendar.extra.0.end": "2026-03-08 06:00"}),
    hours("extra_shift_past", "extra: [{start: 2025-03-07, end: 2025-03-07}]", {"calendar.extra": []}),
    hours("extra_shift_closed", "extra: [{start: 2026-03-07, end: 2026-03-07}], closures: [{start: 2026-03-06, end: 2026-03-07}]", {"calendar.closures": [{"start": "2026-03-06 08:00", "end": "2026-03-07 00:00"}]}),
    overtime("overtime_overlaps", [("02 14:00", "02 20:00")], trimmed(0, "02 16:00", "02 20:00")),
    overtime("overtime_overlaps", [("07 06:00", "07 14:00"), ("07 12:00", "07 18:00")], trimmed(1, "07 14:00", "07 18:00")),
    overtime("overtime_off_calendar", [("01 06:00", "01 14:00")], {"calendar.overtime": []}),
    overtime("overtime_off_calendar", [("03 04:00", "03 08:00")], {"calendar.closures": [{"start": "2026-03-03 08:00", "end": "2026-03-04 00:00"}]}, "closures: [{start: 2026-03-03, end: 2026-03-03}]"),
    hours("overtime_not_offered", "", {"calendar.extra": [{"start": "2026-03-07 06:00", "end": "2026-03-07 14:00"}]}, p="id,start,overtime\nA,0,2026-03-07T06:00:00/2026-03-07T14:00:00\nB.1,4,"),
]  # fmt: skip
