"""The wall clock, extra shifts and any choice of overtime, against a calendar of single minutes."""

import pickle
from datetime import UTC, date, datetime, timedelta
from itertools import chain, combinations
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from scenarios.keys.document import Document
from scenarios.scenario import build_scenario

ZONE = ZoneInfo("Europe/Berlin")  # its clocks go forward on Sunday 29 March
START, HOLIDAY = datetime(2026, 3, 23), date(2026, 3, 26)
CLOSURE = datetime(2026, 3, 31, 10), datetime(2026, 4, 1, 7)
SHIFTS = {"days": [(6, 12), (12, 14)], "nights": [(8, 12), (22, 30)]}
EXTRA = datetime(2026, 3, 26, 13), datetime(2026, 3, 26, 15, 30)
OFFERS = [
    (datetime(2026, 3, 28, 20), datetime(2026, 3, 29, 5)),
    (datetime(2026, 3, 24, 14), datetime(2026, 3, 24, 17)),
    (datetime(2026, 3, 23, 3), datetime(2026, 3, 23, 6)),
    (datetime(2026, 3, 24, 17), datetime(2026, 3, 24, 18)),
]
CHOICES = list(chain.from_iterable(combinations(range(len(OFFERS)), size) for size in range(5)))
DAYS = [(START + timedelta(days=day)).date() for day in range(-1, 11)]
TIMES = [datetime(2026, 3, day, hour) for day in (24, 28, 29, 30) for hour in (4, 6, 15, 23)]


def read(shifts, extra=(), overtime=(), **keys):
    def listed(periods, **more):
        return [{"start": start, "end": end, **more} for start, end in periods]

    calendar = {
        "start": START.date(),
        "timezone": ZONE.key,
        "shifts": {"mon-fri": [f"{start}:00-{end % 24}:00" for start, end in SHIFTS[shifts]]},
        "holidays": [HOLIDAY],
        "closures": listed([CLOSURE]),
        "extra": listed([EXTRA, *extra]),
        "overtime": listed(overtime, cost=100),
    }
    orders = [
        {"processing": 1, "due": when, "release": when, "finish_by": when}
        for when in (*DAYS, *TIMES)
    ]
    keys = {"orders": orders, "calendar": calendar, "penalty": {"clock": "elapsed"}} | keys
    return build_scenario(Document(keys))


def minute_of(when):
    """The minutes on the wall clock from the calendar's start."""
    since = when.replace(tzinfo=ZONE).astimezone(UTC) - START.replace(tzinfo=ZONE).astimezone(UTC)
    return since // timedelta(minutes=1)


def worked_minutes(shifts, more):
    """The minutes of the wall clock in which the line works, in the first six weeks."""
    works = np.zeros(43 * 24 * 60, bool)
    for day in (START + timedelta(days=day) for day in range(42)):
        for hours in SHIFTS[shifts] if day.weekday() < 5 and day.date() != HOLIDAY else ():
            start, end = (minute_of(day + timedelta(hours=hour)) for hour in hours)
            works[start:end] = True
    for period in (EXTRA, *more):
        works[slice(*map(minute_of, period))] = True
    works[slice(*map(minute_of, CLOSURE))] = False
    return np.flatnonzero(works)


@pytest.mark.parametrize("shifts", SHIFTS)
def test_any_choice_of_overtime_has_the_wall_clock_of_its_minutes(shifts):
    offered = read(shifts, overtime=OFFERS)
    midnights = [datetime.fromordinal(day.toordinal() + 1) for day in DAYS]
    due = np.array([minute_of(when) for when in (*midnights, *TIMES)])
    for choice in CHOICES:
        scenario = offered.with_overtime(choice)
        worked = worked_minutes(shifts, [OFFERS[number] for number in choice])
        hours = np.arange(1, len(worked) + 1) / 60
        problem = pickle.loads(pickle.dumps(scenario.problem))
        for clock in (problem.wall_clock, scenario.clock.wall_clock):
            assert np.allclose(60 * clock.hours(hours), worked + 1, rtol=0, atol=1e-6)
            assert 60 * clock.hours(hours[479]) == pytest.approx(worked[479] + 1)
        assert 60 * problem.orders.due == pytest.approx(worked.searchsorted(due))
        assert 60 * problem.due_on_wall == pytest.approx(due)


