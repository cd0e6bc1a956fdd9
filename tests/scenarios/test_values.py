from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scenarios.values.dates import UnsettledDateOrder, is_compact_date, looks_like_date, parse_date
from scenarios.values.durations import parse_hours
from scenarios.values.numbers import UnsettledDecimal, parse_fraction, parse_number


@pytest.mark.parametrize(
    ("text", "expected"),
    {
        "7,5": 7.5, "1.234,5": 1234.5, "1,234.5": 1234.5, "1 200.000": 1200, "1\u00a0200,5": 1200.5,
        "1,234,567": 1234567, "1'200": 1200, "0,125": 0.125, ".5": 0.5, "1e3": 1000, "1,5E+02": 150,
        "−4": -4, "+4": 4, "$1,200.50": 1200.5, "3,5 €": 3.5, "-$2": -2, "010": 10,
    }.items(),
)  # fmt: skip
def test_numbers(text, expected):
    assert parse_number(text, None) == expected


@pytest.mark.parametrize(
    "value",
    ["", "nan", "inf", "1e999", "1.2.3", "12 34", "1,23,4", "5%", "0x10", True, float("nan"), [1]],
)
def test_what_is_not_a_number(value):
    with pytest.raises(ValueError, match=r"not a number|limit"):
        parse_number(value, None)


def test_a_mark_before_three_digits_needs_settling():
    with pytest.raises(UnsettledDecimal):
        parse_number("1,234", None)
    assert (parse_number("1,234", ","), parse_number("1,234", ".")) == (1.234, 1234)


def test_fractions():
    assert [parse_fraction(text) for text in ("0.8", "0,8", "80 %", "80,0%", 0.8)] == [0.8] * 5


@pytest.mark.parametrize(
    "value",
    ["1.5", "1:30", "01:30:00", "90 min", "90min.", "1,5 h", "1h30", "1 h 30 min", "5400 s", "1.5 Horas", "1:30 h", time(1, 30), timedelta(minutes=90)],
)  # fmt: skip
def test_durations(value):
    assert parse_hours(value, None) == 1.5


@pytest.mark.parametrize("text", ["1:75", "2 days", "30 min 1 h", "1h5", "soon", "1:30 PM"])
def test_what_is_not_a_duration(text):
    with pytest.raises(ValueError, match="is not a time"):
        parse_hours(text)


@pytest.mark.parametrize(
    "text",
    ["2026-03-13", "2026/3/13", "20260313", "13/03/2026", "3/13/26", "13.03.2026", "13-Mar-26", "March 13th, 2026",
     "13 de marzo de 2026", "sexta-feira, 13 de março de 2026", "Fri 13 Mar 2026", "13/mar./2026"],
)  # fmt: skip
def test_dates(text):
    assert looks_like_date(text) or is_compact_date(text)
    assert parse_date(text) == date(2026, 3, 13)


@pytest.mark.parametrize(
    ("clock", "expected"),
    {
        " 14:30": time(14, 30), "T14:30:05": time(14, 30, 5), " 2:30 PM": time(14, 30), ", 2pm": time(14),
        " 12:15 a. m.": time(0, 15), " 12:15 PM": time(12, 15), " 14h30": time(14, 30), " at 9:05": time(9, 5),
        "T14:30Z": time(14, 30, tzinfo=UTC), "T11:30:00-03:00": time(14, 30, tzinfo=UTC),
    }.items(),
)  # fmt: skip
def test_times_of_day(clock, expected):
    assert parse_date("2026-03-13" + clock) == datetime.combine(date(2026, 3, 13), expected)


@pytest.mark.parametrize(
    "text",
    [
        "31/02/2026",
        "2026-02-30",
        "13/13/2026",
        "5/3",
        "March 2026",
        "2026-03-13 25:00",
        "2026-03-13 13:00 PM",
    ],
)
def test_what_is_not_a_date(text):
    with pytest.raises(ValueError, match="is not a date"):
        parse_date(text)


def test_day_and_month_need_settling_unless_equal():
    with pytest.raises(UnsettledDateOrder):
        parse_date("05/03/2026")
    assert parse_date("05/03/2026", "mdy") == date(2026, 5, 3)
    assert parse_date("03/03/2026") == date(2026, 3, 3)


@given(st.text("0123456789.,:/-+eEhmT %é²٣", max_size=16) | st.text(max_size=8))
def test_any_text_gives_a_finite_value_or_a_value_error(text):
    for parse in (parse_number, parse_hours, parse_fraction):
        with suppress(ValueError):
            assert abs(parse(text, None)) <= 1e12
    with suppress(ValueError):
        assert isinstance(parse_date(text), date)
