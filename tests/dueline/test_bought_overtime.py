"""A schedule reads back with the overtime that it bought, and the next plan knows of it."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import dueline
from dueline.workflow import runs
from scenarios.readers.schedules import read_schedule
from sim.workers.compute import Compute

SCENARIO = """
orders:
  - {id: A, processing: 6, due: 2026-03-06}
  - {id: B, processing: 5, due: 2026-03-07}
  - {id: C, processing: 4, due: 2026-03-09}
calendar:
  start: 2026-03-06
  timezone: Europe/Lisbon
  shifts: {mon-fri: ["08:00-16:00"]}
  overtime:
    - {start: 2026-03-08 06:00, end: 2026-03-08 10:00, cost: 70}
    - {start: 2026-03-07 06:00, end: 2026-03-07 10:00, cost: 40}
plan: {method: timing, idle: none}
simulation: {engine: fast}
"""
SUNDAY, SATURDAY = 0, 1
STARTS = ["Fri 08:00", "Fri 14:00", "Sat 09:00"]


def load(**overrides):
    return runs.load(Path("s.yaml"), {key.replace("__", "."): overrides[key] for key in overrides})


def starts(record):
    return [f"{when:%a %H:%M}" for when in record.calendar.dates(record.schedule.start)]


def bought(problem):
    return {period.number: period.is_settled for period in problem.overtime}


def checked(path, **overrides):
    scenario = load(**overrides)
    return runs.checked_record(scenario, read_schedule(Path(path), scenario))


@pytest.fixture
def planned(write):
    """A plan that works on Saturday, whose schedule is in `before`."""
    write("s.yaml", SCENARIO)
    scenario = load()
    plan = runs.plan(scenario.with_overtime([SATURDAY]), Compute(1)).plan
    record = runs.record_of(scenario, plan)
    runs.write(record, Path("before"), html=False)
    return record


def test_a_plan_is_dated_by_what_it_buys_and_reads_back_the_same(planned):
    assert starts(planned) == STARTS
    runs.write(runs.simulate(load(), planned, Compute(1)), Path("before"), html=False)
    for file in ("before/schedule.csv", "before/results.xlsx"):
        back = checked(file)
        assert (starts(back), back.violations) == (STARTS, ())
        assert back.schedule.penalty == pytest.approx(planned.schedule.penalty)
    carried = runs.carried_on(load(edits__change__A__processing=6.5), Path("before/schedule.csv"))
    assert starts(carried) == ["Fri 08:00", "Fri 14:30", "Sat 09:30"]
    moved = runs.moved(load(), planned, "C", None, "2026-03-09 09:00")
    assert starts(moved) == ["Fri 08:00", "Fri 14:00", "Mon 09:00"]


def test_a_period_that_is_no_longer_on_offer_is_dropped_and_the_dates_win(planned):
    back = checked("before/schedule.csv", calendar__overtime=None)
    (message,) = [each for each in back.messages if each.code == "overtime_not_offered"]
    assert "Sat 07 Mar 06:00 to 10:00" in message.text
    assert [each.order for each in back.violations] == ["C"]
    assert not checked(
        "before/schedule.csv", calendar__overtime=None, **message.fixes[0].overrides
    ).violations


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("2026-03-07 09:00", {SATURDAY}),
        ("2026-03-08 09:00", {SUNDAY}),
        ("2026-03-08 06:00", {SATURDAY, SUNDAY}),
        ("2026-03-09 08:00", {SATURDAY}),  # either would do, and this is the cheaper
        ("2026-03-09 11:00", set()),
    ],
)
def test_someones_schedule_buys_what_its_dates_need(write, start, expected):
    write("s.yaml", SCENARIO)
    write("p.csv", f"Order,Start,Overtime\nA,2026-03-06 08:00,no\nB,2026-03-06 14:00,\nC,{start},")
    back = checked("p.csv")
    assert (set(bought(back.schedule.problem)), back.violations) == (expected, ())
    assert ("overtime_inferred" in [each.code for each in back.messages]) == bool(expected)
    previous = load(state__previous="p.csv").with_overtime(expected)
    assert previous.problem.previous.overtime == expected
    assert previous.problem.previous.start == pytest.approx(back.schedule.start)


def test_an_own_schedule_without_the_column_is_told_by_its_dates(planned):
    pd.read_csv("before/schedule.csv").drop(columns="overtime").to_csv("p.csv", index=False)
    assert starts(checked("p.csv")) == STARTS
    # Made with no offers, it bought none, even if its orders have grown since.
    runs.write(runs.plan(load(calendar__overtime=None), Compute(1)), Path("plain"), html=False)
    grown = load(state__previous="plain", edits__change__B__processing=9)
    assert grown.problem.previous.overtime == set()


@pytest.mark.parametrize(
    ("now", "freeze", "usable", "frozen"),
    [
        ("2026-03-06 08:00", 8, {SATURDAY: False, SUNDAY: False}, "AB"),
        ("2026-03-06 08:00", 8.5, {SATURDAY: True, SUNDAY: False}, "ABC"),
        ("2026-03-07", 0, {SATURDAY: False, SUNDAY: False}, ""),
        ("2026-03-07 07:00", 0, {SATURDAY: True, SUNDAY: False}, ""),
        ("2026-03-08 07:00", 0, {SATURDAY: True}, ""),
    ],
)
def test_what_was_bought_is_settled_once_it_is_too_late(planned, now, freeze, usable, frozen):
    scenario = load(state__previous="before", state__now=now, plan__freeze=freeze)
    problem = scenario.widest.problem
    assert (bought(problem), problem.previous.overtime) == (usable, {SATURDAY})
    assert bought(scenario.problem) == {number: True for number in usable if usable[number]}
    assert "".join(problem.orders.ids[order] for order in problem.frozen) == frozen
    assert bought(load(state__now="2026-03-07 07:00").widest.problem) == {SUNDAY: False}


def test_the_previous_plan_and_its_orders_keep_their_dates_under_any_choice(planned):
    scenario = load(state__previous="before", edits__change__B__due="2026-03-10")
    for choice, start, due, end in [((), 8, 8, 11), ([SATURDAY], 11, 12, 15), ([0, 1], 11, 12, 19)]:
        chosen = scenario.with_overtime(choice)
        earlier = chosen.earlier_orders
        assert chosen.problem.previous.start[2] == start
        assert (earlier.altered[1].due, earlier.completion[2]) == (due, end)
    record = runs.plan(load(state__previous="before"), Compute(1))
    assert record.kept.penalty == pytest.approx(planned.schedule.penalty)


def test_actuals_beside_a_plan_are_in_its_hours(planned, write):
    write("f.csv", "id,start,finish\nA,0,6\nB,6,8\nC,9,13")  # bare hours count no overtime
    beside = runs.beside_actuals(load(), planned, Path("f.csv")).actuals
    named = runs.record_of(load(state__actuals="f.csv"), planned.plan).actuals
    assert beside.completion.tolist() == named.completion.tolist() == [6, 8, 17]


def test_a_stop_lasts_as_long_whatever_is_bought(planned):
    stops = [
        {"start": "2026-03-06 15:00", "duration": 2},
        {"start": "2026-03-07 07:00", "duration": 1},
    ]
    scenario = load(simulation__downtime=stops)
    assert scenario.simulation.stops_in(scenario.problem) == [(7, 9), (8, 8)]
    assert scenario.simulation.stops_in(planned.schedule.problem) == [(7, 13), (9, 10)]
    only_saturday = replace(scenario, simulation=load(simulation__downtime=stops[1:]).simulation)
    assert only_saturday.stop_warnings(planned.schedule, True)[0].place.order == "B"
    assert not only_saturday.stop_warnings(runs.plan(scenario, Compute(1)).schedule, True)


def test_a_damaged_period_is_refused_with_its_row(planned, write):
    write("p.csv", Path("before/schedule.csv").read_bytes().replace(b"/2026", b"/26"))
    with pytest.raises(dueline.InputError, match=r'row 3, column "overtime".* is not a period'):
        checked("p.csv")
    assert starts(checked("p.csv", schedule__ignore="overtime")) == STARTS


def test_a_start_that_is_edited_into_an_offer_buys_it(planned):
    table = pd.read_csv("before/schedule.csv")
    table.loc[2, "start_at"] = "2026-03-08T06:00:00+00:00"
    table.to_csv("edited.csv", index=False)
    record = checked("edited.csv")
    assert (starts(record)[-1], bought(record.schedule.problem).keys()) == ("Sun 06:00", {0, 1})
    assert "overtime_inferred" in [each.code for each in record.messages]


def test_a_pin_within_an_offer_is_kept_by_buying_it_or_else_is_a_violation(write):
    write("s.yaml", SCENARIO)
    pin = {"edits.change.C.pinned_start": "2026-03-08 08:00"}
    scenario = dueline.load_scenario("s.yaml", pin | {"calendar.overtime.0.cost": 9999})
    assert dueline.plan(scenario).violations.rule.tolist() == ["pinned_start"]
    plan = dueline.plan(scenario.with_overrides({"plan.method": "optimize"}))
    assert plan.violations.empty
    assert plan.schedule.set_index("id").start_at["C"].startswith("2026-03-08T08:00")
