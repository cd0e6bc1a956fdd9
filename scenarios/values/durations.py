"""Durations as people write them."""

import re
from datetime import time, timedelta
from typing import Any

from scenarios.limits import LARGEST_HOURS, LONGEST_TEXT
from scenarios.values.invalid import InvalidValue
from scenarios.values.languages import time_unit
from scenarios.values.numbers import DIGITS, parse_number, split_sign
from scenarios.values.text import plain, readable
from scenarios.values.units import NeedsDayLength, Unit, in_hours, parse_unit
from scheduler.messages import quoted

_HOURS = Unit()
_FROM_LONGEST = ("days", "hours", "minutes", "seconds")
_LETTER = re.compile(r"[^\W\d_eE]|[:/]")
_CLOCK = re.compile(r"(?:(\d+) (?:days?,? )?)?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_AMOUNT_AND_UNIT = re.compile(rf"({DIGITS.pattern})\s*([^\W\d_]*)\.?\s*")


def parse_hours(
    value: Any, decimal: str | None = ".", unit: Unit = _HOURS, hours_per_day: float | None = None
) -> float:
    """Read `1.5`, `1:30`, `90 min`, `1h30` or a time cell as hours. A bare number is in `unit`.

    Where `unit` counts pieces, the result is for one piece, and `20 min/100 pcs` is read too.
    """
    if isinstance(value, time):
        value = timedelta(
            0, 3600 * value.hour + 60 * value.minute + value.second, value.microsecond
        )
    if isinstance(value, timedelta):
        hours = value / timedelta(hours=1) / _pieces(unit)
    elif isinstance(value, str) and len(value) <= LONGEST_TEXT and _LETTER.search(value):
        sign, text = split_sign(value)
        hours = sign * _spelled_hours(text, decimal, unit, hours_per_day)
    else:
        hours = unit.hours(parse_number(value, decimal), hours_per_day)
    if abs(hours) > LARGEST_HOURS:
        raise InvalidValue(
            "over_limit", f"{quoted(value)} is over the limit of {readable(LARGEST_HOURS)} hours"
        )
    return hours


def is_bare_number(value: Any) -> bool:
    """Whether a value names no unit of its own, and so takes one from elsewhere."""
    if isinstance(value, str):
        return not _LETTER.search(value)
    return value is not None and not isinstance(value, time | timedelta)


def _pieces(unit: Unit) -> float:
    return 1 if unit.is_rate else unit.pieces or 1


def _spelled_hours(text: str, decimal: str | None, unit: Unit, day: float | None) -> float:
    """Read a duration that has a colon or names its units. `day` is a day's working hours."""
    lower = plain(text)
    if clock := _CLOCK.fullmatch(lower.removesuffix("h").rstrip()):
        if unit.time != "hours" and clock[4] is None:
            raise InvalidValue(
                "ambiguous_duration",
                f"{quoted(text)} could be h:mm or m:ss in a column of {unit.time}; write h:mm:ss",
            )
        days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
        return (24 * days + hours + minutes / 60 + seconds / 3600) / _pieces(unit)
    amount = DIGITS.match(lower)
    if unit.pieces and amount and (own := parse_unit(lower[amount.end() :])) and own.pieces:
        return own.hours(parse_number(amount[0], decimal), day)

    parts = [] if _AMOUNT_AND_UNIT.sub("", lower) else _AMOUNT_AND_UNIT.findall(lower)
    units = [time_unit(word) for _, word in parts]
    if units == ["hours", None] and re.fullmatch(r"[0-5]\d", "".join(parts[1])):
        units[1] = "minutes"
    known = [unit for unit in _FROM_LONGEST if unit in units]
    if not parts or units != known or unit.is_rate:
        like = "a rate like 300 or 5/min" if unit.is_rate else "a time like 1.5, 1:30 or 90 min"
        raise InvalidValue("not_a_duration", f"{quoted(text)} is not {like}")
    if "days" in known and day is None:
        raise NeedsDayLength(f"{quoted(text)} is not a time in working hours")
    amounts = [parse_number(amount, decimal) for amount, _ in parts]
    return sum(map(in_hours, amounts, known, [day] * len(known))) / _pieces(unit)
