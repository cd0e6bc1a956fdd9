"""A board that runs for days: its record, its clock, and its edits under newer exports."""

from datetime import datetime, timedelta

import pandas as pd
import pytest

import dueline
from dueline.board.keys import BLANK, value_at
from dueline.board.marks import BUTTONS, changing_over_for, setting_up_for
from tests.board.boards import PAINT, PAINT_PLAN, check_accessible, schedule_in

NOW = ("state", "now")
CLEANING = "line: {changeovers: {default: 0.5, matrix: {white: {red: 2, grey: 2}}}}\n"
CALENDAR = "calendar:" + PAINT.partition("calendar:")[2]


@pytest.fixture
def clock(monkeypatch):
    """A list whose only item is the time on the clock."""
    time = [datetime(2026, 3, 2, 9)]
    monkeypatch.setattr("scenarios.state.now.clock_time", lambda zone: time[0])
    return time


def press(user, verb, name):
    (mark,) = [each for each in BUTTONS[user.row(name)["status"]] if each.verb == verb]
    user.do("change", verb, lambda: mark.changes(name, user.board.content))


def bring(user, key, text, also=()):
    path = user.board.folder.add_table("table.csv", text.encode())
    user.do("change", "Bring", {key: path, **dict(also)}, lenient=True)


def drop_floor_file(user, now, rows):
    bring(user, ("state", "actuals"), f"id,actual_start,actual_finish\n{rows}", {NOW: now})


def drop_export(user, rows):
    bring(user, ("orders", "file"), f"id,family,processing,due\n{rows}")


def statuses(user):
    return {row["id"]: row["status"] for row in user.board.view.plan.rows}


def test_the_clock_runs_between_a_start_and_a_finish(open_board, clock):
    user = open_board(PAINT, PAINT_PLAN)
    user.do("change", "Use the clock", {NOW: "now"})
    for verb in ("Start", "Pause", "Resume", "Finish"):
        clock[0] += timedelta(minutes=2)
        press(user, verb, "Roof")
    assert [report.says for report in user.board.view.record.reports("Roof")] == [
        "Started at 02 Mar 09:02",
        "Paused at 02 Mar 09:04",
        "Started at 02 Mar 09:06",
        "Finished at 02 Mar 09:08",
    ]
    user.do("change", "Set the time", {NOW: "2026-03-02T10:00"})
    clock[0] += timedelta(hours=5)
    press(user, "Start", "Wall")
    assert user.row("Wall")["start_text"] == "02 Mar 10:00"


def test_the_plan_follows_the_clock_without_a_step_to_undo(open_board, clock):
    user = open_board(PAINT, PAINT_PLAN)
    user.do("change", "Use the clock", {NOW: "now"})
    user.do("plan")
    user.do("accept")
    revision = user.board.revision
    for hours, carried in ((0.1, False), (24, True)):
        clock[0] += timedelta(hours=hours)
        user.run(user.board.follow_the_clock())
        assert (user.board.origin.carried, user.board.view.keys.state.now) == (carried, clock[0])
    assert user.board.view.plan.rows[0]["start_text"] == "03 Mar 09:06"
    assert (user.board.revision, user.board.folder.label_of(-1)) == (revision, "Plan")


def test_a_promise_made_a_moment_ago_is_carried_on_and_breaks_no_rule_of_the_line(
    open_board, clock
):
    user = open_board(PAINT, PAINT_PLAN)
    user.do("change", "Use the clock", {NOW: "now"})
    offer = user.do("quote", {"id": "Rush", "processing": "1"}, 0.9)
    clock[0] += timedelta(minutes=1)
    added = {("edits", "add"): [offer.orders[0]]}
    user.do("change", "Add", added, schedule=offer.schedules[0])
    assert (user.board.view.plan.rows[0]["id"], user.row("Rush")["late_by"]) == ("Rush", "1 min")
    assert [each.code for each in user.board.view.plan.violations] == ["confidence"]


def test_floor_files_add_up_and_the_folder_gives_the_same_on_the_command_line(open_board):
    user = open_board(PAINT, PAINT_PLAN)
    drop_floor_file(user, "2026-03-02T12:00", "Wall,2026-03-02 08:00,2026-03-02 12:00")
    drop_floor_file(user, "2026-03-02T15:00", "Roof,2026-03-02 12:00,2026-03-02 14:00")
    user.do("plan")
    user.do("accept")
    assert [statuses(user)[name] for name in ("Wall", "Roof")] == ["finished", "finished"]
    plan = dueline.plan(dueline.load_scenario(user.path / "scenario.yaml"))
    assert plan.schedule["start"].tolist() == pytest.approx(
        schedule_in(user.path)["start"].tolist()
    )
    for _ in range(2):
        user.do("step", -1)
    assert [statuses(user)[name] for name in ("Wall", "Roof")] == ["finished", "planned"]


