"""Pins, promises and plans keep their dates when the line's calendar changes."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dueline.board.clock_times import calendar_of, exact_dates
from scenarios.calendar.clock import read_moment
from scheduler.model.penalty import INSTANT
from tests.board.boards import PAINT, VARYING_PAINT, schedule_in

LONGER_SHIFTS = {("calendar", "shifts"): {"mon-fri": ["06:00-22:00"]}}
ZONED = PAINT + "  timezone: Europe/Lisbon\n"


@pytest.mark.parametrize("zone", [None, "Europe/Lisbon"])
@given(hour=st.floats(0, 9000) | st.floats(24, 28))  # clocks go back in the 27th hour
def test_a_pins_date_reads_back_as_its_hour(zone, hour):
    calendar = calendar_of({"calendar": {"start": "2026-10-24", "timezone": zone}})
    (text,) = exact_dates([hour], calendar)
    assert read_moment(text, "pin", calendar) == pytest.approx(hour, abs=INSTANT, rel=0)


def test_pins_between_whole_seconds_break_no_rule_and_keep_their_dates(open_board):
    scenario = PAINT.replace("processing: 4,", "processing: 4.1234567891,")
    user = open_board(
        scenario, "id,start\nWall,0\nPrimer,4.1234567891\nRoof,21.00001\nFence,27\nCeiling,36\n"
    )
    names = ("Wall", "Primer", "Roof")
    for name in names:
        user.do("pin", name, user.row(name)["pin"])
        assert user.board.view.plan.violations == []
    user.do("plan")
    assert user.board.view.plan.violations == user.board.view.plan.warnings == []
    starts = [user.row(name)["start_text"] for name in names]
    user.do("change", "Shifts", LONGER_SHIFTS)
    user.do("plan")
    assert [user.row(name)["start_text"] for name in names] == starts
    assert user.board.view.plan.violations == []


def test_pins_in_hours_become_dates_before_the_shifts_change(open_board):
    edits = """edits:
      change: {Roof: {pinned_start: 21.5}}
      add: [{id: Rush, processing: 1, due: 2026-03-09, pinned_start: 41}]
    """
    user = open_board(PAINT + edits)
    user.do("change", "Shifts", LONGER_SHIFTS)
    pins = [user.board.view.orders[name]["pinned_start"] for name in ("Roof", "Rush")]
    assert pins == ["2026-03-04T13:30", "2026-03-09T09:00"]


def test_a_running_plan_keeps_its_dates_and_margins_under_longer_shifts(open_board):
    user = open_board(VARYING_PAINT)
    user.do("plan")
    marks = {"actual_start": "2026-03-03T08:00", "actual_finish": "2026-03-03T11:00"}
    user.do(
        "change", "Mark", {("state", "now"): "2026-03-03T11:00", ("edits", "change", "Wall"): marks}
    )
    user.do("plan")
    user.do("accept")

    def dates():
        rows = user.board.view.plan.rows
        return [(row["id"], row["not_before_text"]) for row in rows]

    before = dates()
    user.do("change", "Shifts", LONGER_SHIFTS)
    assert dates() == before
    assert user.board.view.plan.warnings == []


def test_a_promise_and_a_plan_outlast_new_shifts_and_the_time_zone(open_board):
    user = open_board(ZONED.replace("2026-03-0", "2026-06-0"))
    user.do("plan")
    order = {"id": "Rush", "processing": "1.2345"}
    offer = user.do("quote", order, 0.9)
    added = {("edits", "add"): [offer.orders[0]]}
    user.do("change", "Add", added, schedule=offer.schedules[0])
    due = user.row("Rush")["due_text"]
    user.do("change", "Shifts", LONGER_SHIFTS)
    starts = schedule_in(user.path)["start_at"].str[:19].tolist()
    user.do("change", "Time zone", {("calendar", "timezone"): None})
    assert user.row("Rush")["due_text"] == due
    assert schedule_in(user.path)["start_at"].tolist() == starts
