"""Durations as people write them."""

import re
from datetime import time, timedelta
from typing import Any

from scenarios.limits import LARGEST_HOURS, LONGEST_TEXT
from scenarios.values.numbers import DIGITS, parse_number, split_sign
from scenarios.values.text import quoted

PER_HOUR = {"hours": 1, "minutes": 60, "seconds": 3600}
UNIT_WORDS = {
    word: unit
    for unit, words in {
        "hours": "h hr hrs hs hour hours hora horas",
        "minutes": "m min mins minute minutes minuto minutos",
        "seconds": "s sec secs seg second seconds segundo segundos",
    }.items()
    for word in words.split()
}

_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_AMOUNT_AND_UNIT = re.compile(rf"({DIGITS.pattern})\s*([a-z]*)\.?\s*")


def parse_hours(value: Any, decimal: str | None = ".", unit: str = "hours") -> float:
    """`1.5`, `1:30`, `90 min`, `1h30` or a time cell. `unit` is that of a bare number."""
    if isinstance(value, time):
        value = timedelta(
            0, 3600 * value.hour + 60 * value.minute + value.second, value.microsecond
        )
    if isinstance(value, timedelta):
        hours = value / timedelta(hours=1)
    elif (
        isinstance(value, str)
        and len(value) <= LONGEST_TEXT
        and re.search(r"[:a-df-z]", value, re.I)
    ):
        sign, text = split_sign(value)
        hours = sign * _spelled_hours(text, decimal, unit)
    else:
        hours = parse_number(value, decimal) / PER_HOUR[unit]
    if abs(hours) > LARGEST_HOURS:
        raise ValueError(f"{quoted(value)} is over the limit of {LARGEST_HOURS:g} hours")
    return hours


def _spelled_hours(text: str, decimal: str | None, unit: str) -> float:
    if clock := _CLOCK.fullmatch(text.lower().removesuffix("h").rstrip()):
        if unit != "hours" and clock[3] is None:
            raise ValueError(
                f"{quoted(text)} could be h:mm or m:ss in a column of {unit}; write h:mm:ss"
            )
        return int(clock[1]) + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
    parts = _AMOUNT_AND_UNIT.findall(text.lower())
    units = [UNIT_WORDS.get(word) for _, word in parts]
    if units == ["hours", None] and re.fullmatch(r"[0-5]\d", "".join(parts[1])):
        units[1] = "minutes"
    known = [unit for unit in PER_HOUR if unit in units]
    if not parts or units != known or _AMOUNT_AND_UNIT.sub("", text.lower()):
        raise ValueError(f"{quoted(text)} is not a time like 1.5, 1:30 or 90 min")
    amounts = [parse_number(amount, decimal) for amount, _ in parts]
    return sum(amount / PER_HOUR[unit] for amount, unit in zip(amounts, known, strict=True))