def test_a_report_is_withdrawn_and_that_is_undone_either_way(open_board):
    user = open_board(PAINT, PAINT_PLAN)
    drop_floor_file(user, "2026-03-02T12:00", "Wall,2026-03-02 08:00,2026-03-02 12:00")
    user.do("change", "Withdraw", {("edits", "change", "Wall", "actual_start"): BLANK})
    user.do("change", "Set the time", {NOW: "2026-03-02T13:00"})
    assert (statuses(user)["Wall"], "edits" in user.board.content) == ("planned", False)
    user.do("change", "Restore", {("edits", "restore"): ["Wall"]})
    assert statuses(user)["Wall"] == "finished"
    for expected in ("planned", "planned", "finished"):
        user.do("step", -1)
        assert statuses(user)["Wall"] == expected


def test_forgetting_all_progress_keeps_a_copy_of_the_record(open_board):
    user = open_board(PAINT, PAINT_PLAN)
    drop_floor_file(user, "2026-03-02T12:00", "Wall,2026-03-02 08:00,2026-03-02 12:00")
    user.do("forget_progress")
    user.do("change", "Set the time", {NOW: "2026-03-02T12:00"})
    assert set(statuses(user).values()) == {"planned"}
    (copy,) = user.path.glob("record-*.csv")
    assert pd.read_csv(copy)["id"].tolist() == ["Wall"]


def test_the_lines_family_and_changeover_outlast_later_changes(open_board):
    user = open_board(f"{PAINT}{CLEANING}state: {{now: 2026-03-02 08:00}}", PAINT_PLAN)
    user.do("change", "Family", setting_up_for("white", user.board.content))
    user.do("change", "Changeover", changing_over_for("Roof", user.board.content))
    user.do("change", "Set the time", {NOW: "2026-03-02T09:30"})
    view = user.board.view
    assert (view.set_up_for, view.changeover_for) == ("white", "Roof")
    assert (view.plan.rows[0]["id"], view.plan.rows[0]["changeover"]) == ("Roof", 0.5)
    press(user, "Start", "Roof")
    view = user.board.view
    assert (view.set_up_for, view.changeover_for, view.plan.warnings) == ("red", None, [])


def test_a_changeover_out_of_turn_brings_its_order_forward(open_board):
    orders = "orders: [{id: A, processing: 2, due: 2, family: x}, {id: B, processing: 2, due: 30}]"
    user = open_board(f"{orders}\nline: {{changeovers: {{default: 1}}}}\nstate: {{now: 0}}")
    user.do("plan")
    assert user.row("B")["start"] == 28
    user.do("change", "Changeover", changing_over_for("B", user.board.content))
    assert user.row("B")["start"] <= 1


def test_stopgaps_give_way_to_a_mended_export_even_if_a_fault_remained(open_board):
    user = open_board(CALENDAR)
    drop_export(user, "A,red,2,TBC\nB,red,,2026-03-03")
    user.do("change", "Edit A", {("edits", "change", "A", "due"): "2026-03-09"})
    assert len(user.board.view.faults) == 1
    drop_export(user, "A,red,2,2026-03-04\nB,red,3,2026-03-03")
    assert user.board.view.orders["A"]["due_text"] == "04 Mar 16:00"
    (warning,) = user.board.view.needing_attention
    user.do("change", "Fix", {}, fixes=[warning.fixes[1]])
    user.do("plan")
    assert (user.row("A")["due_text"], user.board.view.needing_attention) == ("09 Mar 16:00", [])
    user.do("change", "Drop my edits", {("edits", "change", "A"): None})
    assert "edits" not in user.board.content


def test_a_new_export_says_what_changed_before_the_day_runs(open_board):
    user = open_board(CALENDAR)
    drop_export(user, "A,red,8,2026-03-02\nB,red,8,2026-03-03\nC,red,1,2026-03-06")
    user.do("plan")
    drop_export(user, "A,red,8,2026-03-02\nB,red,8,2026-03-02\nD,red,1,2026-03-06")
    plan = user.board.view.plan
    assert list(zip(*(column.texts for column in plan.alterations), strict=True)) == [
        ("B", "Due", "03 Mar", "02 Mar", "+8"),
        ("D", "new", "", "", ""),
        ("C", "gone", "", "", ""),
    ]
    assert plan.lateness.endswith("8 h from the change to B.")


