"""Dates as people write them, in English, Spanish and Portuguese. Faults are ValueErrors."""

import re
from datetime import date, datetime, time, timedelta, timezone
from typing import Any

from scenarios.values.text import plain, quoted

_MONTH_NAMES = """
    january enero janeiro, february febrero fevereiro, march marzo marco, april abril,
    may mayo maio, june junio junho, july julio julho, august agosto,
    september septiembre setiembre setembro sept, october octubre outubro,
    november noviembre novembro, december diciembre dezembro"""
_DAY_NAMES = """
    monday lunes segunda, tuesday martes terca tues, wednesday miercoles quarta,
    thursday jueves quinta thur thurs, friday viernes sexta, saturday sabado, sunday domingo"""


def _numbered(names: str, first: int) -> dict[str, int]:
    groups = enumerate(names.split(","), first)
    return {form: at for at, group in groups for name in group.split() for form in (name, name[:3])}


MONTHS, WEEKDAYS = _numbered(_MONTH_NAMES, 1), _numbered(_DAY_NAMES, 0)

_TIME = re.compile(
    r"(?:(?<=\d)t|[\s,]+)(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|h|(?=\s*[ap]\.?\s*m))"
    r"\s*(?:(?P<half>[ap])\.?\s*m\.?|h|hrs?)?"
    r"\s*(?P<zone>z|utc|[+-]\d\d(?::?\d\d)?)?$"
)
_FILLERS = {"de", "del", "of", "feira", "st", "nd", "rd", "th", "o", "at", "a", "as", "la", "las"}
_COMPACT = re.compile(r"(20\d\d)(0[1-9]|1[0-2])([0-3]\d)")
_SHAPE = re.compile(r"\d{1,4}([/.-])\d{1,2}\1\d{1,4}(?![\d.,])|\d/\d")
_WORD = re.compile("[a-z]+")
_LONGEST_DATE = 80


class UnsettledDateOrder(ValueError):
    """A date like 05/03/2026, with nothing to say whether the day comes first."""


def looks_like_date(value: Any) -> bool:
    if not isinstance(value, str):
        return isinstance(value, date)
    text = plain(value[:_LONGEST_DATE])
    return bool(_SHAPE.search(text)) or any(word in MONTHS for word in _WORD.findall(text))


def is_compact_date(value: Any) -> bool:
    """Whether it reads as 20260305."""
    return isinstance(value, str | int) and bool(_COMPACT.fullmatch(str(value)))


def date_order_in(value: Any) -> str | None:
    """`dmy` or `mdy`, if a date is possible in only one of them."""
    numbers = isinstance(value, str) and re.search(r"(?<![\d/.-])(\d\d?)[/.-](\d\d?)[/.-]\d", value)
    if not numbers or (int(numbers[1]) > 12) == (int(numbers[2]) > 12):
        return None
    return "dmy" if int(numbers[1]) > 12 else "mdy"


def parse_date(value: Any, order: str | None = None) -> date:
    """A datetime if a time of day is given, else a plain date."""
    if isinstance(value, date):
        return value
    text = plain(str(value).strip()) if isinstance(value, str | int) else ""
    if len(text) > _LONGEST_DATE:
        text = ""
    clock = _TIME.search(text)
    try:
        day = _day(text[: clock.start()] if clock else text, order or date_order_in(text))
        return _at(day, clock) if clock else day
    except UnsettledDateOrder:
        raise UnsettledDateOrder(f"{quoted(value)} could be day first or month first") from None
    except (ValueError, OverflowError):
        other = order and date_order_in(text) not in (None, order)
        raise ValueError(
            f"{quoted(value)} is not a date" + (f" in {order} order" if other else "")
        ) from None


def _day(text: str, order: str | None) -> date:
    if compact := _COMPACT.fullmatch(text):
        return date(*map(int, compact.groups()))
    if re.search(r"[^a-z\d\s,./-]", text):
        raise ValueError(text)
    parts = [part for part in re.findall(r"[a-z]+|\d+", text) if part not in _FILLERS]
    if len(parts) == 4 and parts[0] in WEEKDAYS:
        del parts[0]
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif first in MONTHS or (order == "mdy" and second not in MONTHS):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
        if order is None and month not in MONTHS and 12 >= int(day) != int(month) <= 12:
            raise UnsettledDateOrder(text)
    if len(year) not in (2, 4):
        raise ValueError(text)
    return date(
        int(year) + (2000 if len(year) == 2 else 0), MONTHS.get(month) or int(month), int(day)
    )


def _at(day: date, clock: re.Match[str]) -> datetime:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    since_midnight = timedelta(hours=hour, minutes=minute, seconds=second)
    if minute > 59 or second >= 60 or since_midnight > timedelta(days=1):
        raise ValueError(clock[0])
    if clock["half"]:
        if hour > 12:
            raise ValueError(clock[0])
        since_midnight += timedelta(hours=12 * ((clock["half"] == "p") - (hour == 12)))
    zone = None
    if clock["zone"]:
        digits = re.sub(r"\D", "", clock["zone"]).ljust(4, "0")
        offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
        zone = timezone(-offset if clock["zone"][0] == "-" else offset)
    return datetime.combine(day, time(), zone) + since_midnight
