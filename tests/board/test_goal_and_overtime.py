"""A board without costs, its overtime and its promises, from day to day."""

import shutil
from dataclasses import replace
from datetime import date

import pytest

from dueline.board.clock_times import present_moment
from dueline.board.folder import Origin
from dueline.board.keys import content_of
from dueline.board.past_periods import without_past_periods
from tests.board.boards import check_accessible, schedule_in, settings_in

WEEKEND = """\
orders:
  - {id: A, processing: 8, due: 2026-03-06}
  - {id: B, processing: 4, due: 2026-03-07}
  - {id: C, processing: 3, due: 2026-03-07}
  - {id: D, processing: 2, due: 2026-03-09, release: 2026-03-07 10:00}
  - {id: E, processing: 2, due: 2026-04-30}
penalty: {goal: on_time}
plan: {idle: none}
calendar:
  start: 2026-03-06
  shifts: {mon-fri: ["08:00-16:00"]}
  overtime:
    - {start: 2026-03-07 06:00, end: 2026-03-07 13:00, cost: 50}
    - {start: 2026-03-08 06:00, end: 2026-03-08 14:00, cost: 70}
"""
SATURDAY = (8, 15, "Sat 07 Mar 06:00–13:00")
WEEKEND_PLAN = """\
id,start,overtime
A,2026-03-06 08:00,
B,2026-03-07 06:00,2026-03-07T06:00/2026-03-07T13:00
C,2026-03-07 10:00,
D,2026-03-09 08:00,
E,2026-03-09 10:00,
"""
NOW = ("state", "now")


def starts(user):
    return {row["id"]: row["start_text"] for row in user.board.view.plan.rows}


def ran(name, start, finish):
    return {("edits", "change", name): {"actual_start": start, "actual_finish": finish}}


@pytest.mark.parametrize(("cost_column", "goal"), [("Note", "on_time"), ("tardiness_cost", "cost")])
def test_a_new_boards_goal_goes_by_its_first_readable_export(open_board, cost_column, goal):
    user = open_board()
    rows = f"id,processing,due,{cost_column}\nA,2,8,5\nB,,9,5"
    export = {("orders", "file"): user.board.folder.add_table("week.csv", rows.encode())}
    user.do("change", "Bring orders", export, lenient=True)
    assert user.board.view.faults
    user.do("change", "Edit B", {("edits", "change", "B", "processing"): "1"})
    assert settings_in(user.path)["penalty"]["goal"] == goal


def test_a_scenario_without_costs_keeps_its_goal_until_that_is_switched(open_board):
    user = open_board("orders: [{id: A, processing: 30, due: 6}]", "id,start\nA,0")
    user.do("change", "Edit A", {("edits", "change", "A", "processing"): "54"})
    assert user.board.effect.startswith("Planned cost rises")
    user.do("change", "Goal", {}, fixes=user.board.view.plan.suggestions[0].fixes)
    user.do("change", "Edit A", {("edits", "change", "A", "processing"): "30"})
    assert user.board.effect == "Orders late stay at 1; days late fall from 2 to 1."
    user.do("step", -1)
    user.do("step", -1)
    assert user.board.view.plan.shows_costs


def test_bought_overtime_keeps_its_dates_through_drags_edits_undo_and_a_restart(open_board):
    user = open_board(WEEKEND, WEEKEND_PLAN)
    plan = user.board.view.plan
    assert [day for _, _, day in plan.shifts][:3] == ["Fri 6 Mar", "Sat 7 Mar", "Mon 9 Mar"]
    assert [(row["open"], row["overtime"], row["due"]) for row in plan.load[:4]] == [
        (8, 0, 8),
        (7, 7, 7),
        (0, 0, 0),
        (8, 0, 2),
    ]
    assert (user.row("B")["due_text"], user.row("B")["pin"]) == (
        "07 Mar 24:00",
        "2026-03-07 06:00",
    )
    form = user.board.view.orders["D"]
    assert (form["due"], form["release"]) == ("2026-03-09", "2026-03-07T10:00")

    user.do("move", "C", -1, None)
    user.do("move", "E", None, 19.0)
    dragged = starts(user)
    assert [dragged[name] for name in "CBE"] == ["07 Mar 06:00", "07 Mar 09:00", "09 Mar 12:00"]
    user.do("change", "Edit C", {("edits", "change", "C", "processing"): "4"})
    assert (user.row("B")["end_text"], user.row("B")["standing"]) == (
        "09 Mar 09:00",
        "planned late",
    )
    user.do("step", -1)
    user.board.close()
    user = open_board()
    assert (starts(user), user.board.view.plan.overtime) == (dragged, [SATURDAY])
    *_, whom = user.run(user.board.overtime_savings())
    assert whom.texts == ["B, C and D"]  # on Monday, B and C would leave D too little time


def test_overtime_is_paid_once_and_leaves_when_it_is_long_past(open_board):
    extra = "  extra: [{start: 2026-03-08 15:00, end: 2026-03-08 15:30}]\n"
    user = open_board(WEEKEND + extra, WEEKEND_PLAN)
    saturday = {
        NOW: "2026-03-07 08:00",
        ("edits", "change", "B", "actual_start"): "2026-03-07 06:00",
    }
    user.do("change", "Saturday", saturday | ran("A", "2026-03-06 08:00", "2026-03-06 16:00"))
    user.do("plan")
    user.do("accept")
    plan = user.board.view.plan
    assert (plan.now, plan.overtime, starts(user)["C"]) == (10, [SATURDAY], "07 Mar 10:00")

    done = ran("B", "2026-03-07 06:00", "2026-03-07 10:00")
    done |= ran("C", "2026-03-07 10:00", "2026-03-07 13:00")
    user.do("change", "Monday", {NOW: "2026-03-09 08:00"} | done)
    assert user.board.view.plan.overtime == [SATURDAY]
    for day in ("03-17", "03-18", "03-19", "04-14", "04-15"):
        user.do("change", "Set the time", {NOW: f"2026-{day} 09:00"})
        assert {each.code for each in user.board.view.needing_attention} <= {"floor_silent"}
        assert starts(user)["D"].endswith(f"{day[3:]} {'Mar' if day < '04' else 'Apr'} 09:00")
    assert user.board.content["calendar"].keys() == {"start", "shifts"}
    assert user.board.content["calendar"]["start"] > "2026-03-16"
    assert (user.board.view.plan.overtime, user.row("D")["standing"]) == ([], "overdue")