@pytest.mark.parametrize("shifts", SHIFTS)
def test_buying_a_period_is_the_same_as_having_it_as_an_extra_shift(shifts):
    offered = read(shifts, overtime=OFFERS)
    for choice in CHOICES:
        bought = offered.with_overtime(choice)
        extra = read(shifts, extra=[OFFERS[number] for number in choice])
        assert bought.problem.overtime_cost == 100 * len(choice)
        for field in ("due", "due_off_shift", "release", "finish_by"):
            ours, theirs = (getattr(each.problem.orders, field) for each in (bought, extra))
            assert ours == pytest.approx(theirs), (choice, field)
        hours = np.arange(0, 80, 0.5)
        assert bought.calendar.dates(hours) == extra.calendar.dates(hours)


def test_a_due_date_is_the_end_of_its_night_shift_on_the_working_clock_and_else_midnight():
    orders = [{"processing": 1, "due": due} for due in ("2026-03-23", 12, 0, "2026-03-28 12:00")]
    working, elapsed = (
        read("nights", orders=orders, penalty={"clock": clock}).problem
        for clock in ("working", "elapsed")
    )
    assert (working.elapsed, elapsed.elapsed) == (False, True)
    assert (working.orders.due[0], elapsed.orders.due[0]) == (12, 6)
    assert working.due_on_wall.tolist() == [30, 30, 0, 132]
    assert elapsed.due_on_wall.tolist() == [24, 30, 0, 132]


def test_bare_hours_count_extra_shifts_but_no_overtime():
    orders = [{"processing": 1, "due": 26, "release": 16}]
    scenario = read("days", overtime=OFFERS, orders=orders)
    for choice in ((), range(4)):
        chosen = scenario.with_overtime(choice)
        (due,) = chosen.calendar.dates(chosen.problem.orders.due, closing=True)
        (release,) = chosen.calendar.dates(chosen.problem.orders.release)
        assert (f"{due:%a %H:%M}", f"{release:%a %H:%M}") == ("Thu 15:00", "Wed 06:00")


def test_an_extra_shift_belongs_to_the_day_on_which_it_begins():
    night = datetime(2026, 3, 27, 22), datetime(2026, 3, 28, 4)
    weekend = datetime(2026, 4, 4, 6), datetime(2026, 4, 6, 2)
    calendar = read("days", extra=[OFFERS[2], night, weekend]).calendar
    assert calendar.hours(date(2026, 3, 23)) == 0

    def closes(day):
        return calendar.when(calendar.instant(day, closing=True)).replace(tzinfo=None)

    assert closes(date(2026, 3, 27)) == night[1]
    assert closes(date(2026, 4, 4)) == datetime(2026, 4, 5)  # a long one is divided at midnight
    assert calendar.shift_at(datetime(2026, 3, 28, 1)) == night
    assert calendar.shift_at(datetime(2026, 3, 26, 13, 30)) == EXTRA


def test_a_closure_shortens_an_extra_shift_and_one_far_ahead_moves_nothing_before_it():
    partly = datetime(2026, 3, 31, 4), datetime(2026, 3, 31, 20)
    far = datetime(2030, 1, 5, 6), datetime(2030, 1, 5, 14)
    scenario = read("days", extra=[partly, far])
    assert "extra_shift_closed" in [message.code for message in scenario.messages]
    worked = worked_minutes("days", [partly])
    on_wall = scenario.problem.wall_clock.hours(np.arange(1, len(worked) + 1) / 60)
    assert np.allclose(60 * on_wall, worked + 1, rtol=0, atol=1e-6)
