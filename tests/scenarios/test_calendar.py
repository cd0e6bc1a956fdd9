from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dueline
from scenarios.calendar.shifts import ROUND_THE_CLOCK, parse_week
from scenarios.calendar.working_time import Calendar

OFFICE = {"mon-fri": ["08:00-12:00", "13:00-17:00"]}
NIGHTS = {"mon-sat": ["22:00-06:00"]}


def at(text):
    return datetime.fromisoformat(f"2026-{text}")


def planned(processing, **calendar):
    scenario = dueline.build_scenario(
        [{"processing": processing, "due": 0}], calendar=calendar, plan={"method": "timing"}
    )
    return dueline.plan(scenario).schedule[["start_at", "completion_at"]].values[0].tolist()


@pytest.mark.parametrize(
    ("start", "processing", "expected"),
    [
        ("03-02 08:00", 11, ["03-02T08:00", "03-03T11:00"]),
        ("03-02 08:00", 8, ["03-02T08:00", "03-02T17:00"]),
        ("03-02 08:00", 8 + 1e-12, ["03-02T08:00", "03-02T17:00"]),
        ("03-01 15:00", 1, ["03-02T08:00", "03-02T09:00"]),
        ("03-06 16:00", 2, ["03-06T16:00", "03-09T09:00"]),
    ],
    ids=["longer than a shift", "ends with a shift", "despite rounding", "off shift", "weekend"],
)
def test_work_pauses_over_breaks(start, processing, expected):
    found = planned(processing, start=f"2026-{start}", shifts=OFFICE)
    assert found == [f"2026-{text}:00" for text in expected]


def test_due_dates_holidays_and_the_past():
    calendar = Calendar(at("03-02 08:00"), parse_week(OFFICE), holidays=[date(2026, 3, 4)])
    expected = {
        date(2026, 3, 2): 8,
        date(2026, 3, 4): 16,
        at("03-03 12:30"): 12,
        at("03-03 23:00"): 16,
        date(2026, 2, 27): 0,
        at("02-26 16:00"): -9,
    }
    assert {when: calendar.hours(when, closing=True) for when in expected} == expected
    assert calendar.hours(date(2026, 3, 3)) == 8


def test_a_night_shift_belongs_to_the_day_it_starts():
    calendar = Calendar(at("03-02 22:00"), parse_week(NIGHTS), holidays=[date(2026, 3, 3)])
    assert calendar.hours(date(2026, 3, 2), closing=True) == 8
    assert calendar.dates([8], closing=True) == [at("03-03 06:00")]
    assert calendar.dates([8]) == [at("03-04 22:00")]


@pytest.mark.parametrize(("saturday", "hours"), [("03-28", 7), ("10-24", 9), ("06-06", 8)])
def test_the_night_of_a_clock_change_is_shorter_or_longer(saturday, hours):
    calendar = Calendar(at(f"{saturday} 22:00"), parse_week(NIGHTS), zone=ZoneInfo("Europe/Madrid"))
    assert calendar.hours(at(saturday).date(), closing=True) == hours
    assert calendar.dates([hours], closing=True)[0].hour == 6


def test_the_repeated_hour_is_told_apart_by_its_offset():
    found = planned(1, start="2026-10-25 02:30", timezone="Europe/Madrid")
    assert found == ["2026-10-25T02:30:00+02:00", "2026-10-25T02:30:00+01:00"]


def test_a_calendar_with_no_working_time_is_refused():
    with pytest.raises(ValueError, match="no working time"):
        parse_week({"mon-fri": []})
    with pytest.raises(ValueError, match="no working time"):
        Calendar(at("03-02"), ROUND_THE_CLOCK, closures=[(date(2026, 1, 1), date(2500, 1, 1))])


shift = st.tuples(st.integers(0, 23), st.integers(1, 24))


@given(
    st.lists(shift | st.none(), min_size=7, max_size=7).filter(any),
    st.lists(st.tuples(st.integers(-300, 300), st.integers(1, 60)), max_size=3),
    st.integers(-400, 400),
)
def test_hours_equal_counting_them_one_by_one(days, closures, offset):
    origin, hour = at("03-02 05:00"), timedelta(hours=1)
    week = tuple(((day[0] * hour, sum(day) * hour),) if day else () for day in days)
    closed = [
        (origin + first * hour, origin + (first + length) * hour) for first, length in closures
    ]
    calendar = Calendar(origin, week, closures=closed)

    def works(moment):
        today, yesterday = days[moment.weekday()], days[moment.weekday() - 1]
        on_shift = (today and today[0] <= moment.hour < sum(today)) or (
            yesterday and moment.hour + 24 < sum(yesterday)
        )
        return bool(on_shift) and not any(begin <= moment < end for begin, end in closed)

    counted = sum(works(origin + step * hour) for step in range(min(offset, 0), max(offset, 0)))
    moment = origin + offset * hour
    assert calendar.hours(moment) == (counted if offset > 0 else -counted)
    if works(moment):
        assert calendar.dates([calendar.hours(moment)]) == [moment]