def test_a_year_leaves_only_the_present_on_the_board(open_board):
    user = open_board(CALENDAR + CLEANING)
    mondays = [datetime(2026, 3, 2) + timedelta(weeks=week) for week in range(0, 53, 4)]
    for number, monday in enumerate(mondays):
        day = f"{monday:%Y-%m-%d}"
        drop_export(user, f"W{number},white,2,{day}\nR{number},red,2,{day}")
        rush = {"id": f"X{number}", "family": "white", "processing": 1, "due": day}
        added = [*value_at(user.board.content, ("edits", "add"), []), rush]
        user.do("change", "Add", {("edits", "add"): added, NOW: f"{day}T08:00"})
        user.do("plan")
        if user.board.origin.proposed:
            user.do("accept")
        plan = user.board.view.plan
        assert {row["id"][1:] for row in plan.rows} == {str(number)}
        assert (plan.horizon < 16, plan.warnings) == (True, [])
        assert user.board.view.set_up_for == ("white" if number else None)
        runs = [("R", 8, 10), ("W", 11, 13), ("X", 13, 14)]
        rows = [f"{name}{number},{day} {start}:00,{day} {end}:00" for name, start, end in runs]
        drop_floor_file(user, f"{day}T15:00", "\n".join(rows))
    assert len(user.board.view.record.ids()) == 3 * len(mondays)
    assert len(user.board.content["edits"]["add"]) == 2


def test_a_calendar_stays_where_hours_count_from_its_start(open_board):
    user = open_board(f"orders: [{{id: A, processing: 2, due: 400}}]\n{CALENDAR}")
    due = user.board.view.orders["A"]["due_text"]
    for day in ("2026-04-01", "2026-04-02"):
        user.do("change", "Set the time", {NOW: day})
    assert user.board.view.orders["A"]["due_text"] == due


def test_a_board_opens_on_the_record_of_earlier_results(open_board, write):
    write("floor/1.csv", "id,actual_start,actual_finish\nRoof,2026-03-02 12:00,2026-03-02 14:00")
    marks = {"Wall": {"actual_start": "2026-03-02 08:00", "actual_finish": "2026-03-02 12:00"}}
    first = {"state.now": "2026-03-02 12:00", "edits.change": marks}
    dueline.report(dueline.plan(dueline.load_scenario(write("a.yaml", PAINT), first)), "out")
    state = "state: {now: 2026-03-02 14:00, previous: out, actuals: floor}"
    user = open_board()
    user.do("start_from", write("b.yaml", PAINT + state).absolute())
    user.do("plan")
    assert list(statuses(user).values()) == ["finished"] * 2 + ["planned"] * 3


def test_a_paused_order_is_pinned_and_unpinned(visit):
    paused = "{actual_start: 2026-03-02 08:00, actual_finish: 2026-03-02 10:00, paused: true}"
    scenario = f"{PAINT}edits: {{change: {{Wall: {paused}}}}}\nstate: {{now: 2026-03-02 11:00}}"
    planner = visit("Plan", scenario, PAINT_PLAN)
    planner.page.locator(".gantt .paused .handle").click()
    planner.press("Pin")
    planner.saved("Pin Wall")
    planner.press("Unpin")
    planner.saved("Unpin Wall")


def test_a_planner_pauses_an_order_and_corrects_the_record(visit, folder):
    scenario = PAINT.replace("processing: 4,", "quantity: 1000, rate: 250,")
    planner = visit("Run the day", scenario + "state: {now: 2026-03-02 08:00}", PAINT_PLAN)
    planner.press("Start Wall")
    planner.saved("Wall: started at now")
    planner.type("It is now", "2026-03-02T11:00")
    planner.press("Pause Wall")
    planner.saved("Wall: paused at now")
    planner.press("Reports of Wall")
    planner.see("Paused at 02 Mar 11:00")
    check_accessible(planner)
    planner.type("Quantity made", "900")
    planner.press("Save")
    planner.see("900 of 1,000 made")
    wall = schedule_in(folder).loc["Wall"]
    assert (wall["paused"], wall["processing"]) == (True, pytest.approx(0.4))

    planner.press("Reports of Wall")
    planner.press("Withdraw all")
    planner.saved("Withdraw Wall's reports")
    assert schedule_in(folder).loc["Wall", "processing"] == 4
    planner.press("Use the clock")
    planner.see("by the clock")
    check_accessible(planner)