def test_overtime_that_came_with_a_carried_plan_is_still_worked_once_it_has_begun(open_board):
    user = open_board(WEEKEND, "id,start\nA,0\nB,8\nC,12\nD,15\nE,17")
    user.do("change", "Set the time", {NOW: "2026-03-06 08:00"})
    user.do("change", "A promise", {}, schedule=WEEKEND_PLAN)
    user.board.folder.amend(replace(user.board.folder.version, origin=Origin(carried=True)))
    user.do("change", "Set the time", {NOW: "2026-03-07 07:00"})
    assert user.board.view.plan.overtime == [SATURDAY]


def test_a_start_on_a_plain_day_of_overtime_is_recorded_in_that_overtime():
    content = content_of(WEEKEND + "state: {now: 2026-03-07}")
    assert present_moment(content) == "2026-03-07 06:00"


def test_a_later_start_takes_the_offers_before_it_away(open_board):
    user = open_board(WEEKEND)
    user.do("change", "Start", {("calendar", "start"): "2026-03-08"})
    assert [offer.cost for offer in user.board.view.keys.calendar.overtime] == [70]


def test_a_broken_promise_and_an_order_left_out_are_told(open_board):
    orders = "{id: A, processing: 4, due: 4, confidence: 0.9}, {id: B, processing: 4, due: 8}"
    user = open_board(f"orders: [{orders}]", "id,start\nA,0\nB,4")
    user.do("move", "A", 1, None)
    assert user.board.effect.endswith("Promise now broken: A.")
    assert [each.code for each in user.board.view.needing_attention] == ["confidence"]
    user.do("change", "Edit B", {("edits", "change", "B"): {"rejection_cost": 0.1, "due": 1}})
    user.do("plan")
    assert user.board.effect.endswith("No longer late: A. Now left out: B.")


def test_a_week_without_costs_from_the_export_to_the_next_days_plan(
    visit, write, folder, open_board, tmp_path
):
    rows = ["A,6,2026-03-06,Normal", "B,6,2026-03-07,Rush", "C,3,2026-03-10,Normal"]
    planner = visit("Orders")
    planner.drop(write("week.csv", "\n".join(["Order,Hours,Due,Priority", *rows])))
    planner.see("the goal is orders on time")
    planner.go("Line")
    planner.type("The plan begins", "2026-03-06")
    planner.type("Priority Rush", "5")
    planner.saved("Priority Rush")
    planner.go("Plan")
    planner.press("Plan")
    planner.see("The plan has 1 of 3 orders late")
    assert planner.tile("Orders late") == "1 of 3"
    assert schedule_in(folder).index[0] == "B"

    planner.go("Line")
    planner.page.get_by_text("Overtime on offer").click()
    planner.type("Overtime from", "2026-03-06T14:00")
    planner.type("Overtime until", "2026-03-06T22:00")
    planner.type("Cost of the period", "40")
    planner.press("Offer overtime")
    planner.press("Offer only Fri 06 Mar 16:00 to 22:00")
    planner.see("Fri 06 Mar 16:00–22:00, for 40")
    check_accessible(planner)
    planner.go("Plan")
    planner.press("Plan again")
    planner.see("Orders late fall from 1 to 0")
    planner.page.get_by_role("cell", name="Fri 06 Mar 16:00–22:00").wait_for()
    planner.page.get_by_role("img", name="Fri 6 Mar: 14 h open (6 h of overtime)").wait_for()
    check_accessible(planner)

    planner.go("Run the day")
    planner.type("Order id", "New")
    planner.type("Processing time", "2")
    planner.type("Wanted by (optional)", "2026-03-11")
    planner.press("Ask for dates")
    planner.page.get_by_role("button", name="Promise").first.click()
    planner.see("New is promised for 11 Mar 24:00")

    shutil.copytree(folder, tmp_path / "board")  # another server starts on its files
    user = open_board()
    done = ran("A", "2026-03-06 08:00", "2026-03-06 14:00")
    done |= ran("B", "2026-03-06 14:00", "2026-03-06 20:00")
    user.do("change", "Monday", {NOW: "2026-03-09 08:00"} | done)
    user.do("plan")
    plan, promised = user.board.view.plan, user.row("New")
    assert (plan.now, plan.service.late, plan.violations) == (14, 0, [])
    assert (promised["promise"], promised["due_text"]) == ("90%", "11 Mar 24:00")


def test_dropping_the_last_offer_leaves_lateness_on_the_wall_clock():
    offer = {"start": "2026-03-07 06:00", "end": "2026-03-07 10:00", "cost": 5}
    content = {
        "calendar": {"start": "2026-03-02", "overtime": [offer]},
        "state": {"now": "2026-03-20"},
    }
    tidied = without_past_periods(content, content, date(2026, 3, 13))
    assert (tidied["calendar"].get("overtime", []), tidied["penalty"]) == ([], {"clock": "elapsed"})
